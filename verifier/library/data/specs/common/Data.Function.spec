module spec Data.Function where

behaviour fix : loops
