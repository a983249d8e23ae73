module spec Data.ByteString.Builder.Prim where

behaviour primUnfoldrFixed, primUnfoldrBounded : loops
