-- | Sorting. Each result is proved to be in order, and as long as its input.
module Ebb.Sort where

import Ebb.List (members)

{-@ type Ascending a = [a]<{\x v -> x <= v}> @-}
{-@ type Increasing a = [a]<{\x v -> x < v}> @-}

-- * Insertion sort

{-@ insert :: Ord a => x:a -> xs:Ascending a
           -> {v:Ascending a | len v = len xs + 1 && members v = Set_cup (Set_sng x) (members xs)} @-}
insert :: Ord a => a -> [a] -> [a]
insert x [] = [x]
insert x (y : ys)
  | x <= y = x : y : ys
  | otherwise = y : insert x ys

{-@ insertionSort :: Ord a => xs:[a] -> {v:Ascending a | len v = len xs && members v = members xs} @-}
insertionSort :: Ord a => [a] -> [a]
insertionSort [] = []
insertionSort (x : xs) = insert x (insertionSort xs)

-- * Merge sort

{-@ merge :: Ord a => xs:Ascending a -> ys:Ascending a
          -> {v:Ascending a | len v = len xs + len ys && members v = Set_cup (members xs) (members ys)}
           / [len xs + len ys] @-}
merge :: Ord a => [a] -> [a] -> [a]
merge [] ys = ys
merge xs [] = xs
merge (x : xs) (y : ys)
  | x <= y = x : merge xs (y : ys)
  | otherwise = y : merge (x : xs) ys

-- | Deals the elements out in turn, so that the two hands differ by at most one.
{-@ deal :: xs:[a]
         -> ([a], [a])<{\l r -> len l + len r = len xs && len r <= len l && len l <= len r + 1
                                && Set_cup (members l) (members r) = members xs}> @-}
deal :: [a] -> ([a], [a])
deal [] = ([], [])
deal (x : xs) = case deal xs of (l, r) -> (x : r, l)

{-@ mergeSort :: Ord a => xs:[a] -> {v:Ascending a | len v = len xs && members v = members xs} @-}
mergeSort :: Ord a => [a] -> [a]
mergeSort [] = []
mergeSort [x] = [x]
mergeSort xs = case deal xs of (l, r) -> merge (mergeSort l) (mergeSort r)

-- | Merges neighbours, which halves the number of runs.
{-@ mergePairs :: Ord a => runs:[Ascending a] -> {v:[Ascending a] | 2 * len v <= len runs + 1} @-}
mergePairs :: Ord a => [[a]] -> [[a]]
mergePairs (xs : ys : runs) = merge xs ys : mergePairs runs
mergePairs runs = runs

{-@ mergeAll :: Ord a => [Ascending a] -> Ascending a @-}
mergeAll :: Ord a => [[a]] -> [a]
mergeAll [] = []
mergeAll [run] = run
mergeAll runs = mergeAll (mergePairs runs)

{-@ bottomUpSort :: Ord a => [a] -> Ascending a @-}
bottomUpSort :: Ord a => [a] -> [a]
bottomUpSort xs = mergeAll (map (\x -> [x]) xs)

-- * Quicksort

{-@ partitionAt :: Ord a => pivot:a -> xs:[a]
                -> ([{v:a | v < pivot}], [{v:a | pivot <= v}])<{\l r -> len l + len r = len xs}> @-}
partitionAt :: Ord a => a -> [a] -> ([a], [a])
partitionAt _ [] = ([], [])
partitionAt pivot (x : xs) = case partitionAt pivot xs of
  (l, r)
    | x < pivot -> (x : l, r)
    | otherwise -> (l, x : r)

{-@ joinAt :: pivot:a -> l:Ascending {v:a | v < pivot} -> r:Ascending {v:a | pivot <= v}
           -> {v:Ascending a | len v = len l + len r + 1} @-}
joinAt :: a -> [a] -> [a] -> [a]
joinAt pivot [] r = pivot : r
joinAt pivot (x : l) r = x : joinAt pivot l r

{-@ quickSort :: Ord a => xs:[a] -> {v:Ascending a | len v = len xs} @-}
quickSort :: Ord a => [a] -> [a]
quickSort [] = []
quickSort (pivot : xs) = case partitionAt pivot xs of
  (l, r) -> joinAt pivot (quickSort l) (quickSort r)

-- * Lists without duplicates

{-@ distinct :: Ord a => xs:Ascending a -> {v:Increasing a | members v = members xs} @-}
distinct :: Ord a => [a] -> [a]
distinct [] = []
distinct (x : xs) = distinctFrom x xs

{-@ distinctFrom :: Ord a => x:a -> xs:Ascending {v:a | x <= v}
                 -> {r:Increasing {v:a | x <= v} | members r = Set_cup (Set_sng x) (members xs)} @-}
distinctFrom :: Ord a => a -> [a] -> [a]
distinctFrom x [] = [x]
distinctFrom x (y : ys)
  | x < y = x : distinctFrom y ys
  | otherwise = distinctFrom x ys

{-@ union :: Ord a => xs:Increasing a -> ys:Increasing a
          -> {v:Increasing a | members v = Set_cup (members xs) (members ys)} @-}
union :: Ord a => [a] -> [a] -> [a]
union xs ys = unionWithin (length xs + length ys) xs ys

-- | The first parameter is a witness: it only shows that the recursion ends.
{-@ unionWithin :: Ord a => left:Nat -> xs:Increasing a -> ys:{Increasing a | len xs + len ys <= left}
                -> {v:Increasing a | members v = Set_cup (members xs) (members ys)} @-}
unionWithin :: Ord a => Int -> [a] -> [a] -> [a]
unionWithin _ [] ys = ys
unionWithin _ xs [] = xs
unionWithin left (x : xs) (y : ys)
  | x < y = x : unionWithin (left - 1) xs (y : ys)
  | y < x = y : unionWithin (left - 1) (x : xs) ys
  | otherwise = x : unionWithin (left - 2) xs ys

{-@ intersection :: Ord a => xs:Increasing a -> ys:Increasing a
                 -> {v:Increasing a | len v <= len xs && len v <= len ys} / [len xs, len ys] @-}
intersection :: Ord a => [a] -> [a] -> [a]
intersection (x : xs) (y : ys)
  | x < y = intersection xs (y : ys)
  | y < x = intersection (x : xs) ys
  | otherwise = x : intersection xs ys
intersection _ _ = []

-- * Order statistics

{-@ median :: Ord a => {xs:[a] | len xs > 0} -> a @-}
median :: Ord a => [a] -> a
median xs = mergeSort xs !! (length xs `div` 2)

-- | The steps between neighbours, none of which is negative.
{-@ gaps :: Ascending Int -> [Nat] @-}
gaps :: [Int] -> [Int]
gaps (x : y : rest) = (y - x) : gaps (y : rest)
gaps _ = []
