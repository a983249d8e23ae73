-- | Byte buffers as slices of a shared array. No read leaves its slice, and no slice leaves its array.
module Ebb.Bytes where

import Data.Word (Word8)
import Ebb.Array (Array, size)
import qualified Ebb.Array as Array
import Prelude hiding (drop, dropWhile, take, takeWhile)

{-@ data Bytes = Bytes { storage :: Array Word8
                       , offset :: Nat
                       , extent :: {v:Nat | offset + v <= size storage} } @-}
data Bytes = Bytes { storage :: Array Word8, offset :: Int, extent :: Int }

{-@ type BytesN N = {v:Bytes | extent v = N} @-}
{-@ type Within B = {v:Bytes | extent v <= extent B} @-}
{-@ type Cut B = {v:Nat | v <= extent B} @-}

{-@ pack :: xs:[Word8] -> BytesN {len xs} @-}
pack :: [Word8] -> Bytes
pack xs = Bytes (Array.fromList xs) 0 (length xs)

{-@ unpack :: b:Bytes -> {v:[Word8] | len v = extent b} @-}
unpack :: Bytes -> [Word8]
unpack (Bytes array from n) = Array.slice array from n

{-@ index :: b:Bytes -> {i:Nat | i < extent b} -> Word8 @-}
index :: Bytes -> Int -> Word8
index (Bytes array from _) i = Array.get array (from + i)

{-@ take :: n:Nat -> {b:Bytes | n <= extent b} -> BytesN n @-}
take :: Int -> Bytes -> Bytes
take n b = b { extent = n }

{-@ drop :: n:Nat -> b:{Bytes | n <= extent b} -> BytesN {extent b - n} @-}
drop :: Int -> Bytes -> Bytes
drop n (Bytes array from total) = Bytes array (from + n) (total - n)

-- | Copies a whole buffer into an array, from the given place on.
{-@ copyInto :: target:Array Word8 -> at:Nat -> {b:Bytes | at + extent b <= size target}
             -> {v:Array Word8 | size v = size target} @-}
copyInto :: Array Word8 -> Int -> Bytes -> Array Word8
copyInto target at b = Array.loop 0 (extent b) target (\i array -> Array.set array (at + i) (index b i))

{-@ append :: a:Bytes -> b:Bytes -> BytesN {extent a + extent b} @-}
append :: Bytes -> Bytes -> Bytes
append a b = Bytes (copyInto (copyInto (Array.new total 0) 0 a) (extent a) b) 0 total
  where
    total = extent a + extent b

{-@ measure totalExtent @-}
{-@ totalExtent :: [Bytes] -> Nat @-}
totalExtent :: [Bytes] -> Int
totalExtent [] = 0
totalExtent (b : others) = extent b + totalExtent others

-- | Allocates once, for the sum of the lengths.
{-@ concatenate :: parts:[Bytes] -> BytesN {totalExtent parts} @-}
concatenate :: [Bytes] -> Bytes
concatenate parts = Bytes (fill parts 0 (Array.new total 0)) 0 total
  where
    total = totalExtent parts

{-@ fill :: parts:[Bytes] -> at:Nat -> target:{Array Word8 | at + totalExtent parts <= size target}
         -> {v:Array Word8 | size v = size target} @-}
fill :: [Bytes] -> Int -> Array Word8 -> Array Word8
fill [] _ target = target
fill (b : others) at target = fill others (at + extent b) (copyInto target at b)

-- | How many bytes at the start pass the test.
{-@ leading :: (Word8 -> Bool) -> b:Bytes -> Cut b @-}
leading :: (Word8 -> Bool) -> Bytes -> Int
leading test b = go (extent b) 0
  where
    -- The first parameter is a witness.
    {-@ go :: left:Nat -> {i:Nat | i + left = extent b} -> Cut b @-}
    go :: Int -> Int -> Int
    go left i
      | i < extent b && test (index b i) = go (left - 1) (i + 1)
      | otherwise = i

{-@ takeWhile :: (Word8 -> Bool) -> b:Bytes -> Within b @-}
takeWhile :: (Word8 -> Bool) -> Bytes -> Bytes
takeWhile test b = take (leading test b) b

{-@ dropWhile :: (Word8 -> Bool) -> b:Bytes -> Within b @-}
dropWhile :: (Word8 -> Bool) -> Bytes -> Bytes
dropWhile test b = drop (leading test b) b

-- | The pieces between separators. With the separators, they add up to the whole.
{-@ split :: Word8 -> b:Bytes -> {v:[Bytes] | len v > 0 && totalExtent v + len v - 1 = extent b} / [extent b] @-}
split :: Word8 -> Bytes -> [Bytes]
split separator b
  | n == extent b = [b]
  | otherwise = take n b : split separator (drop (n + 1) b)
  where
    n = leading (/= separator) b

{-@ isPrefixOf :: prefix:Bytes -> b:Bytes -> {v:Bool | v => extent prefix <= extent b} @-}
isPrefixOf :: Bytes -> Bytes -> Bool
isPrefixOf prefix b =
  extent prefix <= extent b && Array.loop 0 (extent prefix) True (\i same -> same && index prefix i == index b i)

{-@ stripPrefix :: prefix:Bytes -> b:Bytes -> Maybe (BytesN {extent b - extent prefix}) @-}
stripPrefix :: Bytes -> Bytes -> Maybe Bytes
stripPrefix prefix b
  | prefix `isPrefixOf` b = Just (drop (extent prefix) b)
  | otherwise = Nothing

-- * Reading binary formats

-- | Two bytes, the more significant first.
{-@ word16At :: b:Bytes -> {i:Nat | i + 2 <= extent b} -> {v:Nat | v < 65536} @-}
word16At :: Bytes -> Int -> Int
word16At b i = 256 * fromIntegral (index b i) + fromIntegral (index b (i + 1))

-- | Cuts a buffer into frames that each start with their length. A length that lies gives 'Nothing'.
{-@ frames :: b:Bytes -> Maybe [Within b] / [extent b] @-}
frames :: Bytes -> Maybe [Bytes]
frames b
  | extent b == 0 = Just []
  | extent b < 2 || claimed > extent body = Nothing
  | otherwise = fmap (take claimed body :) (frames (drop claimed body))
  where
    claimed = word16At b 0
    body = drop 2 b

{-@ fletcher16 :: Bytes -> {v:Nat | v < 65536} @-}
fletcher16 :: Bytes -> Int
fletcher16 b = 256 * (high `mod` 255) + low `mod` 255
  where
    (low, high) = Array.loop 0 (extent b) (0, 0) step
    step i (simple, running) = let next = simple + fromIntegral (index b i) in (next, running + next)
