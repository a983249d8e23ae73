module spec Data.Maybe where

measure isJust :: Maybe a -> Bool
  isJust Nothing = false
  isJust (Just x) = true
measure fromJust :: Maybe a -> a
  fromJust (Just x) = x

isJust :: x:Maybe a -> {v:Bool | v <=> isJust x}
isNothing :: x:Maybe a -> {v:Bool | v <=> not (isJust x)}
fromJust :: x:{v:Maybe a | isJust v} -> {v:a | v = fromJust x}
fromMaybe :: fallback:a -> x:Maybe a -> {v:a | v = (if isJust x then fromJust x else fallback)}
maybe :: fallback:b -> (a -> b) -> x:Maybe a -> {v:b | isJust x || v = fallback}
listToMaybe :: xs:[a] -> {v:Maybe a | isJust v <=> len xs > 0}
maybeToList :: x:Maybe a -> {v:[a] | len v = (if isJust x then 1 else 0)}
catMaybes :: xs:[Maybe a] -> {v:[a] | len v <= len xs}
mapMaybe :: (a -> Maybe b) -> xs:[a] -> {v:[b] | len v <= len xs}
behaviour listToMaybe : takes 1
