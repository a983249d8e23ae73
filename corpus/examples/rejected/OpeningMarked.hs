-- | The opening example with @foo@ marked as it should be. Nothing forces @b@, so its false type proves nothing.
module OpeningMarked where

{-@ lazy foo @-}
{-@ foo :: n:Nat -> {v:Nat | v < n} @-}
foo :: Int -> Int
foo n = if n > 0 then n - 1 else foo n

{-@ bar :: {z:Int | z > 0} -> Int -> Int @-}
bar :: Int -> Int -> Int
bar z _ = 2014 `div` z

opening :: Int
opening = let (a, b) = (0, foo 0) in bar a b
