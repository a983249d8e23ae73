module spec GHC.Float where

use complex $TYPE=Data.Complex.Complex Double
use complex $TYPE=Data.Complex.Complex Float

-- Outside these domains the result is no real number, and floating-point values are modelled as reals.
sqrt :: {x:a | x >= 0} -> {v:a | v >= 0}
log :: {x:a | x > 0} -> a
logBase :: {base:a | base > 0 && base /= 1} -> {x:a | x > 0} -> a
(**) :: x:a -> {y:a | x /= 0 || y >= 0} -> a
asin, acos :: {x:a | -1 <= x && x <= 1} -> a
acosh :: {x:a | x >= 1} -> a
atanh :: {x:a | -1 < x && x < 1} -> a
exp :: a -> {v:a | v >= 0}
sin, cos :: a -> {v:a | -1 <= v && v <= 1}
