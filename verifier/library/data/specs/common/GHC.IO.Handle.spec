module spec GHC.IO.Handle where

hFileSize :: Handle -> IO {v:Integer | v >= 0}
