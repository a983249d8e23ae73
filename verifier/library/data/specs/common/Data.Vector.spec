module spec Data.Vector where

-- Of immutable vectors of every kind.
measure vlen :: v a -> Int
invariant {v:Vector a | vlen v >= 0}
data variance Vector covariant

use vector $VECTOR=Vector
