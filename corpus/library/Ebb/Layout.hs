-- | Laying out text. Each line is proved to have the width that was asked for.
module Ebb.Layout where

import qualified Ebb.List as List

{-@ type Line N = {v:String | len v = N} @-}
{-@ type Fitting N = {v:String | len v <= N} @-}

data Alignment = Leftwards | Centred | Rightwards

{-@ spaces :: n:Nat -> Line n @-}
spaces :: Int -> String
spaces n = List.replicate n ' '

{-@ pad :: Alignment -> n:Nat -> Fitting n -> Line n @-}
pad :: Alignment -> Int -> String -> String
pad alignment n text = spaces before ++ text ++ spaces (spare - before)
  where
    spare = n - length text
    before = case alignment of
      Leftwards -> 0
      Centred -> spare `div` 2
      Rightwards -> spare

{-@ shorten :: n:Nat -> String -> Fitting n @-}
shorten :: Int -> String -> String
shorten n text
  | length text <= n = text
  | n < 3 = List.take n text
  | otherwise = List.take (n - 3) text ++ "..."

-- | Fills lines greedily. A word that is too long for a line is broken.
{-@ wrap :: n:{Int | n > 0} -> String -> [Fitting n] @-}
wrap :: Int -> String -> [String]
wrap n text = case concatMap (List.chunks n) (words text) of
  [] -> []
  first : others -> fill n first others

{-@ fill :: n:Nat -> Fitting n -> left:[Fitting n]
         -> {v:[Fitting n] | 0 < len v && len v <= len left + 1} / [len left] @-}
fill :: Int -> String -> [String] -> [String]
fill _ line [] = [line]
fill n line (word : others)
  | length line + 1 + length word <= n = fill n (line ++ ' ' : word) others
  | otherwise = line : fill n word others

{-@ progressBar :: n:Nat -> Int -> {whole:Int | whole > 0} -> Line {n + 2} @-}
progressBar :: Int -> Int -> Int -> String
progressBar n done whole = "[" ++ List.replicate filled '#' ++ spaces (n - filled) ++ "]"
  where
    filled = max 0 (min n (n * done `div` whole))

-- * Rectangles of text

{-@ data Box = Box { width :: Nat, height :: Nat, rows :: {r:[Line width] | len r = height} } @-}
data Box = Box { width :: Int, height :: Int, rows :: [String] }

{-@ type Sized W H = {v:Box | width v = W && height v = H} @-}

{-@ blank :: w:Nat -> h:Nat -> Sized w h @-}
blank :: Int -> Int -> Box
blank w h = Box w h (List.replicate h (spaces w))

{-@ label :: text:String -> Sized {len text} 1 @-}
label :: String -> Box
label text = Box (length text) 1 [text]

{-@ paragraph :: Alignment -> n:{Int | n > 0} -> String -> {v:Box | width v = n} @-}
paragraph :: Alignment -> Int -> String -> Box
paragraph alignment n text = Box n (length filled) filled
  where
    filled = List.map (pad alignment n) (wrap n text)

{-@ beside :: a:Box -> b:{Box | height b = height a} -> Sized {width a + width b} {height a} @-}
beside :: Box -> Box -> Box
beside (Box v h xs) (Box w _ ys) = Box (v + w) h (List.zipWith (\x y -> x ++ y) xs ys)

{-@ above :: a:Box -> b:{Box | width b = width a} -> Sized {width a} {height a + height b} @-}
above :: Box -> Box -> Box
above (Box w g xs) (Box _ h ys) = Box w (g + h) (xs ++ ys)

{-@ enlarge :: w:Nat -> h:Nat -> {b:Box | width b <= w && height b <= h} -> Sized w h @-}
enlarge :: Int -> Int -> Box -> Box
enlarge w h box = (box `beside` blank (w - width box) (height box)) `above` blank w (h - height box)

row :: [Box] -> Box
row [] = blank 0 0
row (box : boxes) = enlarge (width box) h box `beside` enlarge (width others) h others
  where
    others = row boxes
    h = max (height box) (height others)

column :: [Box] -> Box
column [] = blank 0 0
column (box : boxes) = enlarge w (height box) box `above` enlarge w (height others) others
  where
    others = column boxes
    w = max (width box) (width others)

{-@ frame :: b:Box -> Sized {width b + 2} {height b + 2} @-}
frame :: Box -> Box
frame box = rule `above` (side `beside` box `beside` side) `above` rule
  where
    rule = label ("+" ++ List.replicate (width box) '-' ++ "+")
    side = Box 1 (height box) (List.replicate (height box) "|")

-- | Every row has a cell for each heading.
{-@ table :: headings:[String] -> [{cells:[String] | len cells = len headings}] -> Box @-}
table :: [String] -> [[String]] -> Box
table headings body = row (List.map build (List.range 0 (length headings)))
  where
    build place = frame (column (List.map (\cells -> label (List.at cells place)) (headings : body)))

render :: Box -> String
render box = unlines (rows box)
