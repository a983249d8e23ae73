module spec Data.Vector.Fusion.Bundle.Monadic where

behaviour unfoldr, unfoldrM : loops
