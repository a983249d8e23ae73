replicate :: n:_ -> _ -> {v:_ | $SIZE v = NonNegative n}
count :: _ -> s:_ -> {v:_ | 0 <= v && v <= $SIZE s}
split, splitWith :: _ -> s:_ -> [{v:_ | $SIZE v <= $SIZE s}]
readInt, readInteger :: s:_ -> Maybe (_, {rest:_ | $SIZE rest < $SIZE s})
