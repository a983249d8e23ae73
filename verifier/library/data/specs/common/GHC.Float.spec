module spec GHC.Float where

behaviour floatRadix, floatDigits, floatRange, isIEEE : ignores 1
floatToDigits :: {base:Integer | base > 1} -> {x:a | x >= 0} -> _

behaviour (**) : calls (*) exp log
behaviour logBase : calls (/) log
behaviour sqrt : calls (**) fromRational
behaviour tan : calls (/) sin cos
behaviour tanh : calls (/) sinh cosh
