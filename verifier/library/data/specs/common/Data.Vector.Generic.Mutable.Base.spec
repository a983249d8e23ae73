module spec Data.Vector.Generic.Mutable.Base where

basicLength :: xs:_ -> {v:Int | v = mvlen xs && v >= 0}
basicUnsafeSlice :: start:Nat -> n:Nat -> {xs:_ | start + n <= mvlen xs} -> {v:_ | mvlen v = n}
basicUnsafeNew :: n:Nat -> m {v:_ | mvlen v = n}
basicUnsafeReplicate :: n:Nat -> _ -> m {v:_ | mvlen v = n}
basicUnsafeGrow :: xs:_ -> n:Nat -> m {v:_ | mvlen v = mvlen xs + n}
basicUnsafeRead :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _
basicUnsafeWrite :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _
basicUnsafeCopy, basicUnsafeMove :: target:_ -> {source:_ | mvlen source = mvlen target} -> _
behaviour basicUnsafeNew, basicUnsafeGrow : coerces
behaviour basicUnsafeNew, basicUnsafeGrow, basicClear : partial
