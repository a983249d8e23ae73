module spec Debug.Trace where

trace :: String -> x:a -> {v:a | v = x}
traceShow :: b -> x:a -> {v:a | v = x}
traceId, traceShowId :: x:_ -> {v:_ | v = x}
