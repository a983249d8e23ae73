module spec Control.Monad.ST.Lazy.Imp where

behaviour fixST : loops
