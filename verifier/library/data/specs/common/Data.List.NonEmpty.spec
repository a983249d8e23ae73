module spec Data.List.NonEmpty where

measure nelen :: NonEmpty a -> Int
  nelen (x :| xs) = 1 + len xs
invariant {v:NonEmpty a | nelen v > 0}

fromList :: xs:{v:[a] | len v > 0} -> {v:NonEmpty a | nelen v = len xs}
nonEmpty :: xs:[a] -> {v:Maybe {ys:NonEmpty a | nelen ys = len xs} | isJust v <=> len xs > 0}
toList :: xs:NonEmpty a -> {v:[a] | len v = nelen xs}
length :: xs:NonEmpty a -> {v:Int | v = nelen xs}
(!!) :: xs:NonEmpty a -> {i:Int | 0 <= i && i < nelen xs} -> a
tail, init :: xs:NonEmpty a -> {v:[a] | len v = nelen xs - 1}
cons, (<|) :: a -> xs:NonEmpty a -> {v:NonEmpty a | nelen v = nelen xs + 1}
reverse, sort :: xs:NonEmpty a -> {v:NonEmpty a | nelen v = nelen xs}
map, sortBy, sortWith, scanl1, scanr1 :: _ -> xs:NonEmpty a -> {v:_ | nelen v = nelen xs}
filter, takeWhile, dropWhile :: _ -> xs:NonEmpty a -> {v:[a] | len v <= nelen xs}
take :: n:Int -> xs:NonEmpty a -> {v:[a] | len v = Clamped n (nelen xs)}
drop :: n:Int -> xs:NonEmpty a -> {v:[a] | len v = nelen xs - Clamped n (nelen xs)}

behaviour repeat, iterate, cycle, unfold, unfoldr : infinite
behaviour head, (!!) : takes 1
behaviour take : takes 2
behaviour toList, fromList, tail : keeps 1
behaviour map, drop : keeps 2
behaviour zip : bounds 1 2
behaviour zipWith : bounds 2 3
behaviour some1 : loops
