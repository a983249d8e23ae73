module spec Data.Primitive.Array where

use primitive-array $ARRAY=Array $MUTABLE=MutableArray
data variance Array covariant
newArray :: n:Nat -> a -> m {v:_ | mvlen v = n}
arrayFromList :: xs:[a] -> {v:_ | vlen v = len xs}
behaviour arrayFromListN, createArray, indexArray## : partial
