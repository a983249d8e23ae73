module spec Data.Text.Internal.Lazy where

measure ltlen :: Text -> Int
invariant {v:Text | ltlen v >= 0}

empty :: {v:Text | ltlen v = 0}
