-- | A ghost argument that does not end is no evidence.
module DivergentGhost where

{-@ baz :: x:Int -> y:Int -> {z:Int | x > y} -> Int @-}
baz :: Int -> Int -> Int -> Int
baz x y _ = if x > y then 0 else error "x is not above y"

{-@ lazy anything @-}
{-@ anything :: Int -> {v:Int | false} @-}
anything :: Int -> Int
anything n = anything n

forged :: Int
forged = baz 0 1 (anything 0)
