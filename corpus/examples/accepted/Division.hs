-- | The paper's first contracts: a divisor that cannot be zero, and a ghost parameter that carries a fact.
module Division where

{-@ good :: Nat -> Nat -> Int @-}
good :: Int -> Int -> Int
good x y = x `div` (y + 1)

{-@ check :: {holds:Bool | holds} -> a -> a @-}
check :: Bool -> a -> a
check True x = x
check False _ = error "a check failed"

-- | The third argument is never evaluated. Its type may be believed because callers must pass a value that ends.
{-@ baz :: x:Int -> y:Int -> {z:Int | x > y} -> Int @-}
baz :: Int -> Int -> Int -> Int
baz x y _ = check (x > y) 0
