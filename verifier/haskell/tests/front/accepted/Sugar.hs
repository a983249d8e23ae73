{-# LANGUAGE BangPatterns, LambdaCase, MultiWayIf, TupleSections, NamedFieldPuns, RecordWildCards #-}
{-# LANGUAGE ViewPatterns, OverloadedStrings, MagicHash, UnboxedTuples, UnicodeSyntax, NoMonomorphismRestriction #-}
module Sugar where

import Data.Text (Text)
import qualified Data.Text as Text
import GHC.Exts

data Point = Point {x, y :: Int}
newtype Age = Age Int

-- infers plus :: Num a => a -> a -> a
plus = (+)

-- infers sign :: Maybe Int -> Ordering
sign = \case
  Nothing -> EQ
  Just n -> if | n < (0 :: Int) -> LT
               | otherwise -> GT

-- infers tagged :: a -> b -> (a, Bool, b)
tagged = (,True,)

-- infers flipped :: Point -> Point
flipped Point {x = old, ..} = let x = y in Point {y = old, ..}
norm Point {x, y} = abs x + abs y
Point {x = originX} = Point 0 0

-- infers applied :: (a -> Maybe b) -> a -> [b]
applied f (f -> Just result) = [result]
applied _ _ = []

greet ∷ Text → Text
greet "" = "nobody"
greet (Text.uncons -> Just ('a', rest)) = rest
greet name = "hello " <> name

-- infers double :: Int -> Int
double (I# n) = let m = n *# 2#; !(# a, _ #) = split m in I# a

split :: Int# -> (# Int#, Char #)
split 0# = (# 0#, C# 'z'# #)
split n = (# n, 'n' #)

strictly !(Age 0) _ = 0
strictly age@(Age _) !other | total > 0 = total where
  !total = other + rest
  !(Just rest) = Just 1
  (!a, !b) = (age, other)
strictly _ _ = 1
