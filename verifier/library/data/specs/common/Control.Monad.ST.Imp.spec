module spec Control.Monad.ST.Imp where

behaviour fixST : loops
