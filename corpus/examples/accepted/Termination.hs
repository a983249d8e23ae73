-- | The paper's four ways to prove termination: by a value, a lexicographic order, a measure and a witness.
module Termination where

import Prelude hiding (map)

{-@ fib :: Nat -> Int @-}
fib :: Int -> Int
fib 0 = 1
fib 1 = 1
fib n = fib (n - 1) + fib (n - 2)

{-@ ack :: m:Nat -> n:Nat -> Nat / [m, n] @-}
ack :: Int -> Int -> Int
ack m n
  | m == 0 = n + 1
  | n == 0 = ack (m - 1) 1
  | otherwise = ack (m - 1) (ack m (n - 1))

{-@ map :: (a -> b) -> xs:[a] -> {v:[b] | len v = len xs} @-}
map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

{-@ merge :: Ord a => d:Nat -> xs:[a] -> {ys:[a] | d = len xs + len ys} -> {v:[a] | len v = d} @-}
merge :: Ord a => Int -> [a] -> [a] -> [a]
merge _ [] ys = ys
merge _ xs [] = xs
merge _ (x : xs) (y : ys)
  | x < y = x : merge shorter xs (y : ys)
  | otherwise = y : merge shorter (x : xs) ys
  where
    shorter = length xs + length ys + 1
