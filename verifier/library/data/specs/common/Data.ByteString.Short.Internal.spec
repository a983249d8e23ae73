module spec Data.ByteString.Short.Internal where

measure sbslen :: ShortByteString -> Int
invariant {v:ShortByteString | sbslen v >= 0}

use packed $SIZE=sbslen
unsafeIndex :: s:_ -> {i:Int | 0 <= i && i < sbslen s} -> _
toShort :: s:_ -> {v:_ | sbslen v = bslen s}
fromShort :: s:_ -> {v:_ | bslen v = sbslen s}
