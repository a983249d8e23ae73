module spec Data.Vector.Unboxed where

use vector $VECTOR=Vector
