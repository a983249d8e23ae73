module spec GHC.StaticPtr where

behaviour unsafeLookupStaticPtr : coerces
