module spec GHC.Exception where

behaviour throw : throws
