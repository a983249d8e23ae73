{-# LANGUAGE RankNTypes, ScopedTypeVariables, GADTs, KindSignatures, TypeApplications, InstanceSigs #-}
{-# LANGUAGE DataKinds, EmptyCase, StandaloneDeriving, ConstraintKinds #-}
module Ranks where

import Control.Monad.ST
import Data.Functor.Identity
import Data.Kind (Type)
import Data.STRef

type Lens s a = forall f. Functor f => (a -> f a) -> s -> f s
type Printable a = (Show a, Eq a)
newtype Church = Church {fold :: forall a. (a -> a) -> a -> a}
data Stream a = forall s. Stream (s -> Maybe (a, s)) s
data Shown = forall a. Show a => Shown Bool a
data Never

-- infers counter :: Int
counter = runST $ do
  cell <- newSTRef (0 :: Int)
  modifySTRef cell (+ 1)
  readSTRef cell

atBoth :: (forall a. Show a => a -> String) -> String
atBoth f = f 'x' ++ f True

-- infers shownTwice :: [Char]
shownTwice = atBoth show ++ atBoth (\x -> show [x])

left :: Lens (a, b) a
left f (a, b) = fmap (\c -> (c, b)) (f a)

nest :: Lens a b -> Lens b c -> Lens a c
nest outer inner = outer . inner

set :: Lens s a -> a -> s -> s
set lens a = runIdentity . lens (const (Identity a))

-- infers successor :: Church -> Church
successor n = Church (\f -> f . fold n f)

-- infers elements :: Stream a -> [a]
elements (Stream next seed) = go seed where
  go state = case next state of
    Nothing -> []
    Just (x, later) -> x : go later

describe (Shown True x) = show x
describe (Shown _ y) = show [y]

data Term :: Type -> Type where
  Number :: Int -> Term Int
  IsZero :: Term Int -> Term Bool
  Choose :: Term Bool -> Term a -> Term a -> Term a
  Pair :: Term a -> Term b -> Term (a, b)
  Same :: Eq a => Term a -> Term a -> Term Bool
  Plus :: Term (Int -> Int)

deriving instance Show (Term a)

evaluate :: Term a -> a
evaluate (Number n) = n + 0
evaluate (IsZero t) = evaluate t == 0
evaluate (Choose c a b) = if evaluate c then evaluate a else evaluate b
evaluate (Pair a b) = (evaluate a, evaluate b)
evaluate (Same a b) = evaluate a == evaluate b
evaluate Plus = \n -> n + 1

data Nat = Z | S Nat

data Vector (n :: Nat) a where
  Nil :: Vector Z a
  Cons :: a -> Vector n a -> Vector (S n) a

pairs :: Vector n a -> Vector n b -> Vector n (a, b)
pairs Nil Nil = Nil
pairs (Cons a as) (Cons b bs) = Cons (a, b) (pairs as bs)

data Equal a b where Refl :: Equal a a

cast :: Equal a b -> [a] -> [b]
cast Refl xs = xs

transitive :: Equal a b -> Equal b c -> Equal a c
transitive Refl Refl = Refl

absurd :: Never -> a
absurd never = case never of {}

rotate :: forall a. Printable a => [a] -> [a]
rotate xs = rest ++ take 1 xs where
  rest :: [a]
  rest = drop 1 xs

-- infers parsed :: Int
parsed = read @Int "1" + fromIntegral @_ @Int (toInteger 2)

-- infers twice :: Int -> [a] -> ([a], Int)
twice (n :: Int) (xs :: [a]) = (xs ++ xs :: [a], n)

instance Functor Stream where
  fmap :: forall a b. (a -> b) -> Stream a -> Stream b
  fmap f (Stream next seed) = Stream (fmap change . next) seed where
    change :: (a, s) -> (b, s)
    change (x, state) = (f x, state)
