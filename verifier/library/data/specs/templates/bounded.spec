minBound :: {v:$TYPE | v = $LEAST}
maxBound :: {v:$TYPE | v = $GREATEST}
