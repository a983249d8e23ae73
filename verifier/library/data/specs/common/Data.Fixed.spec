module spec Data.Fixed where

div', mod', divMod' :: a -> {divisor:a | divisor /= 0} -> _
