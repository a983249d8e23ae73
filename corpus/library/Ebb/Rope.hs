-- | Ropes: long texts that are cheap to join and to cut. The cached weights are proved right.
module Ebb.Rope where

import qualified Ebb.List as List
import Prelude hiding (drop, take)

{-@ data Rope [joins] = Piece { text :: String }
                      | Join { before :: Rope, after :: Rope, weight :: {v:Nat | v = size before} } @-}
data Rope = Piece String | Join Rope Rope Int

{-@ type RopeN N = {v:Rope | size v = N} @-}
{-@ type Place R = {v:Nat | v <= size R} @-}

{-@ measure joins @-}
{-@ joins :: Rope -> Nat @-}
joins :: Rope -> Int
joins (Piece _) = 0
joins (Join l r _) = 1 + joins l + joins r

{-@ measure size @-}
{-@ size :: Rope -> Nat @-}
size :: Rope -> Int
size (Piece s) = length s
size (Join _ r w) = w + size r

{-@ empty :: RopeN 0 @-}
empty :: Rope
empty = Piece []

{-@ append :: a:Rope -> b:Rope -> RopeN {size a + size b} @-}
append :: Rope -> Rope -> Rope
append (Piece []) b = b
append a (Piece []) = a
append (Piece s) (Piece t) | length s + length t <= 32 = Piece (s ++ t)
append a b = Join a b (size a)

{-@ fromString :: s:String -> RopeN {len s} @-}
fromString :: String -> Rope
fromString s
  | n <= 32 = Piece s
  | otherwise = Join (fromString front) (fromString back) (n `div` 2)
  where
    n = length s
    (front, back) = List.splitAt (n `div` 2) s

{-@ toString :: r:Rope -> {v:String | len v = size r} @-}
toString :: Rope -> String
toString (Piece s) = s
toString (Join l r _) = toString l ++ toString r

{-@ index :: r:Rope -> {i:Nat | i < size r} -> Char @-}
index :: Rope -> Int -> Char
index (Piece s) i = List.at s i
index (Join l r w) i
  | i < w = index l i
  | otherwise = index r (i - w)

{-@ take :: r:Rope -> n:Place r -> RopeN n @-}
take :: Rope -> Int -> Rope
take (Piece s) n = Piece (List.take n s)
take (Join l r w) n
  | n <= w = take l n
  | otherwise = append l (take r (n - w))

{-@ drop :: r:Rope -> n:Place r -> RopeN {size r - n} @-}
drop :: Rope -> Int -> Rope
drop (Piece s) n = Piece (List.drop n s)
drop (Join l r w) n
  | n >= w = drop r (n - w)
  | otherwise = append (drop l n) r

{-@ slice :: r:Rope -> from:Place r -> to:{Place r | from <= to} -> RopeN {to - from} @-}
slice :: Rope -> Int -> Int -> Rope
slice r from to = drop (take r to) from

{-@ replace :: r:Rope -> from:Place r -> to:{Place r | from <= to} -> new:Rope
            -> RopeN {size r - (to - from) + size new} @-}
replace :: Rope -> Int -> Int -> Rope -> Rope
replace r from to new = append (take r from) (append new (drop r to))

{-@ rebalance :: r:Rope -> RopeN {size r} @-}
rebalance :: Rope -> Rope
rebalance r = fromString (toString r)

-- * An editor

-- | The selection lies between the anchor and the cursor, and both stay within the text whatever is typed.
{-@ data Editor = Editor { content :: Rope, anchor :: Place content, cursor :: Place content, clipboard :: Rope } @-}
data Editor = Editor { content :: Rope, anchor :: Int, cursor :: Int, clipboard :: Rope }

data Command
  = Move Int
  | Extend Int
  | Home
  | SelectAll
  | Type String
  | Backspace
  | Copy
  | Cut
  | Paste

open :: String -> Editor
open s = Editor (fromString s) 0 0 empty

{-@ within :: r:Rope -> Int -> Place r @-}
within :: Rope -> Int -> Int
within r place = max 0 (min (size r) place)

{-@ lineStart :: r:Rope -> place:Place r -> {v:Nat | v <= place} / [place] @-}
lineStart :: Rope -> Int -> Int
lineStart r place
  | place == 0 || index r (place - 1) == '\n' = place
  | otherwise = lineStart r (place - 1)

selection :: Editor -> Rope
selection (Editor r a c _) = slice r (min a c) (max a c)

overwrite :: Rope -> Editor -> Editor
overwrite new (Editor r a c kept) = Editor (replace r from (max a c) new) end end kept
  where
    from = min a c
    end = from + size new

{-@ moveTo :: e:Editor -> Place {content e} -> Editor @-}
moveTo :: Editor -> Int -> Editor
moveTo editor place = editor { anchor = place, cursor = place }

perform :: Editor -> Command -> Editor
perform editor@(Editor r a c kept) command = case command of
  Move by -> moveTo editor (within r (c + by))
  Extend by -> editor { cursor = within r (c + by) }
  Home -> moveTo editor (lineStart r c)
  SelectAll -> Editor r 0 (size r) kept
  Type s -> overwrite (fromString s) editor
  Backspace
    | a == c && c > 0 -> overwrite empty editor { anchor = c - 1 }
    | otherwise -> overwrite empty editor
  Copy -> editor { clipboard = selection editor }
  Cut -> overwrite empty editor { clipboard = selection editor }
  Paste -> overwrite kept editor

edit :: String -> [Command] -> String
edit s commands = toString (content (foldl perform (open s) commands))
