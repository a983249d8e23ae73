invariant {v:$TYPE | setSize v >= 0 && (setSize v = 0 <=> Set_emp ($ELEMENTS v))}

empty :: {v:$TYPE | Set_emp ($ELEMENTS v)}
singleton :: x:_ -> {v:$TYPE | $ELEMENTS v = Set_sng x && setSize v = 1}
fromList :: xs:_ -> {v:$TYPE | $ELEMENTS v = listElts xs && setSize v <= len xs && (len xs > 0 => setSize v > 0)}
toList, elems, toAscList, toDescList :: s:$TYPE -> {v:_ | listElts v = $ELEMENTS s && len v = setSize s}

null :: s:$TYPE -> {v:Bool | v <=> Set_emp ($ELEMENTS s)}
size :: s:$TYPE -> {v:Int | v = setSize s && v >= 0}
member :: x:_ -> s:$TYPE -> {v:Bool | v <=> Set_mem x ($ELEMENTS s)}
notMember :: x:_ -> s:$TYPE -> {v:Bool | v <=> not (Set_mem x ($ELEMENTS s))}
isSubsetOf :: s:$TYPE -> t:$TYPE -> {v:Bool | v <=> Set_sub ($ELEMENTS s) ($ELEMENTS t)}
isProperSubsetOf :: s:$TYPE -> t:$TYPE
  -> {v:Bool | v <=> (Set_sub ($ELEMENTS s) ($ELEMENTS t) && $ELEMENTS s /= $ELEMENTS t)}
disjoint :: s:$TYPE -> t:$TYPE -> {v:Bool | v <=> Set_emp (Set_cap ($ELEMENTS s) ($ELEMENTS t))}

insert :: x:_ -> s:$TYPE
  -> {v:$TYPE | $ELEMENTS v = Set_cup ($ELEMENTS s) (Set_sng x)
      && setSize v = setSize s + (if Set_mem x ($ELEMENTS s) then 0 else 1)}
delete :: x:_ -> s:$TYPE
  -> {v:$TYPE | $ELEMENTS v = Set_dif ($ELEMENTS s) (Set_sng x)
      && setSize v = setSize s - (if Set_mem x ($ELEMENTS s) then 1 else 0)}
union :: s:$TYPE -> t:$TYPE
  -> {v:$TYPE | $ELEMENTS v = Set_cup ($ELEMENTS s) ($ELEMENTS t)
      && setSize s <= setSize v && setSize t <= setSize v && setSize v <= setSize s + setSize t}
intersection :: s:$TYPE -> t:$TYPE
  -> {v:$TYPE | $ELEMENTS v = Set_cap ($ELEMENTS s) ($ELEMENTS t) && setSize v <= setSize s && setSize v <= setSize t}
difference, (\\) :: s:$TYPE -> t:$TYPE
  -> {v:$TYPE | $ELEMENTS v = Set_dif ($ELEMENTS s) ($ELEMENTS t) && setSize v <= setSize s
      && (setSize v = setSize s <=> Set_emp (Set_cap ($ELEMENTS s) ($ELEMENTS t)))}
filter :: _ -> s:$TYPE -> {v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v <= setSize s}
partition :: _ -> s:$TYPE
  -> ({v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v <= setSize s},
      {v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v <= setSize s})
map :: _ -> s:$TYPE -> {v:_ | setSize v <= setSize s && (setSize s > 0 => setSize v > 0)}

findMin, findMax :: s:{v:$TYPE | not (Set_emp ($ELEMENTS v))} -> {x:_ | Set_mem x ($ELEMENTS s)}
lookupMin, lookupMax :: s:$TYPE -> {v:Maybe {x:_ | Set_mem x ($ELEMENTS s)} | isJust v <=> setSize s > 0}
deleteMin, deleteMax :: s:$TYPE
  -> {v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v = NonNegative (setSize s - 1)}
deleteFindMin, deleteFindMax :: s:{v:$TYPE | not (Set_emp ($ELEMENTS v))}
  -> ({x:_ | Set_mem x ($ELEMENTS s)}, {v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v = setSize s - 1})
minView, maxView :: s:$TYPE
  -> {view:Maybe ({x:_ | Set_mem x ($ELEMENTS s)},
                  {v:$TYPE | Set_sub ($ELEMENTS v) ($ELEMENTS s) && setSize v = setSize s - 1})
      | isJust view <=> setSize s > 0}

-- No refinement says that the order is kept, and a set that is out of order breaks every spec above.
behaviour fromAscList, fromDescList, fromDistinctAscList, fromDistinctDescList, mapMonotonic : partial
