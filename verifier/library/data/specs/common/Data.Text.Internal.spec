module spec Data.Text.Internal where

-- In characters.
measure tlen :: Text -> Int
invariant {v:Text | tlen v >= 0}

empty :: {v:Text | tlen v = 0}
