module spec Data.ByteString where

use packed $SIZE=bslen
use bytes $SIZE=bslen
behaviour unfoldr : loops
breakSubstring :: _ -> s:_
  -> ({v:_ | bslen v <= bslen s}, {v:_ | bslen v <= bslen s})<{\front back -> bslen front + bslen back = bslen s}>
hGet, hGetSome, hGetNonBlocking :: _ -> n:Nat -> IO {v:_ | bslen v <= n}
packCStringLen :: source:CStringLen -> IO {v:_ | bslen v = snd source}
useAsCString :: s:_ -> ({p:_ | plen p = bslen s + 1} -> _) -> _
behaviour packCString : partial
