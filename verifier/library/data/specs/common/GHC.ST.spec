module spec GHC.ST where

behaviour unsafe* : partial
