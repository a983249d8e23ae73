module spec Data.Semigroup where

behaviour cycle1 : loops
behaviour mtimesDefault : partial
