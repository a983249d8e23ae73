bounds :: a:_ -> {b:({v:_ | v = lowerBound a}, {v:_ | v = upperBound a}) | HasBounds a (fst b) (snd b)}
listArray :: b:_ -> _ -> {v:_ | HasBounds v (fst b) (snd b)}
amap :: _ -> a:_ -> {v:_ | HasBounds v (lowerBound a) (upperBound a)}
behaviour listArray : takes 2
-- No refinement says that every element is given, or that a function stays within a later argument's bounds.
behaviour array, listArray, ixmap : partial
