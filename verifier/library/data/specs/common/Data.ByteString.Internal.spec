module spec Data.ByteString.Internal where

measure bslen :: ByteString -> Int
invariant {v:ByteString | bslen v >= 0}

behaviour accursed*, inlinePerformIO, c_*, create*, mem*, unsafe*, fromForeignPtr, checkedAdd : partial
