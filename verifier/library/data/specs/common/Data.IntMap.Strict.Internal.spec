module spec Data.IntMap.Strict.Internal where

use map $KEYS=intMapKeySet $ELEMENTS=intSetElts
updateMin, updateMax, updateMinWithKey, updateMaxWithKey :: _ -> {m:_ | mapSize m > 0} -> _
