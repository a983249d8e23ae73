module spec Data.Vector.Generic.Mutable where

use mutable-vector
behaviour new, unsafeNew, grow, unsafeGrow, growFront, unsafeGrowFront, clear : partial
