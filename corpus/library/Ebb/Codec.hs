-- | Text encodings of numbers and bytes. Every byte that comes out fits in eight bits, and every table look-up in its
-- table.
module Ebb.Codec where

import qualified Ebb.List as List

{-@ type Byte = {v:Nat | v < 256} @-}
{-@ type Sextet = {v:Nat | v < 64} @-}
{-@ type Nibble = {v:Nat | v < 16} @-}
{-@ type Scalar = {v:Nat | v <= 1114111} @-}

-- * Hexadecimal

{-@ hexDigits :: {v:String | len v = 16} @-}
hexDigits :: String
hexDigits = "0123456789abcdef"

{-@ toHex :: bytes:[Byte] -> {v:String | len v = 2 * len bytes} @-}
toHex :: [Int] -> String
toHex [] = []
toHex (byte : bytes) = List.at hexDigits (byte `div` 16) : List.at hexDigits (byte `mod` 16) : toHex bytes

{-@ nibble :: Char -> Maybe Nibble @-}
nibble :: Char -> Maybe Int
nibble digit = List.findIndex (== digit) hexDigits

{-@ fromHex :: text:String -> Maybe {v:[Byte] | 2 * len v = len text} @-}
fromHex :: String -> Maybe [Int]
fromHex [] = Just []
fromHex [_] = Nothing
fromHex (a : b : text) = do
  high <- nibble a
  low <- nibble b
  bytes <- fromHex text
  return (16 * high + low : bytes)

-- * Base64, without padding

{-@ alphabet :: {v:String | len v = 64} @-}
alphabet :: String
alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

{-@ sextets :: bytes:[Byte] -> {v:[Sextet] | 4 * len bytes <= 3 * len v && 3 * len v <= 4 * len bytes + 2} @-}
sextets :: [Int] -> [Int]
sextets [] = []
sextets [a] = [a `div` 4, a `mod` 4 * 16]
sextets [a, b] = [a `div` 4, a `mod` 4 * 16 + b `div` 16, b `mod` 16 * 4]
sextets (a : b : c : bytes) =
  a `div` 4 : a `mod` 4 * 16 + b `div` 16 : b `mod` 16 * 4 + c `div` 64 : c `mod` 64 : sextets bytes

{-@ octets :: groups:{[Sextet] | len groups mod 4 /= 1} -> {v:[Byte] | 4 * len v <= 3 * len groups} @-}
octets :: [Int] -> [Int]
octets [] = []
octets [a, b] = [a * 4 + b `div` 16]
octets [a, b, c] = [a * 4 + b `div` 16, b `mod` 16 * 16 + c `div` 4]
octets (a : b : c : d : groups) =
  a * 4 + b `div` 16 : b `mod` 16 * 16 + c `div` 4 : c `mod` 4 * 64 + d : octets groups

{-@ toBase64 :: bytes:[Byte] -> {v:String | len v >= len bytes} @-}
toBase64 :: [Int] -> String
toBase64 bytes = List.map (List.at alphabet) (sextets bytes)

{-@ readSextets :: text:String -> Maybe {v:[Sextet] | len v = len text} @-}
readSextets :: String -> Maybe [Int]
readSextets [] = Just []
readSextets (letter : text) = case (List.findIndex (== letter) alphabet, readSextets text) of
  (Just group, Just groups) -> Just (group : groups)
  _ -> Nothing

{-@ fromBase64 :: String -> Maybe [Byte] @-}
fromBase64 :: String -> Maybe [Int]
fromBase64 text
  | length text `mod` 4 == 1 = Nothing
  | otherwise = fmap octets (readSextets text)

-- * UTF-8

{-@ toUtf8 :: Scalar -> {v:[Byte] | 1 <= len v && len v <= 4} @-}
toUtf8 :: Int -> [Int]
toUtf8 point
  | point < 0x80 = [point]
  | point < 0x800 = [0xC0 + point `div` 0x40, trailing point]
  | point < 0x10000 = [0xE0 + point `div` 0x1000, trailing (point `div` 0x40), trailing point]
  | otherwise = [0xF0 + point `div` 0x40000, trailing (point `div` 0x1000), trailing (point `div` 0x40), trailing point]

{-@ trailing :: Nat -> {v:Byte | 128 <= v && v < 192} @-}
trailing :: Int -> Int
trailing bits = 0x80 + bits `mod` 0x40

-- | Refuses a sequence that is cut short, longer than it need be, or a surrogate.
{-@ fromUtf8 :: bytes:[Byte] -> Maybe {v:[Scalar] | len v <= len bytes} / [len bytes, 0] @-}
fromUtf8 :: [Int] -> Maybe [Int]
fromUtf8 [] = Just []
fromUtf8 (lead : bytes)
  | lead < 0x80 = continue 0 0 lead bytes
  | lead < 0xC0 = Nothing
  | lead < 0xE0 = continue 1 0x80 (lead - 0xC0) bytes
  | lead < 0xF0 = continue 2 0x800 (lead - 0xE0) bytes
  | otherwise = continue 3 0x10000 (lead - 0xF0) bytes

{-@ continue :: Nat -> Nat -> Nat -> bytes:[Byte] -> Maybe {v:[Scalar] | len v <= len bytes + 1} / [len bytes, 1] @-}
continue :: Int -> Int -> Int -> [Int] -> Maybe [Int]
continue 0 least point bytes
  | point < least || point > 0x10FFFF || (0xD800 <= point && point < 0xE000) = Nothing
  | otherwise = fmap (point :) (fromUtf8 bytes)
continue missing least point (byte : bytes)
  | 0x80 <= byte && byte < 0xC0 = continue (missing - 1) least (point * 0x40 + byte - 0x80) bytes
continue _ _ _ _ = Nothing

-- * Numbers of any size, seven bits to a byte

{-@ toVarint :: Nat -> {v:[Byte] | len v > 0} @-}
toVarint :: Int -> [Int]
toVarint n
  | n < 128 = [n]
  | otherwise = 128 + n `mod` 128 : toVarint (n `div` 128)

{-@ fromVarint :: bytes:[Byte] -> Maybe (Nat, {v:[Byte] | len v < len bytes}) @-}
fromVarint :: [Int] -> Maybe (Int, [Int])
fromVarint [] = Nothing
fromVarint (byte : bytes)
  | byte < 128 = Just (byte, bytes)
  | otherwise = case fromVarint bytes of
      Just (high, rest) -> Just (byte - 128 + 128 * high, rest)
      Nothing -> Nothing

{-@ fromVarints :: [Byte] -> Maybe [Nat] @-}
fromVarints :: [Int] -> Maybe [Int]
fromVarints [] = Just []
fromVarints bytes = do
  (n, rest) <- fromVarint bytes
  others <- fromVarints rest
  return (n : others)

-- | Folds the negative numbers in between the others, so that small ones stay short.
{-@ zigzag :: Int -> Nat @-}
zigzag :: Int -> Int
zigzag n = if n >= 0 then 2 * n else -2 * n - 1

unzigzag :: Int -> Int
unzigzag n = if even n then n `div` 2 else negate ((n + 1) `div` 2)
