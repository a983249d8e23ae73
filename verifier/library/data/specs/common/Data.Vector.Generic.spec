module spec Data.Vector.Generic where

use vector $VECTOR=vector
