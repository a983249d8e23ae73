length :: xs:_ -> {v:Int | v = mvlen xs && v >= 0}
null :: xs:_ -> {v:Bool | v <=> mvlen xs = 0}
tail, init, unsafeTail, unsafeInit :: xs:{v:_ | mvlen v > 0} -> {v:_ | mvlen v = mvlen xs - 1}
use slices $SIZE=mvlen

new, unsafeNew :: n:Nat -> m {v:_ | mvlen v = n}
replicate, replicateM :: n:Int -> _ -> m {v:_ | mvlen v = NonNegative n}
generate, generateM :: n:Int -> ({i:Int | 0 <= i && i < n} -> _) -> m {v:_ | mvlen v = NonNegative n}
clone :: xs:_ -> m {v:_ | mvlen v = mvlen xs}
grow, unsafeGrow, growFront, unsafeGrowFront :: xs:_ -> n:Nat -> m {v:_ | mvlen v = mvlen xs + n}
behaviour new, unsafeNew, grow, unsafeGrow, growFront, unsafeGrowFront : coerces

read, unsafeRead :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _
write, unsafeWrite, exchange, unsafeExchange :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _ -> _
modify, unsafeModify, modifyM, unsafeModifyM :: xs:_ -> _ -> {i:Int | 0 <= i && i < mvlen xs} -> _
swap, unsafeSwap :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> {j:Int | 0 <= j && j < mvlen xs} -> _
copy, unsafeCopy, move, unsafeMove :: target:_ -> {source:_ | mvlen source = mvlen target} -> _
