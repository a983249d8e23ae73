module spec Data.Vector.Mutable where

-- Of mutable vectors of every kind.
measure mvlen :: v s a -> Int
invariant {v:MVector s a | mvlen v >= 0}

use mutable-vector
-- These leave elements that are errors.
behaviour new, unsafeNew, grow, unsafeGrow, clear : partial
