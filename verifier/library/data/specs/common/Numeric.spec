module spec Numeric where

showInt, showHex, showOct :: {n:a | n >= 0} -> _
showIntAtBase :: base:{v:a | v > 1} -> ({digit:Int | 0 <= digit && digit < base} -> Char) -> {n:a | n >= 0} -> _
