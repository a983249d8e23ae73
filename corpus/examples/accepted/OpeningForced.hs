-- | The paper's opening example, made eager: once @b@ is forced, the call of @bar@ really is dead code.
module OpeningForced where

{-@ lazy foo @-}
{-@ foo :: n:Nat -> {v:Nat | v < n} @-}
foo :: Int -> Int
foo n = if n > 0 then n - 1 else foo n

{-@ bar :: {z:Int | z > 0} -> Int -> Int @-}
bar :: Int -> Int -> Int
bar z _ = 2014 `div` z

opening :: Int
opening = let b = foo 0 in b `seq` bar 0 b
