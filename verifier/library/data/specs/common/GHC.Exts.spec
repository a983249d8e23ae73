module spec GHC.Exts where

behaviour the : partial
