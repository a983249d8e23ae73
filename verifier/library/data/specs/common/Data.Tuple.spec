module spec Data.Tuple where

measure fst :: (a, b) -> a
  fst (x, y) = x
measure snd :: (a, b) -> b
  snd (x, y) = y

fst :: pair:(a, b) -> {v:a | v = fst pair}
snd :: pair:(a, b) -> {v:b | v = snd pair}
swap :: pair:(a, b) -> ({v:b | v = snd pair}, {v:a | v = fst pair})
