-- | A natural number may be zero.
module BadDivision where

{-@ bad :: Nat -> Nat -> Int @-}
bad :: Int -> Int -> Int
bad x y = x `div` y
