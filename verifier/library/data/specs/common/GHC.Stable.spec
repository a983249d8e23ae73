module spec GHC.Stable where

behaviour castPtrToStablePtr : coerces
