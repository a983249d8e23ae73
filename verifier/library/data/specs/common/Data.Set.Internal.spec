module spec Data.Set.Internal where

embed Set as Set_Set
data variance Set covariant

measure listElts :: [a] -> Set a
  listElts [] = Set_empty 0
  listElts (x : xs) = Set_cup (Set_sng x) (listElts xs)
measure setSize :: s -> Int

use set $TYPE=Set a $ELEMENTS=
elemAt, deleteAt :: i:Int -> {s:Set a | 0 <= i && i < setSize s} -> _
findIndex :: x:a -> s:{v:Set a | Set_mem x v} -> {i:Int | 0 <= i && i < setSize s}
lookupIndex :: x:a -> s:Set a -> {v:Maybe {i:Int | 0 <= i && i < setSize s} | isJust v <=> Set_mem x s}
