empty :: {v:_ | Set_emp ($KEYS v)}
singleton :: k:_ -> _ -> {v:_ | $KEYS v = Set_sng k && mapSize v = 1}
fromList :: xs:_ -> {v:_ | mapSize v <= len xs && (len xs > 0 => mapSize v > 0)}
fromListWith :: _ -> xs:_ -> {v:_ | mapSize v <= len xs && (len xs > 0 => mapSize v > 0)}
fromSet :: _ -> s:_ -> {v:_ | $KEYS v = $ELEMENTS s && mapSize v = setSize s}
elems :: m:_ -> {v:_ | len v = mapSize m}
keys :: m:_ -> {v:[{k:_ | Set_mem k ($KEYS m)}] | len v = mapSize m}
toList, assocs, toAscList, toDescList :: m:_ -> {v:[({k:_ | Set_mem k ($KEYS m)}, _)] | len v = mapSize m}
keysSet :: m:_ -> {v:_ | $ELEMENTS v = $KEYS m && setSize v = mapSize m}

null :: m:_ -> {v:Bool | v <=> mapSize m = 0}
size :: m:_ -> {v:Int | v = mapSize m && v >= 0}
member :: k:_ -> m:_ -> {v:Bool | v <=> Set_mem k ($KEYS m)}
notMember :: k:_ -> m:_ -> {v:Bool | v <=> not (Set_mem k ($KEYS m))}
lookup :: k:_ -> m:_ -> {v:_ | isJust v <=> Set_mem k ($KEYS m)}
(!?) :: m:_ -> k:_ -> {v:_ | isJust v <=> Set_mem k ($KEYS m)}
(!) :: m:_ -> {k:_ | Set_mem k ($KEYS m)} -> _

insert :: k:_ -> _ -> m:_
  -> {v:_ | $KEYS v = Set_cup ($KEYS m) (Set_sng k) && mapSize v = mapSize m + (if Set_mem k ($KEYS m) then 0 else 1)}
insertWith, insertWithKey :: _ -> k:_ -> _ -> m:_
  -> {v:_ | $KEYS v = Set_cup ($KEYS m) (Set_sng k) && mapSize v = mapSize m + (if Set_mem k ($KEYS m) then 0 else 1)}
delete :: k:_ -> m:_
  -> {v:_ | $KEYS v = Set_dif ($KEYS m) (Set_sng k) && mapSize v = mapSize m - (if Set_mem k ($KEYS m) then 1 else 0)}
adjust, adjustWithKey :: _ -> _ -> m:_ -> {v:_ | $KEYS v = $KEYS m && mapSize v = mapSize m}
map, mapWithKey :: _ -> m:_ -> {v:_ | $KEYS v = $KEYS m && mapSize v = mapSize m}
filter, filterWithKey, mapMaybe, mapMaybeWithKey :: _ -> m:_
  -> {v:_ | Set_sub ($KEYS v) ($KEYS m) && mapSize v <= mapSize m}
union :: m:_ -> n:_ -> {v:_ | $KEYS v = Set_cup ($KEYS m) ($KEYS n) && mapSize v <= mapSize m + mapSize n}
unionWith, unionWithKey :: _ -> m:_ -> n:_
  -> {v:_ | $KEYS v = Set_cup ($KEYS m) ($KEYS n) && mapSize v <= mapSize m + mapSize n}
intersection :: m:_ -> n:_ -> {v:_ | $KEYS v = Set_cap ($KEYS m) ($KEYS n) && mapSize v <= mapSize m}
intersectionWith :: _ -> m:_ -> n:_ -> {v:_ | $KEYS v = Set_cap ($KEYS m) ($KEYS n) && mapSize v <= mapSize m}
difference, (\\) :: m:_ -> n:_ -> {v:_ | $KEYS v = Set_dif ($KEYS m) ($KEYS n) && mapSize v <= mapSize m}

findMin, findMax :: m:{v:_ | mapSize v > 0} -> ({k:_ | Set_mem k ($KEYS m)}, _)
lookupMin, lookupMax :: m:_ -> {v:Maybe ({k:_ | Set_mem k ($KEYS m)}, _) | isJust v <=> mapSize m > 0}
deleteMin, deleteMax :: m:_ -> {v:_ | Set_sub ($KEYS v) ($KEYS m) && mapSize v = NonNegative (mapSize m - 1)}
deleteFindMin, deleteFindMax :: m:{v:_ | mapSize v > 0}
  -> (_, {v:_ | Set_sub ($KEYS v) ($KEYS m) && mapSize v = mapSize m - 1})
minView, maxView, minViewWithKey, maxViewWithKey :: m:_
  -> {view:Maybe (_, {v:_ | Set_sub ($KEYS v) ($KEYS m) && mapSize v = mapSize m - 1}) | isJust view <=> mapSize m > 0}

elemAt, deleteAt :: i:Int -> {m:_ | 0 <= i && i < mapSize m} -> _
updateAt :: _ -> i:Int -> {m:_ | 0 <= i && i < mapSize m} -> _
findIndex :: k:_ -> m:{v:_ | Set_mem k ($KEYS v)} -> {i:Int | 0 <= i && i < mapSize m}
lookupIndex :: k:_ -> m:_ -> {v:Maybe {i:Int | 0 <= i && i < mapSize m} | isJust v <=> Set_mem k ($KEYS m)}

-- No refinement says that the order is kept, and a map that is out of order breaks every spec above.
behaviour fromAscList, fromAscListWith, fromAscListWithKey, fromDistinctAscList : partial
behaviour fromDescList, fromDescListWith, fromDescListWithKey, fromDistinctDescList : partial
behaviour mapKeysMonotonic, mergeWithKey : partial
