module spec GHC.Base where

behaviour return, when : calls pure
behaviour mappend : calls (<>)
behaviour mzero : calls empty
behaviour mplus : calls (<|>)
