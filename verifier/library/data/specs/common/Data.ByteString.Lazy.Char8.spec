module spec Data.ByteString.Lazy.Char8 where

use packed $SIZE=bllen
use bytes $SIZE=bllen
use lazy-packed
