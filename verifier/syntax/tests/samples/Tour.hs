{-# LANGUAGE BangPatterns, DataKinds, DerivingVia, FunctionalDependencies, GADTs, LambdaCase, MagicHash,
             MultiWayIf, NamedFieldPuns, RankNTypes, RecordWildCards, ScopedTypeVariables, TupleSections,
             TypeApplications, TypeFamilies, TypeOperators, UnboxedTuples, ViewPatterns #-}
-- | One of each construct.
module Tour (Shape (..), Sized (size), (<+>), module Data.List) where

import Data.List hiding (insert)
import qualified Data.Maybe as M (fromMaybe)
import GHC.Exts

infixr 5 <+>, `pair`

default (Int, Double)

{-@ type Below N = {v:Nat | v < N} @-}
type Table a = [(String, a)]

data Shape = Circle { radius :: !Double } | Box { width, height :: Double } | Int :* Int
  deriving (Eq, Show)

newtype Age = Age Int deriving stock Eq deriving Show via Int

data Hidden = forall a. Show a => Hidden a

data Term a where
  Number :: Int -> Term Int
  Choose :: { test :: Term Bool, yes, no :: Term a } -> Term a

type family Length (xs :: [k]) :: Bool where
  Length '[] = 'False
  Length (x ': xs) = 'True

class Eq a => Sized a b | a -> b where
  type Unit a :: *
  size :: a -> b -> Int
  size _ _ = 0

instance Eq a => Sized [a] () where
  type Unit [a] = a
  size xs () = length xs

{- A comment {- within a comment -} goes on. -}
{-@ (<+>) :: xs:[a] -> ys:[a] -> {v:[a] | len v = len xs + len ys} / [len xs] @-}
(<+>) :: [a] -> [a] -> [a]
[] <+> ys = ys
(x : xs) <+> ys = x : xs <+> ys

pair :: forall a. a -> a -> (a, a)
pair x = (x,)

area :: Shape -> Double
area Circle {radius} = 3.14 * radius * radius
area box@Box {..}
  | width > 0, let flat = height == 0, not flat = width * height
  | otherwise = area box {width = 1e0}
area ~(a :* b) = fromIntegral (-a * b)

classify :: Table Int -> Int -> String
classify (lookup "limit" -> Just !limit) = \case
  0 -> "zero\n\
       \or less"
  n -> if | n < limit -> ['s', '\'', '\x41']
          | otherwise -> show @Int n
classify _ = const ""

unboxed :: Int# -> (# Int#, Word# #)
unboxed n = (# n +# -1#, 0xff## #)

main :: IO ()
main = do
  line :: String <- getLine
  let evens = [x | x <- [0, 2 .. 10], x /= 4]; (low, _) = span (< 5) evens
  if null line
  then print (M.fromMaybe 0 (find (`elem` low) [1 ..]))
  else case low of { [] -> return (); _ -> mapM_ (print . (2 ^)) low }
  where _unused = let a = 1 in a :: Int
