module spec Data.Vector.Fusion.Stream.Monadic where

behaviour unfoldr, unfoldrM : loops
