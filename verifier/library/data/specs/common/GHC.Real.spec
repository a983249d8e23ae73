module spec GHC.Real where

use integer $TYPE=Int
use integer $TYPE=Integer
use floating $TYPE=Double
use floating $TYPE=Float
(^) :: a -> {n:b | n >= 0} -> a
(^^) :: x:a -> {n:b | n >= 0 || x /= 0} -> a
(%), reduce :: a -> {divisor:a | divisor /= 0} -> Ratio a
behaviour divZeroError, overflowError, underflowError, ratioZeroDenominatorError : throws
behaviour numericEnumFrom, numericEnumFromThen, numericEnumFromThenTo : infinite
behaviour integralEnumFromThen, integralEnumFromThenTo : infinite

behaviour quot, rem : calls quotRem
behaviour div, mod : calls divMod
behaviour recip : calls (/) fromInteger
behaviour (/) : calls recip (*)
behaviour fromIntegral : calls toInteger fromInteger
behaviour realToFrac : calls toRational fromRational
behaviour divMod : calls quotRem (+) (-) (==) fromInteger negate signum
behaviour truncate : calls properFraction
