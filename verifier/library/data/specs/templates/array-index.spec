(!), readArray :: a:_ -> {i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i} -> _
writeArray :: a:_ -> {i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i} -> _ -> _
indices :: a:_ -> [{i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i}]
assocs :: a:_ -> [({i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i}, _)]
array :: b:_ -> [({i:$INDEX | $WITHIN (fst b) (snd b) i}, _)] -> {v:_ | HasBounds v (fst b) (snd b)}
accumArray :: _ -> _ -> b:_ -> [({i:$INDEX | $WITHIN (fst b) (snd b) i}, _)] -> {v:_ | HasBounds v (fst b) (snd b)}
(//) :: a:_ -> [({i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i}, _)]
  -> {v:_ | HasBounds v (lowerBound a) (upperBound a)}
accum :: _ -> a:_ -> [({i:$INDEX | $WITHIN (lowerBound a) (upperBound a) i}, _)]
  -> {v:_ | HasBounds v (lowerBound a) (upperBound a)}
