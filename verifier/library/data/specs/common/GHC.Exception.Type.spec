module spec GHC.Exception.Type where

behaviour fromException : coerces
