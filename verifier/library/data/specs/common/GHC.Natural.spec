module spec GHC.Natural where

behaviour minusNatural, negateNatural, quot*, rem*, div*, mod*, powModNatural : partial
