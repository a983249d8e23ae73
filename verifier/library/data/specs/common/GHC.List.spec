module spec GHC.List where

measure sumLens :: [[a]] -> Int
  sumLens [] = 0
  sumLens (xs : xss) = len xs + sumLens xss
invariant {v:[[a]] | sumLens v >= 0}

null :: xs:[a] -> {v:Bool | v <=> len xs = 0}
length :: xs:[a] -> {v:Int | v = len xs && v >= 0}
head, last, maximum, minimum :: {xs:[a] | len xs > 0} -> a
tail, init :: xs:{v:[a] | len v > 0} -> {v:[a] | len v = len xs - 1}
uncons :: xs:[a] -> {v:Maybe (a, {rest:[a] | len rest = len xs - 1}) | isJust v <=> len xs > 0}
(!!) :: xs:[a] -> {i:Int | 0 <= i && i < len xs} -> a
foldl1, foldl1', foldr1 :: (a -> a -> a) -> {xs:[a] | len xs > 0} -> a
errorEmptyList :: {v:String | false} -> a
behaviour null, head, (!!) : takes 1
behaviour tail, init : keeps 1

elem :: a -> xs:[a] -> {v:Bool | v => len xs > 0}
notElem :: a -> xs:[a] -> {v:Bool | v || len xs > 0}
lookup :: a -> xs:[(a, b)] -> {v:Maybe b | isJust v => len xs > 0}
behaviour elem, notElem, lookup : calls (==)

reverse :: xs:[a] -> {v:[a] | len v = len xs}
concat :: xss:[[a]] -> {v:[a] | len v = sumLens xss}
scanl, scanl' :: (b -> a -> b) -> b -> xs:[a] -> {v:[b] | len v = len xs + 1}
scanr :: (a -> b -> b) -> b -> xs:[a] -> {v:[b] | len v = len xs + 1}
scanl1, scanr1 :: (a -> a -> a) -> xs:[a] -> {v:[a] | len v = len xs}
behaviour scanl, scanl' : keeps 3
behaviour scanl1 : keeps 2

replicate :: n:Int -> x:a -> {v:[{copy:a | copy = x}] | len v = NonNegative n}
repeat :: x:a -> {v:[{copy:a | copy = x}] | len v > 0}
iterate, iterate' :: (a -> a) -> a -> {v:[a] | len v > 0}
cycle :: {xs:[a] | len xs > 0} -> {v:[a] | len v > 0}
behaviour repeat, iterate, iterate', cycle : infinite
behaviour cycle : keeps 1

take :: n:Int -> xs:[a] -> {v:[a] | len v = Clamped n (len xs)}
drop :: n:Int -> xs:[a] -> {v:[a] | len v = len xs - Clamped n (len xs)}
splitAt :: n:Int -> xs:[a]
  -> ({v:[a] | len v = Clamped n (len xs)}, {v:[a] | len v = len xs - Clamped n (len xs)})
dropWhile :: (a -> Bool) -> xs:[a] -> {v:[a] | len v <= len xs}
filter, takeWhile :: forall <p :: a -> Bool>. (x:a -> {v:Bool | v => p x}) -> xs:[a] -> {v:[a<p>] | len v <= len xs}
span :: forall <p :: a -> Bool>. (x:a -> {v:Bool | v => p x}) -> xs:[a]
  -> ({v:[a<p>] | len v <= len xs}, {v:[a] | len v <= len xs})<{\front back -> len front + len back = len xs}>
break :: forall <p :: a -> Bool>. (x:a -> {v:Bool | not v => p x}) -> xs:[a]
  -> ({v:[a<p>] | len v <= len xs}, {v:[a] | len v <= len xs})<{\front back -> len front + len back = len xs}>
behaviour take : takes 2
behaviour drop, takeWhile : keeps 2

zip :: xs:[a] -> ys:[b] -> {v:[(a, b)] | len v = Lesser (len xs) (len ys)}
zipWith :: (a -> b -> c) -> xs:[a] -> ys:[b] -> {v:[c] | len v = Lesser (len xs) (len ys)}
zip3 :: xs:[a] -> ys:[b] -> zs:[c] -> {v:[(a, b, c)] | len v = Lesser (len xs) (Lesser (len ys) (len zs))}
zipWith3 :: (a -> b -> c -> d) -> xs:[a] -> ys:[b] -> zs:[c]
  -> {v:[d] | len v = Lesser (len xs) (Lesser (len ys) (len zs))}
unzip :: xs:[(a, b)] -> ({v:[a] | len v = len xs}, {v:[b] | len v = len xs})
unzip3 :: xs:[(a, b, c)] -> ({v:[a] | len v = len xs}, {v:[b] | len v = len xs}, {v:[c] | len v = len xs})
behaviour zip : bounds 1 2
behaviour zipWith : bounds 2 3
behaviour zip3 : bounds 1 2 3
behaviour zipWith3 : bounds 2 3 4
