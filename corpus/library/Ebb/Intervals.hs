-- | Sets of numbers as ranges. The type keeps the ranges non-empty, in order and apart, so each set has one form.
module Ebb.Intervals where

{-@ data Intervals [pieces] = None
                            | Range { start :: Int, end :: {v:Int | start < v}, later :: After end } @-}
data Intervals = None | Range Int Int Intervals
  deriving (Eq, Show)

{-@ type After N = {s:Intervals | pieces s = 0 || N < lowest s} @-}
{-@ type From N = {s:Intervals | pieces s = 0 || N <= lowest s} @-}

{-@ measure pieces @-}
{-@ pieces :: Intervals -> Nat @-}
pieces :: Intervals -> Int
pieces None = 0
pieces (Range _ _ rest) = 1 + pieces rest

{-@ measure lowest @-}
lowest :: Intervals -> Int
lowest None = 0
lowest (Range lo _ _) = lo

{-@ measure cardinality @-}
{-@ cardinality :: Intervals -> Nat @-}
cardinality :: Intervals -> Int
cardinality None = 0
cardinality (Range lo hi rest) = hi - lo + cardinality rest

-- | The numbers from the first up to, but not including, the second.
between :: Int -> Int -> Intervals
between lo hi
  | lo < hi = Range lo hi None
  | otherwise = None

{-@ member :: n:Int -> s:Intervals -> {v:Bool | v => pieces s > 0 && lowest s <= n} / [pieces s] @-}
member :: Int -> Intervals -> Bool
member _ None = False
member n (Range lo hi rest)
  | n < lo = False
  | n < hi = True
  | otherwise = member n rest

{-@ add :: lo:Int -> {hi:Int | lo < hi} -> s:Intervals
        -> {v:Intervals | pieces v > 0 && pieces v <= pieces s + 1
                          && lowest v = (if pieces s > 0 && lowest s < lo then lowest s else lo)} / [pieces s] @-}
add :: Int -> Int -> Intervals -> Intervals
add lo hi None = Range lo hi None
add lo hi s@(Range from to rest)
  | hi < from = Range lo hi s
  | to < lo = Range from to (add lo hi rest)
  | otherwise = add (min lo from) (max hi to) rest

{-@ union :: a:Intervals -> b:Intervals -> {v:Intervals | pieces v <= pieces a + pieces b} @-}
union :: Intervals -> Intervals -> Intervals
union None other = other
union (Range lo hi rest) other = add lo hi (union rest other)

{-@ atLeast :: n:Int -> s:Intervals -> {v:From n | cardinality v <= cardinality s} / [pieces s] @-}
atLeast :: Int -> Intervals -> Intervals
atLeast _ None = None
atLeast n (Range lo hi rest)
  | hi <= n = atLeast n rest
  | otherwise = Range (max n lo) hi rest

{-@ intersection :: a:Intervals -> b:Intervals
                 -> {v:Intervals | pieces v > 0 => pieces a > 0 && pieces b > 0
                                                   && lowest a <= lowest v && lowest b <= lowest v}
                  / [pieces a + pieces b] @-}
intersection :: Intervals -> Intervals -> Intervals
intersection a@(Range lo hi restOfA) b@(Range from to restOfB)
  | hi <= from = intersection restOfA b
  | to <= lo = intersection a restOfB
  | hi <= to = Range (max lo from) hi (intersection restOfA b)
  | otherwise = Range (max lo from) to (intersection a restOfB)
intersection _ _ = None

-- | What is missing from the set, within the limits.
{-@ complement :: lo:Int -> Int -> s:From lo -> From lo / [pieces s] @-}
complement :: Int -> Int -> Intervals -> Intervals
complement lo hi None
  | lo < hi = Range lo hi None
  | otherwise = None
complement lo hi (Range from to rest)
  | hi <= lo = None
  | from == lo = complement to hi rest
  | otherwise = Range lo (min from hi) (complement to hi rest)

{-@ shift :: by:Int -> s:Intervals
          -> {v:Intervals | pieces v = pieces s && cardinality v = cardinality s
                            && (pieces s > 0 => lowest v = lowest s + by)} / [pieces s] @-}
shift :: Int -> Intervals -> Intervals
shift _ None = None
shift by (Range lo hi rest) = Range (lo + by) (hi + by) (shift by rest)

{-@ nth :: s:Intervals -> {i:Nat | i < cardinality s} -> {v:Int | pieces s > 0 && v >= lowest s + i} @-}
nth :: Intervals -> Int -> Int
nth (Range lo hi rest) i
  | i < hi - lo = lo + i
  | otherwise = nth rest (i - (hi - lo))

-- | Where the first range of at least this length starts, as an allocator would ask of its free list.
{-@ firstFit :: Int -> s:Intervals -> Maybe {v:Int | pieces s > 0 && lowest s <= v} / [pieces s] @-}
firstFit :: Int -> Intervals -> Maybe Int
firstFit _ None = Nothing
firstFit wanted (Range lo hi rest)
  | wanted <= hi - lo = Just lo
  | otherwise = firstFit wanted rest

fromList :: [Int] -> Intervals
fromList = foldr (\n -> add n (n + 1)) None
