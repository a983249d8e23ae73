-- | A ring buffer and a hash table, both on arrays whose indices are computed and never checked at run time.
module Ebb.Ring where

import Data.Char (ord)
import Ebb.Array (Array, size)
import qualified Ebb.Array as Array

-- * Ring buffers

{-@ data Ring a = Ring { slots :: {v:Array a | size v > 0}
                       , oldest :: {v:Nat | v < size slots}
                       , count :: {v:Nat | v <= size slots} } @-}
data Ring a = Ring { slots :: Array a, oldest :: Int, count :: Int }

{-@ measure capacity @-}
capacity :: Ring a -> Int
capacity (Ring array _ _) = size array

{-@ new :: n:{Int | n > 0} -> a -> {v:Ring a | count v = 0 && capacity v = n} @-}
new :: Int -> a -> Ring a
new n filler = Ring (Array.new n filler) 0 0

-- | One subtraction is enough, since the place is less than twice the length.
{-@ around :: n:Nat -> {place:Nat | place < 2 * n} -> {v:Nat | v < n} @-}
around :: Int -> Int -> Int
around n place = if place < n then place else place - n

{-@ get :: r:Ring a -> {i:Nat | i < count r} -> a @-}
get :: Ring a -> Int -> a
get (Ring array first _) i = Array.get array (around (size array) (first + i))

{-@ push :: a -> r:{Ring a | count r < capacity r} -> {v:Ring a | count v = count r + 1 && capacity v = capacity r} @-}
push :: a -> Ring a -> Ring a
push x (Ring array first n) = Ring (Array.set array (around (size array) (first + n)) x) first (n + 1)

{-@ pop :: r:{Ring a | count r > 0} -> {v:Ring a | count v = count r - 1 && capacity v = capacity r} @-}
pop :: Ring a -> Ring a
pop (Ring array first n) = Ring array (around (size array) (first + 1)) (n - 1)

-- | Drops the oldest element if there is no room.
{-@ record :: a -> r:Ring a -> {v:Ring a | count v > 0 && capacity v = capacity r} @-}
record :: a -> Ring a -> Ring a
record x ring@(Ring array _ n)
  | n < size array = push x ring
  | otherwise = push x (pop ring)

{-@ toList :: r:Ring a -> {v:[a] | len v = count r} / [count r] @-}
toList :: Ring a -> [a]
toList ring
  | count ring == 0 = []
  | otherwise = get ring 0 : toList (pop ring)

{-@ lastLines :: {n:Int | n > 0} -> String -> [String] @-}
lastLines :: Int -> String -> [String]
lastLines n text = toList (foldl (flip record) (new n "") (lines text))

-- * Hash tables

{-@ class Hashable k where
      hash :: k -> Nat
  @-}
class Eq k => Hashable k where
  hash :: k -> Int

instance Hashable Int where
  hash n = (n * 2654435761) `mod` 4294967296

instance Hashable Char where
  hash c = ord c

instance Hashable k => Hashable [k] where
  hash [] = 5381
  hash (k : ks) = (33 * hash ks + hash k) `mod` 4294967296

instance (Hashable a, Hashable b) => Hashable (a, b) where
  hash (a, b) = 31 * hash a + hash b

{-@ data Table k a = Table { buckets :: {v:Array [(k, a)] | size v > 0}, load :: Nat } @-}
data Table k a = Table { buckets :: Array [(k, a)], load :: Int }

{-@ withBuckets :: {n:Int | n > 0} -> Table k a @-}
withBuckets :: Int -> Table k a
withBuckets n = Table (Array.new n []) 0

{-@ bucketOf :: Hashable k => k -> array:{Array b | size array > 0} -> {v:Nat | v < size array} @-}
bucketOf :: Hashable k => k -> Array b -> Int
bucketOf key array = hash key `rem` size array

find :: Hashable k => k -> Table k a -> Maybe a
find key (Table array _) = lookup key (Array.get array (bucketOf key array))

entries :: Table k a -> [(k, a)]
entries table = concat (Array.toList (buckets table))

store :: Hashable k => (k, a) -> Table k a -> Table k a
store (key, x) (Table array n) = Table (Array.set array place ((key, x) : others)) grown
  where
    place = bucketOf key array
    bucket = Array.get array place
    others = filter (\entry -> fst entry /= key) bucket
    grown = if length others < length bucket then n else n + 1

-- | Doubles the table when its buckets hold more than two entries on average.
insert :: Hashable k => k -> a -> Table k a -> Table k a
insert key x table
  | load table `div` n < 2 = store (key, x) table
  | otherwise = store (key, x) (foldr store (withBuckets (2 * n)) (entries table))
  where
    n = size (buckets table)
