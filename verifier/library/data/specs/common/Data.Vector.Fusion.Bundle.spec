module spec Data.Vector.Fusion.Bundle where

behaviour unfoldr : loops
