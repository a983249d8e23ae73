module spec Data.Vector.Primitive where

invariant {v:Vector a | vlen v >= 0}

use vector $VECTOR=Vector
