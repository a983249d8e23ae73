module spec Data.Typeable where

behaviour cast, eqT, gcast, gcast1, gcast2 : coerces
behaviour typeOf, typeOf1, typeOf2, typeRep : ignores 1
