-- Byte strings and texts, strict and lazy.
length :: s:_ -> {v:_ | v = $SIZE s && v >= 0}
null :: s:_ -> {v:Bool | v <=> $SIZE s = 0}
index :: s:_ -> {i:_ | 0 <= i && i < $SIZE s} -> _
head, last, maximum, minimum :: {s:_ | $SIZE s > 0} -> _
foldl1, foldl1', foldr1, foldr1' :: _ -> {s:_ | $SIZE s > 0} -> _
findIndex, findIndexEnd, elemIndex, elemIndexEnd :: _ -> s:_ -> Maybe {i:_ | 0 <= i && i < $SIZE s}
findIndices, elemIndices :: _ -> s:_ -> [{i:_ | 0 <= i && i < $SIZE s}]
isPrefixOf, isSuffixOf, isInfixOf :: part:_ -> s:_ -> {v:Bool | v => $SIZE part <= $SIZE s}

empty :: {v:_ | $SIZE v = 0}
singleton :: _ -> {v:_ | $SIZE v = 1}
pack :: xs:_ -> {v:_ | $SIZE v = len xs}
unpack :: s:_ -> {v:_ | len v = $SIZE s}
cons, cons' :: _ -> s:_ -> {v:_ | $SIZE v = $SIZE s + 1}
snoc :: s:_ -> _ -> {v:_ | $SIZE v = $SIZE s + 1}
append :: s:_ -> t:_ -> {v:_ | $SIZE v = $SIZE s + $SIZE t}

tail, init :: s:{v:_ | $SIZE v > 0} -> {v:_ | $SIZE v = $SIZE s - 1}
uncons :: s:_ -> {v:Maybe (_, {rest:_ | $SIZE rest = $SIZE s - 1}) | isJust v <=> $SIZE s > 0}
unsnoc :: s:_ -> {v:Maybe ({rest:_ | $SIZE rest = $SIZE s - 1}, _) | isJust v <=> $SIZE s > 0}
take, takeEnd :: n:_ -> s:_ -> {v:_ | $SIZE v = Clamped n ($SIZE s)}
drop, dropEnd :: n:_ -> s:_ -> {v:_ | $SIZE v = $SIZE s - Clamped n ($SIZE s)}
splitAt :: n:_ -> s:_ -> ({v:_ | $SIZE v = Clamped n ($SIZE s)}, {v:_ | $SIZE v = $SIZE s - Clamped n ($SIZE s)})
filter, takeWhile, dropWhile, takeWhileEnd, dropWhileEnd, dropAround :: _ -> s:_ -> {v:_ | $SIZE v <= $SIZE s}
strip, stripStart, stripEnd :: s:_ -> {v:_ | $SIZE v <= $SIZE s}
span, break, spanEnd, breakEnd, partition :: _ -> s:_
  -> ({v:_ | $SIZE v <= $SIZE s}, {v:_ | $SIZE v <= $SIZE s})<{\front back -> $SIZE front + $SIZE back = $SIZE s}>
stripPrefix, stripSuffix :: part:_ -> s:_ -> Maybe {v:_ | $SIZE v = $SIZE s - $SIZE part}

reverse, sort, copy :: s:_ -> {v:_ | $SIZE v = $SIZE s}
map :: _ -> s:_ -> {v:_ | $SIZE v = $SIZE s}
intersperse :: _ -> s:_ -> {v:_ | $SIZE v = NonNegative (2 * $SIZE s - 1)}
group, words :: s:_ -> [{v:_ | 0 < $SIZE v && $SIZE v <= $SIZE s}]
groupBy :: _ -> s:_ -> [{v:_ | 0 < $SIZE v && $SIZE v <= $SIZE s}]
lines :: s:_ -> [{v:_ | $SIZE v <= $SIZE s}]
inits, tails :: s:_ -> {v:[{part:_ | $SIZE part <= $SIZE s}] | len v = $SIZE s + 1}
