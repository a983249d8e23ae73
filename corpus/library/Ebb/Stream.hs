-- | Endless streams. Their producers are marked @lazy@, so nothing is believed of them until it is forced.
module Ebb.Stream where

import Prelude hiding (drop, filter, head, iterate, map, repeat, tail, take, zipWith)

infixr 5 :>

data Stream a = a :> Stream a

head :: Stream a -> a
head (x :> _) = x

tail :: Stream a -> Stream a
tail (_ :> xs) = xs

-- * Producers

{-@ lazy repeat @-}
repeat :: a -> Stream a
repeat x = x :> repeat x

{-@ lazy iterate @-}
iterate :: (a -> a) -> a -> Stream a
iterate step x = x :> iterate step (step x)

{-@ lazy unfold @-}
unfold :: (s -> (a, s)) -> s -> Stream a
unfold step seed = case step seed of (x, next) -> x :> unfold step next

{-@ lazy from @-}
{-@ from :: n:Int -> Stream {v:Int | v >= n} @-}
from :: Int -> Stream Int
from n = n :> from (n + 1)

{-@ lazy fibonacciFrom @-}
{-@ fibonacciFrom :: Nat -> Nat -> Stream Nat @-}
fibonacciFrom :: Int -> Int -> Stream Int
fibonacciFrom a b = a :> fibonacciFrom b (a + b)

-- | Pseudo-random numbers below a limit, from a linear congruential generator.
{-@ lazy randoms @-}
{-@ randoms :: limit:{Int | limit > 0} -> Int -> Stream {v:Nat | v < limit} @-}
randoms :: Int -> Int -> Stream Int
randoms limit seed = next `mod` limit :> randoms limit next
  where
    next = (48271 * seed) `mod` 2147483647

-- * Transformers

{-@ lazy map @-}
map :: (a -> b) -> Stream a -> Stream b
map f (x :> xs) = f x :> map f xs

{-@ lazy zipWith @-}
zipWith :: (a -> b -> c) -> Stream a -> Stream b -> Stream c
zipWith f (x :> xs) (y :> ys) = f x y :> zipWith f xs ys

-- | Unlike the others, this may never yield an element.
{-@ lazy filter @-}
filter :: (a -> Bool) -> Stream a -> Stream a
filter keep (x :> xs)
  | keep x = x :> filter keep xs
  | otherwise = filter keep xs

{-@ lazy interleave @-}
interleave :: Stream a -> Stream a -> Stream a
interleave (x :> xs) ys = x :> interleave ys xs

-- * Consumers, which end because a number falls and not because the stream does

{-@ take :: n:Nat -> Stream a -> {v:[a] | len v = n} @-}
take :: Int -> Stream a -> [a]
take 0 _ = []
take n (x :> xs) = x : take (n - 1) xs

{-@ drop :: Nat -> Stream a -> Stream a @-}
drop :: Int -> Stream a -> Stream a
drop 0 xs = xs
drop n (_ :> xs) = drop (n - 1) xs

{-@ fibonacci :: Nat -> Int @-}
fibonacci :: Int -> Int
fibonacci n = head (drop n (fibonacciFrom 0 1))

{-@ squares :: Nat -> [Int] @-}
squares :: Int -> [Int]
squares n = take n (map (\x -> x * x) (from 0))

-- | The match on the literal forces the number, so its bounds may be believed.
{-@ pick :: {xs:[a] | len xs > 0} -> Int -> a @-}
pick :: [a] -> Int -> a
pick choices seed = case randoms (length choices) seed of
  0 :> _ -> choices !! 0
  i :> _ -> choices !! i
