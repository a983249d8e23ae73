inRange :: b:($INDEX, $INDEX) -> i:_ -> {v:Bool | v <=> $WITHIN (fst b) (snd b) i}
range :: b:($INDEX, $INDEX) -> [{i:_ | $WITHIN (fst b) (snd b) i}]
index :: b:($INDEX, $INDEX) -> {i:_ | $WITHIN (fst b) (snd b) i} -> Nat
