module spec Data.OldList where

singleton :: a -> {v:[a] | len v = 1}
sort :: xs:[a] -> {v:[a] | len v = len xs}
sortBy, sortOn :: _ -> xs:[a] -> {v:[a] | len v = len xs}
insert :: a -> xs:[a] -> {v:[a] | len v = len xs + 1}
insertBy :: _ -> a -> xs:[a] -> {v:[a] | len v = len xs + 1}
intersperse :: a -> xs:[a] -> {v:[a] | len v = NonNegative (2 * len xs - 1)}
mapAccumL, mapAccumR :: _ -> s -> xs:[a] -> (s, {v:[b] | len v = len xs})
behaviour intersperse : keeps 2
behaviour unfoldr : infinite

delete :: a -> xs:[a] -> {v:[a] | len xs - 1 <= len v && len v <= len xs}
deleteBy :: _ -> a -> xs:[a] -> {v:[a] | len xs - 1 <= len v && len v <= len xs}
(\\) :: xs:[a] -> ys:[a] -> {v:[a] | len xs - len ys <= len v && len v <= len xs}
deleteFirstsBy :: _ -> xs:[a] -> ys:[a] -> {v:[a] | len xs - len ys <= len v && len v <= len xs}
nub :: xs:[a] -> {v:[a] | len v <= len xs && (len xs > 0 => len v > 0)}
nubBy :: _ -> xs:[a] -> {v:[a] | len v <= len xs && (len xs > 0 => len v > 0)}
union :: xs:[a] -> ys:[a] -> {v:[a] | len xs <= len v && len v <= len xs + len ys}
unionBy :: _ -> xs:[a] -> ys:[a] -> {v:[a] | len xs <= len v && len v <= len xs + len ys}
intersect :: xs:[a] -> [a] -> {v:[a] | len v <= len xs}
intersectBy :: _ -> xs:[a] -> [a] -> {v:[a] | len v <= len xs}
dropWhileEnd :: _ -> xs:[a] -> {v:[a] | len v <= len xs}
partition :: forall <p :: a -> Bool, q :: a -> Bool>. (x:a -> {v:Bool | (v => p x) && (not v => q x)}) -> xs:[a]
  -> ({v:[a<p>] | len v <= len xs}, {v:[a<q>] | len v <= len xs})<{\yes no -> len yes + len no = len xs}>

isPrefixOf, isSuffixOf, isInfixOf :: part:[a] -> xs:[a] -> {v:Bool | v => len part <= len xs}
stripPrefix :: prefix:[a] -> xs:[a] -> Maybe {v:[a] | len v = len xs - len prefix}
find :: forall <p :: a -> Bool>. (x:a -> {v:Bool | v => p x}) -> xs:[a] -> {v:Maybe (a<p>) | isJust v => len xs > 0}
elemIndex, findIndex :: _ -> xs:[a] -> Maybe {i:Int | 0 <= i && i < len xs}
elemIndices, findIndices :: _ -> xs:[a] -> {v:[{i:Int | 0 <= i && i < len xs}] | len v <= len xs}
maximumBy, minimumBy :: _ -> {xs:[a] | len xs > 0} -> a

group :: xs:[a] -> {v:[{run:[a] | 0 < len run && len run <= len xs}] | len v <= len xs && (len xs > 0 => len v > 0)}
groupBy :: _ -> xs:[a]
  -> {v:[{run:[a] | 0 < len run && len run <= len xs}] | len v <= len xs && (len xs > 0 => len v > 0)}
inits, tails :: xs:[a] -> {v:[{part:[a] | len part <= len xs}] | len v = len xs + 1}
subsequences :: xs:[a] -> {v:[{part:[a] | len part <= len xs}] | len v > len xs}
permutations :: xs:[a] -> {v:[{order:[a] | len order = len xs}] | len v > 0}
transpose :: rows:[[a]] -> [{column:[a] | 0 < len column && len column <= len rows}]
behaviour inits : keeps 1

lines :: s:String -> {v:[{line:String | len line <= len s}] | len v <= len s && (len s > 0 => len v > 0)}
words :: s:String -> {v:[{word:String | 0 < len word && len word <= len s}] | len v <= len s}
unlines :: xs:[String] -> {v:String | len v >= len xs}

genericLength :: xs:[a] -> {v:Int | v = len xs}
genericLength :: xs:[a] -> {v:Integer | v = len xs}
genericIndex :: xs:[a] -> {i:n | 0 <= i && i < len xs} -> a
genericTake :: n:i -> xs:[a] -> {v:[a] | len v = Clamped n (len xs)}
genericDrop :: n:i -> xs:[a] -> {v:[a] | len v = len xs - Clamped n (len xs)}
genericSplitAt :: n:i -> xs:[a]
  -> ({v:[a] | len v = Clamped n (len xs)}, {v:[a] | len v = len xs - Clamped n (len xs)})
genericReplicate :: n:i -> a -> {v:[a] | len v = NonNegative n}
behaviour genericIndex : takes 1
behaviour genericTake : takes 2
behaviour genericDrop : keeps 2

behaviour zip4 : bounds 1 2 3 4
behaviour zipWith4 : bounds 2 3 4 5
