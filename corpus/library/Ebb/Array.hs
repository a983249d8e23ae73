-- | Persistent arrays as Braun trees, and loops over them in which every index is proved to be in bounds.
module Ebb.Array where

{-@ data Tree [nodes] a = Nil
                        | Branch { first :: a
                                 , odds :: Tree a
                                 , evens :: {v:Tree a | nodes v <= nodes odds && nodes odds <= nodes v + 1} } @-}
data Tree a = Nil | Branch a (Tree a) (Tree a)

{-@ measure nodes @-}
{-@ nodes :: Tree a -> Nat @-}
nodes :: Tree a -> Int
nodes Nil = 0
nodes (Branch _ l r) = 1 + nodes l + nodes r

{-@ data Array a = Array { size :: Nat, tree :: {v:Tree a | nodes v = size} } @-}
data Array a = Array { size :: Int, tree :: Tree a }

{-@ type ArrayN a N = {v:Array a | size v = N} @-}
{-@ type Index A = {v:Nat | v < size A} @-}

-- * Trees

{-@ prepend :: a -> t:Tree a -> {v:Tree a | nodes v = nodes t + 1} @-}
prepend :: a -> Tree a -> Tree a
prepend x Nil = Branch x Nil Nil
prepend x (Branch y l r) = Branch x (prepend y r) l

{-@ fetch :: t:Tree a -> {i:Nat | i < nodes t} -> a @-}
fetch :: Tree a -> Int -> a
fetch (Branch x l r) i
  | i == 0 = x
  | i `mod` 2 == 1 = fetch l (i `div` 2)
  | otherwise = fetch r (i `div` 2 - 1)

{-@ store :: t:Tree a -> {i:Nat | i < nodes t} -> a -> {v:Tree a | nodes v = nodes t} @-}
store :: Tree a -> Int -> a -> Tree a
store (Branch x l r) i y
  | i == 0 = Branch y l r
  | i `mod` 2 == 1 = Branch x (store l (i `div` 2) y) r
  | otherwise = Branch x l (store r (i `div` 2 - 1) y)

{-@ copies :: n:Nat -> a -> {v:Tree a | nodes v = n} @-}
copies :: Int -> a -> Tree a
copies 0 _ = Nil
copies n x = Branch x (copies (n `div` 2) x) (copies ((n - 1) `div` 2) x)

-- * Arrays

{-@ new :: n:Nat -> a -> ArrayN a n @-}
new :: Int -> a -> Array a
new n x = Array n (copies n x)

{-@ fromList :: xs:[a] -> ArrayN a {len xs} @-}
fromList :: [a] -> Array a
fromList [] = Array 0 Nil
fromList (x : xs) = case fromList xs of Array n t -> Array (n + 1) (prepend x t)

{-@ get :: array:Array a -> Index array -> a @-}
get :: Array a -> Int -> a
get (Array _ t) i = fetch t i

{-@ set :: array:Array a -> Index array -> a -> ArrayN a {size array} @-}
set :: Array a -> Int -> a -> Array a
set (Array n t) i x = Array n (store t i x)

{-@ swap :: array:Array a -> Index array -> Index array -> ArrayN a {size array} @-}
swap :: Array a -> Int -> Int -> Array a
swap array i j = set (set array i (get array j)) j (get array i)

tryGet :: Array a -> Int -> Maybe a
tryGet array i
  | 0 <= i && i < size array = Just (get array i)
  | otherwise = Nothing

-- | Runs a step for each number from the first up to, but not including, the second.
{-@ loop :: lo:Int -> hi:Int -> s -> ({i:Int | lo <= i && i < hi} -> s -> s) -> s / [hi - lo] @-}
loop :: Int -> Int -> s -> (Int -> s -> s) -> s
loop lo hi state step
  | lo < hi = loop (lo + 1) hi (step lo state) step
  | otherwise = state

{-@ slice :: array:Array a -> from:Nat -> n:{Nat | from + n <= size array} -> {v:[a] | len v = n} / [n] @-}
slice :: Array a -> Int -> Int -> [a]
slice _ _ 0 = []
slice array from n = get array from : slice array (from + 1) (n - 1)

{-@ toList :: array:Array a -> {v:[a] | len v = size array} @-}
toList :: Array a -> [a]
toList array = slice array 0 (size array)

{-@ dot :: xs:Array Int -> ArrayN Int {size xs} -> Int @-}
dot :: Array Int -> Array Int -> Int
dot xs ys = loop 0 (size xs) 0 (\i total -> total + get xs i * get ys i)

{-@ mirror :: array:Array a -> ArrayN a {size array} @-}
mirror :: Array a -> Array a
mirror array = loop 0 (n `div` 2) array (\i current -> swap current i (n - 1 - i))
  where
    n = size array

{-@ placeOfLargest :: Ord a => array:{Array a | size array > 0} -> Index array @-}
placeOfLargest :: Ord a => Array a -> Int
placeOfLargest array = loop 1 (size array) 0 (\i best -> if get array i > get array best then i else best)

-- | The first place from @lo@ to @hi@ of an ascending array whose element is not below the wanted one.
{-@ lowerBound :: Ord a => a -> array:Array a -> lo:Nat -> hi:{Int | lo <= hi && hi <= size array}
               -> {v:Int | lo <= v && v <= hi} / [hi - lo] @-}
lowerBound :: Ord a => a -> Array a -> Int -> Int -> Int
lowerBound wanted array lo hi
  | lo == hi = lo
  | get array middle < wanted = lowerBound wanted array (middle + 1) hi
  | otherwise = lowerBound wanted array lo middle
  where
    middle = lo + (hi - lo) `div` 2

{-@ search :: Ord a => a -> array:Array a -> Maybe (Index array) @-}
search :: Ord a => a -> Array a -> Maybe Int
search wanted array
  | place < size array && get array place == wanted = Just place
  | otherwise = Nothing
  where
    place = lowerBound wanted array 0 (size array)

-- * Heapsort

-- | Sinks an element into the heap that fills the first @end@ places. The first parameter is a witness.
{-@ sink :: Ord a => room:Nat -> array:Array a -> end:{Nat | end <= size array} -> {i:Nat | i + room = end}
         -> ArrayN a {size array} @-}
sink :: Ord a => Int -> Array a -> Int -> Int -> Array a
sink _ array end i
  | left >= end = array
  | get array i < get array child = sink (end - child) (swap array i child) end child
  | otherwise = array
  where
    left = 2 * i + 1
    child = if left + 1 < end && get array left < get array (left + 1) then left + 1 else left

{-@ heapSort :: Ord a => array:Array a -> ArrayN a {size array} @-}
heapSort :: Ord a => Array a -> Array a
heapSort array = loop 1 n heap (\k current -> sink (n - k) (swap current 0 (n - k)) (n - k) 0)
  where
    n = size array
    heap = loop 1 (n + 1) array (\k current -> sink k current n (n - k))

-- | How often each number below the limit occurs.
{-@ tally :: limit:Nat -> [{v:Nat | v < limit}] -> ArrayN Nat limit @-}
tally :: Int -> [Int] -> Array Int
tally limit xs = foldr (\x counts -> set counts x (get counts x + 1)) (new limit 0) xs
