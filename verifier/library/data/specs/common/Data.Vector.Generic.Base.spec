module spec Data.Vector.Generic.Base where

basicLength :: xs:_ -> {v:Int | v = vlen xs && v >= 0}
basicUnsafeIndexM :: xs:_ -> {i:Int | 0 <= i && i < vlen xs} -> _
basicUnsafeSlice :: start:Nat -> n:Nat -> {xs:_ | start + n <= vlen xs} -> {v:_ | vlen v = n}
basicUnsafeCopy :: target:_ -> {source:_ | vlen source = mvlen target} -> _
behaviour basicUnsafeFreeze, basicUnsafeThaw : coerces
