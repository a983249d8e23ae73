length :: xs:_ -> {v:Int | v = vlen xs && v >= 0}
null :: xs:_ -> {v:Bool | v <=> vlen xs = 0}
(!), unsafeIndex, indexM, unsafeIndexM :: xs:_ -> {i:Int | 0 <= i && i < vlen xs} -> _
(!?) :: xs:_ -> i:Int -> {v:_ | isJust v <=> (0 <= i && i < vlen xs)}
head, last, unsafeHead, unsafeLast, headM, lastM, unsafeHeadM, unsafeLastM, maximum, minimum :: {xs:_ | vlen xs > 0} -> _
foldl1, foldl1', foldr1, foldr1', fold1M, fold1M', fold1M_, fold1M'_, maximumBy, minimumBy :: _ -> {xs:_ | vlen xs > 0} -> _
maxIndex, minIndex :: xs:{v:_ | vlen v > 0} -> {i:Int | 0 <= i && i < vlen xs}
maxIndexBy, minIndexBy :: _ -> xs:{v:_ | vlen v > 0} -> {i:Int | 0 <= i && i < vlen xs}
elemIndex, findIndex, findIndexR :: _ -> xs:_ -> Maybe {i:Int | 0 <= i && i < vlen xs}

empty :: {v:_ | vlen v = 0}
singleton :: _ -> {v:_ | vlen v = 1}
replicate :: n:Int -> _ -> {v:_ | vlen v = NonNegative n}
replicateM :: n:Int -> _ -> m {v:_ | vlen v = NonNegative n}
generate :: n:Int -> ({i:Int | 0 <= i && i < n} -> _) -> {v:_ | vlen v = NonNegative n}
generateM :: n:Int -> ({i:Int | 0 <= i && i < n} -> _) -> m {v:_ | vlen v = NonNegative n}
iterateN, unfoldrExactN :: n:Int -> _ -> _ -> {v:_ | vlen v = NonNegative n}
unfoldrN :: n:Int -> _ -> _ -> {v:_ | vlen v <= NonNegative n}
constructN, constructrN :: n:Nat -> _ -> {v:_ | vlen v = n}
enumFromN :: _ -> n:Int -> {v:_ | vlen v = NonNegative n}
enumFromStepN :: _ -> _ -> n:Int -> {v:_ | vlen v = NonNegative n}
enumFromThenTo :: first:_ -> {second:_ | second /= first} -> _ -> _
fromList :: xs:_ -> {v:_ | vlen v = len xs}
fromListN :: n:Int -> xs:_ -> {v:_ | vlen v = Clamped n (len xs)}
toList :: xs:_ -> {v:_ | len v = vlen xs}
behaviour fromListN : takes 2
behaviour unfoldr, unfoldrM : loops

cons :: _ -> xs:_ -> {v:_ | vlen v = vlen xs + 1}
snoc :: xs:_ -> _ -> {v:_ | vlen v = vlen xs + 1}
(++) :: xs:_ -> ys:_ -> {v:_ | vlen v = vlen xs + vlen ys}
tail, init, unsafeTail, unsafeInit :: xs:{v:_ | vlen v > 0} -> {v:_ | vlen v = vlen xs - 1}
uncons :: xs:_ -> {v:Maybe (_, {rest:_ | vlen rest = vlen xs - 1}) | isJust v <=> vlen xs > 0}
unsnoc :: xs:_ -> {v:Maybe ({rest:_ | vlen rest = vlen xs - 1}, _) | isJust v <=> vlen xs > 0}
use slices $SIZE=vlen
filter, ifilter, takeWhile, dropWhile, mapMaybe, imapMaybe, findIndices, elemIndices :: _ -> xs:_ -> {v:_ | vlen v <= vlen xs}
span, break, partition, unstablePartition :: _ -> xs:_
  -> ({v:_ | vlen v <= vlen xs}, {v:_ | vlen v <= vlen xs})<{\front back -> vlen front + vlen back = vlen xs}>

reverse, force, convert, indexed :: xs:_ -> {v:_ | vlen v = vlen xs}
map :: _ -> xs:_ -> {v:_ | vlen v = vlen xs}
imap :: (Nat -> _) -> xs:_ -> {v:_ | vlen v = vlen xs}
mapM :: _ -> xs:_ -> m {v:_ | vlen v = vlen xs}
forM :: xs:_ -> _ -> m {v:_ | vlen v = vlen xs}
scanl, scanl', scanr, scanr' :: _ -> _ -> xs:_ -> {v:_ | vlen v = vlen xs + 1}
prescanl, prescanl', postscanl, postscanl', prescanr, prescanr', postscanr, postscanr' :: _ -> _ -> xs:_
  -> {v:_ | vlen v = vlen xs}
scanl1, scanl1', scanr1, scanr1' :: _ -> xs:{v:_ | vlen v > 0} -> {v:_ | vlen v = vlen xs}
zipWith, izipWith :: _ -> xs:_ -> ys:_ -> {v:_ | vlen v = Lesser (vlen xs) (vlen ys)}
zip :: xs:_ -> ys:_ -> {v:_ | vlen v = Lesser (vlen xs) (vlen ys)}
unzip :: xs:_ -> ({v:_ | vlen v = vlen xs}, {v:_ | vlen v = vlen xs})

(//), unsafeUpd :: xs:_ -> [({i:Int | 0 <= i && i < vlen xs}, _)] -> {v:_ | vlen v = vlen xs}
update, unsafeUpdate :: xs:_ -> $VECTOR ({i:Int | 0 <= i && i < vlen xs}, _) -> {v:_ | vlen v = vlen xs}
update_, unsafeUpdate_ :: xs:_ -> $VECTOR {i:Int | 0 <= i && i < vlen xs} -> _ -> {v:_ | vlen v = vlen xs}
accum, unsafeAccum :: _ -> xs:_ -> [({i:Int | 0 <= i && i < vlen xs}, _)] -> {v:_ | vlen v = vlen xs}
accumulate, unsafeAccumulate :: _ -> xs:_ -> $VECTOR ({i:Int | 0 <= i && i < vlen xs}, _) -> {v:_ | vlen v = vlen xs}
accumulate_, unsafeAccumulate_ :: _ -> xs:_ -> $VECTOR {i:Int | 0 <= i && i < vlen xs} -> _ -> {v:_ | vlen v = vlen xs}
backpermute, unsafeBackpermute :: xs:_ -> is:$VECTOR {i:Int | 0 <= i && i < vlen xs} -> {v:_ | vlen v = vlen is}

freeze, unsafeFreeze :: xs:_ -> m {v:_ | vlen v = mvlen xs}
thaw, unsafeThaw :: xs:_ -> m {v:_ | mvlen v = vlen xs}
copy, unsafeCopy :: target:_ -> {source:_ | vlen source = mvlen target} -> _
-- Both share memory with the argument, which a write then changes.
behaviour unsafeFreeze, unsafeThaw : coerces
