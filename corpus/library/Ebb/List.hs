-- | List functions whose types say how long their results are, and what they hold.
module Ebb.List where

import Data.Set (Set)
import qualified Data.Set as Set
import Prelude hiding (concat, drop, filter, foldl, foldr, foldr1, head, init, last, map, replicate, reverse, scanl,
                       span, splitAt, tail, take, unzip, zip, zipWith)

{-@ type NonEmpty a = {v:[a] | len v > 0} @-}
{-@ type ListN a N = {v:[a] | len v = N} @-}
{-@ type AtMost a N = {v:[a] | len v <= N} @-}
{-@ type IndexOf Xs = {v:Nat | v < len Xs} @-}

{-@ measure members @-}
members :: Ord a => [a] -> Set a
members [] = Set.empty
members (x : xs) = Set.union (Set.singleton x) (members xs)

-- * Taking lists apart

{-@ size :: xs:[a] -> {v:Nat | v = len xs} @-}
size :: [a] -> Int
size [] = 0
size (_ : xs) = 1 + size xs

{-@ head :: NonEmpty a -> a @-}
head :: [a] -> a
head (x : _) = x

{-@ tail :: xs:NonEmpty a -> {v:[a] | len v = len xs - 1} @-}
tail :: [a] -> [a]
tail (_ : xs) = xs

{-@ last :: NonEmpty a -> a @-}
last :: [a] -> a
last [x] = x
last (_ : xs) = last xs

{-@ init :: xs:NonEmpty a -> {v:[a] | len v = len xs - 1} @-}
init :: [a] -> [a]
init [_] = []
init (x : xs) = x : init xs

{-@ at :: xs:[a] -> IndexOf xs -> a @-}
at :: [a] -> Int -> a
at (x : xs) i
  | i == 0 = x
  | otherwise = at xs (i - 1)

{-@ update :: xs:[a] -> IndexOf xs -> a -> ListN a {len xs} @-}
update :: [a] -> Int -> a -> [a]
update (x : xs) i y
  | i == 0 = y : xs
  | otherwise = x : update xs (i - 1) y

-- | The place of the first element that passes the test, which is fit for 'at'.
{-@ findIndex :: (a -> Bool) -> xs:[a] -> Maybe (IndexOf xs) @-}
findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex _ [] = Nothing
findIndex test (x : xs)
  | test x = Just 0
  | otherwise = case findIndex test xs of
      Nothing -> Nothing
      Just i -> Just (i + 1)

find :: (a -> Bool) -> [a] -> Maybe a
find test xs = case findIndex test xs of
  Nothing -> Nothing
  Just i -> Just (at xs i)

-- * Building lists

{-@ replicate :: n:Nat -> a -> ListN a n @-}
replicate :: Int -> a -> [a]
replicate 0 _ = []
replicate n x = x : replicate (n - 1) x

-- | The numbers from the first up to, but not including, the second.
{-@ range :: lo:Int -> hi:{Int | lo <= hi} -> {r:[{v:Int | lo <= v && v < hi}] | len r = hi - lo} / [hi - lo] @-}
range :: Int -> Int -> [Int]
range lo hi
  | lo < hi = lo : range (lo + 1) hi
  | otherwise = []

{-@ append :: xs:[a] -> ys:[a]
           -> {v:[a] | len v = len xs + len ys && members v = Set_cup (members xs) (members ys)} @-}
append :: [a] -> [a] -> [a]
append [] ys = ys
append (x : xs) ys = x : append xs ys

{-@ reverse :: xs:[a] -> {v:[a] | len v = len xs && members v = members xs} @-}
reverse :: [a] -> [a]
reverse = reverseOnto []

{-@ reverseOnto :: done:[a] -> rest:[a]
                -> {v:[a] | len v = len done + len rest && members v = Set_cup (members done) (members rest)}
                 / [len rest] @-}
reverseOnto :: [a] -> [a] -> [a]
reverseOnto done [] = done
reverseOnto done (x : rest) = reverseOnto (x : done) rest

{-@ measure totalLength @-}
{-@ totalLength :: [[a]] -> Nat @-}
totalLength :: [[a]] -> Int
totalLength [] = 0
totalLength (xs : rest) = length xs + totalLength rest

{-@ concat :: parts:[[a]] -> ListN a {totalLength parts} @-}
concat :: [[a]] -> [a]
concat [] = []
concat (xs : rest) = append xs (concat rest)

{-@ intersperse :: a -> xs:NonEmpty a -> {v:[a] | len v = 2 * len xs - 1} @-}
intersperse :: a -> [a] -> [a]
intersperse _ [x] = [x]
intersperse gap (x : xs) = x : gap : intersperse gap xs

