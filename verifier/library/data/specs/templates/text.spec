count :: {needle:_ | $SIZE needle > 0} -> s:_ -> {v:_ | 0 <= v && v <= $SIZE s}
splitOn :: {needle:_ | $SIZE needle > 0} -> s:_ -> {v:[{part:_ | $SIZE part <= $SIZE s}] | len v > 0}
split :: _ -> s:_ -> {v:[{part:_ | $SIZE part <= $SIZE s}] | len v > 0}
breakOn, breakOnEnd :: {needle:_ | $SIZE needle > 0} -> s:_
  -> ({v:_ | $SIZE v <= $SIZE s}, {v:_ | $SIZE v <= $SIZE s})<{\front back -> $SIZE front + $SIZE back = $SIZE s}>
breakOnAll, replace :: {needle:_ | $SIZE needle > 0} -> _
chunksOf :: n:_ -> _ -> [{v:_ | 0 < $SIZE v && $SIZE v <= n}]
