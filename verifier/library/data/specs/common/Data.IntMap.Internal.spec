module spec Data.IntMap.Internal where

data variance IntMap covariant

measure intMapKeySet :: IntMap a -> Set Int
invariant {v:IntMap a | mapSize v >= 0 && (mapSize v = 0 <=> Set_emp (intMapKeySet v))}

use map $KEYS=intMapKeySet $ELEMENTS=intSetElts
updateMin, updateMax, updateMinWithKey, updateMaxWithKey :: _ -> {m:_ | mapSize m > 0} -> _
