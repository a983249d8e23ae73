-- | Finite maps as binary search trees. The type keeps the keys in order.
module Ebb.SearchTree where

import Data.Set (Set)
import qualified Data.Set as Set
import Prelude hiding (lookup)

{-@ data Map [count] k a
      = Tip
      | Bin { key :: k, value :: a, lower :: Map {v:k | v < key} a, upper :: Map {v:k | key < v} a } @-}
data Map k a = Tip | Bin k a (Map k a) (Map k a)

{-@ measure count @-}
{-@ count :: Map k a -> Nat @-}
count :: Map k a -> Int
count Tip = 0
count (Bin _ _ l r) = 1 + count l + count r

{-@ measure keySet @-}
keySet :: Ord k => Map k a -> Set k
keySet Tip = Set.empty
keySet (Bin k _ l r) = Set.union (Set.singleton k) (Set.union (keySet l) (keySet r))

{-@ empty :: {v:Map k a | count v = 0} @-}
empty :: Map k a
empty = Tip

{-@ singleton :: k:k -> a -> {v:Map k a | count v = 1 && keySet v = Set_sng k} @-}
singleton :: k -> a -> Map k a
singleton k x = Bin k x Tip Tip

lookup :: Ord k => k -> Map k a -> Maybe a
lookup _ Tip = Nothing
lookup wanted (Bin k x l r)
  | wanted < k = lookup wanted l
  | k < wanted = lookup wanted r
  | otherwise = Just x

{-@ member :: Ord k => wanted:k -> m:Map k a -> {v:Bool | v => Set_mem wanted (keySet m)} @-}
member :: Ord k => k -> Map k a -> Bool
member _ Tip = False
member wanted (Bin k _ l r)
  | wanted < k = member wanted l
  | k < wanted = member wanted r
  | otherwise = True

{-@ insertWith :: Ord k => (a -> a -> a) -> new:k -> a -> m:Map k a
               -> {v:Map k a | keySet v = Set_cup (Set_sng new) (keySet m)
                               && count m <= count v && count v <= count m + 1} @-}
insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith _ new y Tip = Bin new y Tip Tip
insertWith combine new y (Bin k x l r)
  | new < k = Bin k x (insertWith combine new y l) r
  | k < new = Bin k x l (insertWith combine new y r)
  | otherwise = Bin k (combine y x) l r

{-@ insert :: Ord k => new:k -> a -> m:Map k a
           -> {v:Map k a | keySet v = Set_cup (Set_sng new) (keySet m) && count v <= count m + 1} @-}
insert :: Ord k => k -> a -> Map k a -> Map k a
insert new y m = insertWith const new y m

-- | The entry with the least key, and all the others.
{-@ data Least k a = Least { leastKey :: k, leastValue :: a, others :: Map {v:k | leastKey < v} a } @-}
data Least k a = Least k a (Map k a)

{-@ measure remaining @-}
remaining :: Least k a -> Int
remaining (Least _ _ m) = count m

{-@ takeLeast :: m:{Map k a | count m > 0} -> {v:Least k a | remaining v = count m - 1} @-}
takeLeast :: Map k a -> Least k a
takeLeast (Bin k x Tip r) = Least k x r
takeLeast (Bin k x l@(Bin _ _ _ _) r) = case takeLeast l of
  Least j y rest -> Least j y (Bin k x rest r)

{-@ delete :: Ord k => k -> m:Map k a -> {v:Map k a | count m - 1 <= count v && count v <= count m} @-}
delete :: Ord k => k -> Map k a -> Map k a
delete _ Tip = Tip
delete old (Bin k x l r)
  | old < k = Bin k x (delete old l) r
  | k < old = Bin k x l (delete old r)
  | otherwise = glue k l r

-- | Joins two maps that lie on either side of a key.
{-@ glue :: gap:k -> l:Map {v:k | v < gap} a -> r:Map {v:k | gap < v} a
         -> {v:Map k a | count v = count l + count r} @-}
glue :: k -> Map k a -> Map k a -> Map k a
glue _ l Tip = l
glue _ l r@(Bin _ _ _ _) = case takeLeast r of
  Least k x rest -> Bin k x l rest

{-@ below :: Ord k => limit:k -> m:Map k a -> {r:Map {v:k | v < limit} a | count r <= count m} @-}
below :: Ord k => k -> Map k a -> Map k a
below _ Tip = Tip
below limit (Bin k x l r)
  | k < limit = Bin k x l (below limit r)
  | otherwise = below limit l

{-@ above :: Ord k => limit:k -> m:Map k a -> {r:Map {v:k | limit < v} a | count r <= count m} @-}
above :: Ord k => k -> Map k a -> Map k a
above _ Tip = Tip
above limit (Bin k x l r)
  | limit < k = Bin k x (above limit l) r
  | otherwise = above limit r

-- | Where both maps have a key, the first one's value stays.
union :: Ord k => Map k a -> Map k a -> Map k a
union Tip other = other
union (Bin k x l r) other = Bin k x (union l (below k other)) (union r (above k other))

{-@ mapValues :: (a -> b) -> m:Map k a -> {v:Map k b | count v = count m && keySet v = keySet m} @-}
mapValues :: (a -> b) -> Map k a -> Map k b
mapValues _ Tip = Tip
mapValues f (Bin k x l r) = Bin k (f x) (mapValues f l) (mapValues f r)

{-@ filterValues :: (a -> Bool) -> m:Map k a -> {v:Map k a | count v <= count m} @-}
filterValues :: (a -> Bool) -> Map k a -> Map k a
filterValues _ Tip = Tip
filterValues keep (Bin k x l r)
  | keep x = Bin k x (filterValues keep l) (filterValues keep r)
  | otherwise = glue k (filterValues keep l) (filterValues keep r)

-- | The entry that has the given number of smaller keys.
{-@ entryAt :: m:Map k a -> {i:Nat | i < count m} -> (k, a) @-}
entryAt :: Map k a -> Int -> (k, a)
entryAt (Bin k x l r) i
  | i < count l = entryAt l i
  | i > count l = entryAt r (i - count l - 1)
  | otherwise = (k, x)

{-@ fromList :: Ord k => entries:[(k, a)] -> {v:Map k a | count v <= len entries} @-}
fromList :: Ord k => [(k, a)] -> Map k a
fromList [] = Tip
fromList ((k, x) : entries) = insert k x (fromList entries)

{-@ toList :: m:Map k a -> {v:[(k, a)] | len v = count m} @-}
toList :: Map k a -> [(k, a)]
toList Tip = []
toList (Bin k x l r) = toList l ++ (k, x) : toList r

{-@ histogram :: Ord k => [k] -> Map k {v:Int | v > 0} @-}
histogram :: Ord k => [k] -> Map k Int
histogram [] = Tip
histogram (k : ks) = insertWith (+) k 1 (histogram ks)
