module spec Data.Primitive.PrimArray where

use primitive-array $ARRAY=PrimArray $MUTABLE=MutablePrimArray
newPrimArray :: n:Nat -> m {v:_ | mvlen v = n}
primArrayFromList :: xs:[a] -> {v:_ | vlen v = len xs}
setPrimArray :: xs:_ -> start:Nat -> {n:Nat | start + n <= mvlen xs} -> a -> _
behaviour new*, resizeMutablePrimArray : coerces
behaviour primArrayFromListN, generate*, replicate*, resize*, shrink*, copyPrimArrayToPtr, copyMutablePrimArrayToPtr : partial
