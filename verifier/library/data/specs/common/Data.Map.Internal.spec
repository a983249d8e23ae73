module spec Data.Map.Internal where

data variance Map covariant covariant

measure mapKeySet :: Map k a -> Set k
measure mapSize :: m -> Int
invariant {v:Map k a | mapSize v >= 0 && (mapSize v = 0 <=> Set_emp (mapKeySet v))}

use map $KEYS=mapKeySet $ELEMENTS=
