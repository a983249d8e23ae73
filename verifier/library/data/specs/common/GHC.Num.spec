module spec GHC.Num where

subtract :: x:Int -> y:Int -> {v:Int | v = y - x}
subtract :: x:Integer -> y:Integer -> {v:Integer | v = y - x}
behaviour (-) : calls (+) negate
behaviour negate : calls (-) fromInteger
behaviour subtract : calls (-)
