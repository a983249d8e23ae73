length :: xs:$TYPE -> {v:Int | v = $SIZE xs && v >= 0}
null :: xs:$TYPE -> {v:Bool | v <=> $SIZE xs = 0}
toList :: xs:$TYPE -> {v:[a] | len v = $SIZE xs}
maximum, minimum :: {xs:$TYPE | $SIZE xs /= 0} -> a
foldl1, foldr1, maximumBy, minimumBy :: _ -> {xs:$TYPE | $SIZE xs /= 0} -> a
