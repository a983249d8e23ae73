module spec Data.Text.Encoding where

use encoding
decodeLatin1 :: s:_ -> {v:_ | tlen v = bslen s}
encodeUtf8 :: s:_ -> {v:_ | tlen s <= bslen v && bslen v <= 4 * tlen s}
behaviour streamDecodeUtf8 : partial
