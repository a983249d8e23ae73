module spec Control.Monad.Fix where

behaviour mfix : loops
