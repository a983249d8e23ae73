module spec Control.Monad where

forM :: xs:[a] -> (a -> m b) -> m {v:[b] | len v = len xs}
