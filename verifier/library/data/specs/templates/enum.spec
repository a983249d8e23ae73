enumFrom :: low:$TYPE -> {v:[{x:$TYPE | low <= x}] | len v > 0}
enumFromTo :: low:$TYPE -> high:$TYPE
  -> {v:[{x:$TYPE | low <= x && x <= high}]<{\earlier later -> earlier < later}> | len v = NonNegative (high - low + 1)}
enumFromThenTo :: first:$TYPE -> second:{v:$TYPE | v /= first} -> limit:$TYPE
  -> [{x:$TYPE | if first < second then (first <= x && x <= limit) else (limit <= x && x <= first)}]
