invariant {v:$ARRAY a | vlen v >= 0}
invariant {v:$MUTABLE s a | mvlen v >= 0}

sizeof$ARRAY :: xs:_ -> {v:Int | v = vlen xs && v >= 0}
sizeof$MUTABLE :: xs:_ -> {v:Int | v = mvlen xs && v >= 0}
index$ARRAY, index$ARRAYM :: xs:_ -> {i:Int | 0 <= i && i < vlen xs} -> _
read$ARRAY :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _
write$ARRAY :: xs:_ -> {i:Int | 0 <= i && i < mvlen xs} -> _ -> _

clone$ARRAY :: xs:_ -> start:Nat -> n:{v:Nat | start + v <= vlen xs} -> {v:_ | vlen v = n}
clone$MUTABLE :: xs:_ -> start:Nat -> n:{v:Nat | start + v <= mvlen xs} -> m {v:_ | mvlen v = n}
freeze$ARRAY :: xs:_ -> start:Nat -> n:{v:Nat | start + v <= mvlen xs} -> m {v:_ | vlen v = n}
thaw$ARRAY :: xs:_ -> start:Nat -> n:{v:Nat | start + v <= vlen xs} -> m {v:_ | mvlen v = n}
unsafeFreeze$ARRAY :: xs:_ -> m {v:_ | vlen v = mvlen xs}
unsafeThaw$ARRAY :: xs:_ -> m {v:_ | mvlen v = vlen xs}
copy$ARRAY :: target:_ -> to:Nat -> source:_ -> from:Nat -> {n:Nat | to + n <= mvlen target && from + n <= vlen source} -> _
copy$MUTABLE :: target:_ -> to:Nat -> source:_ -> from:Nat
  -> {n:Nat | to + n <= mvlen target && from + n <= mvlen source} -> _
behaviour unsafeFreeze$ARRAY, unsafeThaw$ARRAY : coerces
