module spec Data.Traversable where

traverse, mapM :: (a -> m b) -> xs:[a] -> m {v:[b] | len v = len xs}
for, forM :: xs:[a] -> (a -> m b) -> m {v:[b] | len v = len xs}
sequenceA, sequence :: xs:[m a] -> m {v:[a] | len v = len xs}
mapAccumL, mapAccumR :: _ -> s -> xs:[a] -> (s, {v:[b] | len v = len xs})

behaviour traverse : calls sequenceA fmap
behaviour sequenceA, mapM : calls traverse fmap pure (<*>) liftA2
behaviour sequence : calls sequenceA