-- | The operands swap at each step, so only the sum of their lengths falls.
{-@ interleave :: xs:[a] -> ys:[a] -> ListN a {len xs + len ys} / [len xs + len ys] @-}
interleave :: [a] -> [a] -> [a]
interleave [] ys = ys
interleave (x : xs) ys = x : interleave ys xs

-- * Maps and folds

{-@ map :: (a -> b) -> xs:[a] -> ListN b {len xs} @-}
map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

{-@ filter :: (a -> Bool) -> xs:[a] -> {v:[a] | len v <= len xs && Set_sub (members v) (members xs)} @-}
filter :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter keep (x : xs)
  | keep x = x : filter keep xs
  | otherwise = filter keep xs

foldr :: (a -> b -> b) -> b -> [a] -> b
foldr _ end [] = end
foldr step end (x : xs) = step x (foldr step end xs)

foldl :: (b -> a -> b) -> b -> [a] -> b
foldl _ total [] = total
foldl step total (x : xs) = foldl step (step total x) xs

{-@ foldr1 :: (a -> a -> a) -> NonEmpty a -> a @-}
foldr1 :: (a -> a -> a) -> [a] -> a
foldr1 _ [x] = x
foldr1 step (x : xs) = step x (foldr1 step xs)

{-@ scanl :: (b -> a -> b) -> b -> xs:[a] -> ListN b {len xs + 1} @-}
scanl :: (b -> a -> b) -> b -> [a] -> [b]
scanl _ total [] = [total]
scanl step total (x : xs) = total : scanl step (step total x) xs

{-@ mean :: NonEmpty Int -> Int @-}
mean :: [Int] -> Int
mean xs = foldr1 (+) xs `div` size xs

-- * Pairs

{-@ zipWith :: (a -> b -> c) -> xs:[a] -> ListN b {len xs} -> ListN c {len xs} @-}
zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith _ [] [] = []
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys

{-@ zip :: xs:[a] -> ListN b {len xs} -> ListN (a, b) {len xs} @-}
zip :: [a] -> [b] -> [(a, b)]
zip xs ys = zipWith (\x y -> (x, y)) xs ys

{-@ unzip :: pairs:[(a, b)] -> (ListN a {len pairs}, ListN b {len pairs}) @-}
unzip :: [(a, b)] -> ([a], [b])
unzip [] = ([], [])
unzip ((x, y) : rest) = (x : xs, y : ys)
  where
    (xs, ys) = unzip rest

{-@ indexed :: xs:[a] -> ListN (IndexOf xs, a) {len xs} @-}
indexed :: [a] -> [(Int, a)]
indexed xs = zip (range 0 (size xs)) xs

-- * Cutting

{-@ take :: n:Nat -> xs:[a] -> {v:[a] | len v = (if n < len xs then n else len xs)} @-}
take :: Int -> [a] -> [a]
take n (x : xs) | n > 0 = x : take (n - 1) xs
take _ _ = []

{-@ drop :: n:Nat -> xs:[a] -> {v:[a] | len v = (if n < len xs then len xs - n else 0)} @-}
drop :: Int -> [a] -> [a]
drop n (_ : xs) | n > 0 = drop (n - 1) xs
drop _ xs = xs

{-@ splitAt :: n:Nat -> xs:{[a] | n <= len xs} -> (ListN a n, ListN a {len xs - n}) @-}
splitAt :: Int -> [a] -> ([a], [a])
splitAt n xs = (take n xs, drop n xs)

{-@ span :: (a -> Bool) -> xs:[a] -> ([a], [a])<{\front back -> len front + len back = len xs}> @-}
span :: (a -> Bool) -> [a] -> ([a], [a])
span _ [] = ([], [])
span test (x : xs)
  | test x = case span test xs of (front, back) -> (x : front, back)
  | otherwise = ([], x : xs)

{-@ rotate :: Int -> xs:NonEmpty a -> ListN a {len xs} @-}
rotate :: Int -> [a] -> [a]
rotate steps xs = append back front
  where
    (front, back) = splitAt (steps `mod` size xs) xs

{-@ chunks :: n:{Int | n > 0} -> xs:[a] -> [{v:NonEmpty a | len v <= n}] / [len xs] @-}
chunks :: Int -> [a] -> [[a]]
chunks _ [] = []
chunks n xs = take n xs : chunks n (drop n xs)

{-@ groups :: Eq a => xs:[a] -> {v:[NonEmpty a] | totalLength v = len xs} @-}
groups :: Eq a => [a] -> [[a]]
groups [] = []
groups (x : xs) = case span (== x) xs of
  (same, others) -> (x : same) : groups others

{-@ runLengths :: Eq a => [a] -> [(a, {v:Int | v > 0})] @-}
runLengths :: Eq a => [a] -> [(a, Int)]
runLengths xs = map (\run -> (head run, size run)) (groups xs)
