module spec Data.Primitive.SmallArray where

use primitive-array $ARRAY=SmallArray $MUTABLE=SmallMutableArray
data variance SmallArray covariant
newSmallArray :: n:Nat -> a -> m {v:_ | mvlen v = n}
smallArrayFromList :: xs:[a] -> {v:_ | vlen v = len xs}
behaviour smallArrayFromListN, createSmallArray, indexSmallArray##, shrinkSmallMutableArray : partial
