module spec Data.ByteString.Lazy.Internal where

measure bllen :: ByteString -> Int
invariant {v:ByteString | bllen v >= 0}
