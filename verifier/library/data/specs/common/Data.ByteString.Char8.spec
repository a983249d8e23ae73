module spec Data.ByteString.Char8 where

use packed $SIZE=bslen
use bytes $SIZE=bslen
behaviour unfoldr : loops
