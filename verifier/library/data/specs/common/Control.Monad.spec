module spec Control.Monad where

guard :: holds:Bool -> m {v:() | holds}
filterM :: (a -> m Bool) -> xs:[a] -> m {v:[a] | len v <= len xs}
replicateM :: n:Int -> m a -> m {v:[a] | len v = NonNegative n}
zipWithM :: (a -> b -> m c) -> xs:[a] -> ys:[b] -> m {v:[c] | len v = Lesser (len xs) (len ys)}
behaviour zipWithM, zipWithM_ : bounds 2 3
behaviour forever : loops
behaviour (>=>), (<=<) : calls (>>=)
