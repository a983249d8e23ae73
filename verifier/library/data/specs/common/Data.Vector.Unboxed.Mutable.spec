module spec Data.Vector.Unboxed.Mutable where

use mutable-vector
