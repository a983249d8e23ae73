module spec Data.Text where

use packed $SIZE=tlen
use text $SIZE=tlen
behaviour unfoldr : loops
