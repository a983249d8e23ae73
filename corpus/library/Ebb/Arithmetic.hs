-- | Whole-number arithmetic: no division by zero, and results within stated bounds.
module Ebb.Arithmetic where

import Prelude hiding (gcd, lcm)

{-@ type Positive = {v:Int | v > 0} @-}
{-@ type Below N = {v:Nat | v < N} @-}
{-@ type Base = {v:Int | v >= 2} @-}

{-@ magnitude :: n:Int -> {v:Nat | v = n || v = 0 - n} @-}
magnitude :: Int -> Int
magnitude n = if n < 0 then negate n else n

{-@ clamp :: lo:Int -> hi:{Int | lo <= hi} -> n:Int
          -> {v:Int | lo <= v && v <= hi && (lo <= n && n <= hi => v = n)} @-}
clamp :: Int -> Int -> Int -> Int
clamp lo hi n = max lo (min hi n)

{-@ gcd :: a:Nat -> b:Nat -> {v:Nat | a > 0 || b > 0 => v > 0} / [b] @-}
gcd :: Int -> Int -> Int
gcd a 0 = a
gcd a b = gcd b (a `mod` b)

{-@ lcm :: Positive -> Positive -> Int @-}
lcm :: Int -> Int -> Int
lcm a b = a `div` gcd a b * b

-- | Euclid's own way, in which either number may fall.
{-@ gcdBySubtraction :: a:Positive -> b:Positive -> {v:Positive | v <= a && v <= b} / [a + b] @-}
gcdBySubtraction :: Int -> Int -> Int
gcdBySubtraction a b
  | a > b = gcdBySubtraction (a - b) b
  | b > a = gcdBySubtraction a (b - a)
  | otherwise = a

{-@ powerMod :: Int -> e:Nat -> m:Positive -> Below m / [e] @-}
powerMod :: Int -> Int -> Int -> Int
powerMod base e m
  | e == 0 = 1 `mod` m
  | even e = squared
  | otherwise = (base * squared) `mod` m
  where
    squared = powerMod ((base * base) `mod` m) (e `div` 2) m

{-@ log2 :: n:Positive -> Below n @-}
log2 :: Int -> Int
log2 1 = 0
log2 n = 1 + log2 (n `div` 2)

{-@ squareRoot :: n:Nat -> {v:Nat | v <= n} @-}
squareRoot :: Int -> Int
squareRoot n = bisect (\guess -> guess * guess <= n) 0 (n + 1)

-- | The last number from @lo@ on, and below @hi@, that passes a test which holds up to some point.
{-@ bisect :: (Int -> Bool) -> lo:Int -> hi:{Int | lo < hi} -> {v:Int | lo <= v && v < hi} / [hi - lo] @-}
bisect :: (Int -> Bool) -> Int -> Int -> Int
bisect passes lo hi
  | hi - lo == 1 = lo
  | passes middle = bisect passes middle hi
  | otherwise = bisect passes lo middle
  where
    middle = (lo + hi) `div` 2

-- | The decimal digits, the least significant first.
{-@ digits :: Nat -> {v:[Below 10] | len v > 0} @-}
digits :: Int -> [Int]
digits n
  | n < 10 = [n]
  | otherwise = n `mod` 10 : digits (n `div` 10)

{-@ fromDigits :: [Below 10] -> Nat @-}
fromDigits :: [Int] -> Int
fromDigits [] = 0
fromDigits (d : ds) = d + 10 * fromDigits ds

-- | Adds long numbers, digit by digit.
{-@ addDigits :: Below 2 -> xs:[Below 10] -> ys:[Below 10]
              -> {v:[Below 10] | len v >= len xs && len v >= len ys} / [len xs + len ys] @-}
addDigits :: Int -> [Int] -> [Int] -> [Int]
addDigits carry [] [] = if carry == 0 then [] else [carry]
addDigits carry (x : xs) [] = (carry + x) `mod` 10 : addDigits ((carry + x) `div` 10) xs []
addDigits carry [] (y : ys) = (carry + y) `mod` 10 : addDigits ((carry + y) `div` 10) [] ys
addDigits carry (x : xs) (y : ys) = (carry + x + y) `mod` 10 : addDigits ((carry + x + y) `div` 10) xs ys

{-@ leastFactor :: n:Base -> {v:Base | v <= n} @-}
leastFactor :: Int -> Int
leastFactor n = tryFrom (n - 2) n 2

-- | The first parameter is a witness.
{-@ tryFrom :: left:Nat -> n:Base -> {d:Base | d + left = n} -> {v:Base | v <= n} @-}
tryFrom :: Int -> Int -> Int -> Int
tryFrom left n d
  | d >= n || d * d > n = n
  | n `mod` d == 0 = d
  | otherwise = tryFrom (left - 1) n (d + 1)

isPrime :: Int -> Bool
isPrime n = n >= 2 && leastFactor n == n

{-@ choose :: n:Nat -> {k:Nat | k <= n} -> Positive @-}
choose :: Int -> Int -> Int
choose n k
  | k == 0 || k == n = 1
  | otherwise = choose (n - 1) (k - 1) + choose (n - 1) k

-- * Fractions

{-@ data Fraction = Fraction { numerator :: Int, denominator :: Positive } @-}
data Fraction = Fraction { numerator :: Int, denominator :: Int }

{-@ fraction :: Int -> {d:Int | d /= 0} -> Fraction @-}
fraction :: Int -> Int -> Fraction
fraction n d
  | d < 0 = Fraction (negate n) (negate d)
  | otherwise = Fraction n d

{-@ reciprocal :: {f:Fraction | numerator f /= 0} -> Fraction @-}
reciprocal :: Fraction -> Fraction
reciprocal (Fraction n d) = fraction d n

{-@ continuedFraction :: f:Fraction -> {v:[Int] | len v > 0} / [denominator f] @-}
continuedFraction :: Fraction -> [Int]
continuedFraction (Fraction n d)
  | left == 0 = [n `div` d]
  | otherwise = n `div` d : continuedFraction (Fraction d left)
  where
    left = n `mod` d

-- * An open problem

-- | Nobody knows whether this ends for every start.
{-@ lazy collatzSteps @-}
{-@ collatzSteps :: Positive -> Nat @-}
collatzSteps :: Int -> Int
collatzSteps n
  | n == 1 = 0
  | even n = 1 + collatzSteps (n `div` 2)
  | otherwise = 1 + collatzSteps (3 * n + 1)
