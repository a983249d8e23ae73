module spec Data.Either where

measure isLeft :: Either a b -> Bool
  isLeft (Left x) = true
  isLeft (Right y) = false

isLeft :: x:Either a b -> {v:Bool | v <=> isLeft x}
isRight :: x:Either a b -> {v:Bool | v <=> not (isLeft x)}
lefts :: xs:[Either a b] -> {v:[a] | len v <= len xs}
rights :: xs:[Either a b] -> {v:[b] | len v <= len xs}
partitionEithers :: xs:[Either a b]
  -> ({v:[a] | len v <= len xs}, {v:[b] | len v <= len xs})<{\ls rs -> len ls + len rs = len xs}>
