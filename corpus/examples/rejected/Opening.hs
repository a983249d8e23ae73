-- | The paper's opening example. It diverges when eager, and divides by zero when lazy: @foo 0@ does not end.
module Opening where

{-@ foo :: n:Nat -> {v:Nat | v < n} @-}
foo :: Int -> Int
foo n = if n > 0 then n - 1 else foo n

{-@ bar :: {z:Int | z > 0} -> Int -> Int @-}
bar :: Int -> Int -> Int
bar z _ = 2014 `div` z

opening :: Int
opening = let (a, b) = (0, foo 0) in bar a b
