module spec GHC.IO where

evaluate :: x:a -> IO {v:a | v = x}
