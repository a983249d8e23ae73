module spec Data.ByteString.Lazy where

use packed $SIZE=bllen
use bytes $SIZE=bllen
use lazy-packed
fromStrict :: s:_ -> {v:_ | bllen v = bslen s}
toStrict :: s:_ -> {v:_ | bslen v = bllen s}
cycle :: {s:_ | bllen s > 0} -> _
hGet, hGetNonBlocking :: _ -> n:Nat -> IO {v:_ | bllen v <= n}
