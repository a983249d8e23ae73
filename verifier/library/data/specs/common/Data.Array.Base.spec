module spec Data.Array.Base where

use array
use index-types $TEMPLATE=array-index
getBounds :: a:_ -> m {b:({v:_ | v = lowerBound a}, {v:_ | v = upperBound a}) | HasBounds a (fst b) (snd b)}
newArray, newListArray :: b:_ -> _ -> m {v:_ | HasBounds v (fst b) (snd b)}
newArray_, unsafeNewArray_ :: b:_ -> m {v:_ | HasBounds v (fst b) (snd b)}
freeze, thaw, unsafeFreeze, unsafeThaw :: a:_ -> m {v:_ | HasBounds v (lowerBound a) (upperBound a)}
mapArray :: _ -> a:_ -> m {v:_ | HasBounds v (lowerBound a) (upperBound a)}
behaviour newListArray : takes 2
-- An element that is not given is an error in a boxed array, and zero in an unboxed one.
behaviour newArray_, unsafeNewArray_, newListArray : partial
behaviour array, listArray, newArray_, unsafeNewArray_, newListArray : coerces
behaviour castSTUArray, unsafeNewArraySTUArray_, unsafeFreeze, unsafeThaw : coerces
behaviour unsafeAt, unsafeArray, unsafeReplace, unsafeAccum, unsafeAccumArray, unsafeRead, unsafeWrite : partial
behaviour mapIndices : partial
behaviour newArray_, unsafeNewArray_ : calls newArray
behaviour newArray : calls unsafeNewArray_ unsafeWrite rangeSize (>>) (>>=) return
