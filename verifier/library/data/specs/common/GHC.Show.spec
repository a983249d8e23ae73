module spec GHC.Show where

show :: Int -> {v:String | len v > 0}
show :: Integer -> {v:String | len v > 0}
intToDigit :: n:{v:Int | 0 <= v && v <= 15} -> {v:Char | v = n + (if n < 10 then 48 else 87)}
showChar :: Char -> rest:String -> {v:String | len v = len rest + 1}
showString :: s:String -> rest:String -> {v:String | len v = len s + len rest}

behaviour showsPrec : calls show
behaviour show, showList, shows : calls showsPrec
