take :: n:Int -> xs:_ -> {v:_ | $SIZE v = Clamped n ($SIZE xs)}
drop :: n:Int -> xs:_ -> {v:_ | $SIZE v = $SIZE xs - Clamped n ($SIZE xs)}
splitAt :: n:Int -> xs:_
  -> ({v:_ | $SIZE v = Clamped n ($SIZE xs)}, {v:_ | $SIZE v = $SIZE xs - Clamped n ($SIZE xs)})
slice, unsafeSlice :: start:Nat -> n:Nat -> {xs:_ | start + n <= $SIZE xs} -> {v:_ | $SIZE v = n}
unsafeTake :: n:Nat -> {xs:_ | n <= $SIZE xs} -> {v:_ | $SIZE v = n}
unsafeDrop :: n:Nat -> xs:{v:_ | n <= $SIZE v} -> {v:_ | $SIZE v = $SIZE xs - n}
