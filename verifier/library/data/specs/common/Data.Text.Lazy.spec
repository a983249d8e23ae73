module spec Data.Text.Lazy where

use packed $SIZE=ltlen
use text $SIZE=ltlen
use lazy-packed
fromStrict :: s:_ -> {v:_ | ltlen v = tlen s}
toStrict :: s:_ -> {v:_ | tlen v = ltlen s}
cycle :: {s:_ | ltlen s > 0} -> _
