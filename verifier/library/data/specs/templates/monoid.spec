mempty :: {v:$TYPE | $SIZE v = 0}
mappend, (<>) :: x:$TYPE -> y:$TYPE -> {v:$TYPE | $SIZE v = $SIZE x + $SIZE y}
