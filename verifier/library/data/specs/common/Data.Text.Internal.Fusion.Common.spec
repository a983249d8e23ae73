module spec Data.Text.Internal.Fusion.Common where

behaviour unfoldr : loops
