module spec GHC.Arr where

-- Of arrays of every kind.
measure lowerBound :: array i e -> i
measure upperBound :: array i e -> i

predicate HasBounds A Low High = lowerBound A = Low && upperBound A = High

use array
use index-types $TEMPLATE=array-index
behaviour unsafeAt, unsafeArray, unsafeReplace, unsafeAccum, unsafeAccumArray, foldl1Elems, foldr1Elems : partial
behaviour readSTArray, writeSTArray, unsafeReadSTArray, unsafeWriteSTArray : partial
