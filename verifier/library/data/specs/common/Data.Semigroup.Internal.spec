module spec Data.Semigroup.Internal where

behaviour stimes* : partial
