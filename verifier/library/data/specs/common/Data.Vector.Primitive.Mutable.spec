module spec Data.Vector.Primitive.Mutable where

invariant {v:MVector s a | mvlen v >= 0}

use mutable-vector
