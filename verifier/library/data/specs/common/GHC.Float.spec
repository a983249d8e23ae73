module spec GHC.Float where

behaviour floatRadix, floatDigits, floatRange, isIEEE : ignores 1
