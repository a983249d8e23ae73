module spec Language.Haskell.Liquid.Prelude where

plus :: x:Int -> y:Int -> {v:Int | v = x + y}
minus :: x:Int -> y:Int -> {v:Int | v = x - y}
eq :: x:Int -> y:Int -> {v:Bool | v <=> x = y}
neq :: x:Int -> y:Int -> {v:Bool | v <=> x /= y}
lt :: x:Int -> y:Int -> {v:Bool | v <=> x < y}
leq :: x:Int -> y:Int -> {v:Bool | v <=> x <= y}
gt :: x:Int -> y:Int -> {v:Bool | v <=> x > y}
geq :: x:Int -> y:Int -> {v:Bool | v <=> x >= y}
isEven :: n:Int -> {v:Bool | v <=> n mod 2 = 0}
isOdd :: n:Int -> {v:Bool | v <=> n mod 2 = 1}
safeZipWith :: (a -> b -> c) -> xs:[a] -> {ys:[b] | len ys = len xs} -> {v:[c] | len v = len xs}

liquidAssert :: {holds:Bool | holds} -> x:a -> {v:a | v = x}
liquidAssertB :: {holds:Bool | holds} -> {v:Bool | v}
liquidError :: {message:String | false} -> a
crash :: {holds:Bool | holds} -> a
liquidAssume :: holds:Bool -> x:a -> {v:a | holds && v = x}
behaviour liquidAssume, crash : partial
