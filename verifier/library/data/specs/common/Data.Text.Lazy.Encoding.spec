module spec Data.Text.Lazy.Encoding where

use encoding
-- Given a handler that returns, these never end on input that is cut short.
behaviour decodeUtf16BEWith, decodeUtf16LEWith, decodeUtf32BEWith, decodeUtf32LEWith : loops
