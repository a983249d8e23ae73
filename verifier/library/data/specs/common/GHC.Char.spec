module spec GHC.Char where

chr :: n:{v:Int | 0 <= v && v <= 1114111} -> {v:Char | v = n}
