module spec GHC.Enum where

use enum $TYPE=Int
use enum $TYPE=Integer
use enum $TYPE=Char
use enum $TYPE=Word
use enum $TYPE=Word8
use enum $TYPE=Word16
use enum $TYPE=Word32
use enum $TYPE=Word64
use enum $TYPE=Int32
use enum $TYPE=Int64
-- With no step, the list may never end.
enumFromThenTo :: first:a -> {second:a | second /= first} -> a -> [a]
behaviour enumFrom, enumFromThen : infinite

fromEnum :: x:Int -> {v:Int | v = x}
fromEnum :: x:Char -> {v:Int | v = x && 0 <= v && v <= 1114111}
fromEnum :: x:Word8 -> {v:Int | v = x}
fromEnum :: x:Word16 -> {v:Int | v = x}
fromEnum :: x:Bool -> {v:Int | v = (if x then 1 else 0)}
fromEnum :: x:{v:Word | v <= 9223372036854775807} -> {v:Int | v = x}
fromEnum :: x:{v:Word64 | v <= 9223372036854775807} -> {v:Int | v = x}
fromEnum :: x:{v:Natural | v <= 9223372036854775807} -> {v:Int | v = x}
toEnum :: n:Int -> {v:Int | v = n}
toEnum :: n:Int -> {v:Integer | v = n}
toEnum :: n:{v:Int | 0 <= v && v <= 1114111} -> {v:Char | v = n}
toEnum :: n:{v:Int | 0 <= v && v <= 255} -> {v:Word8 | v = n}
toEnum :: n:{v:Int | 0 <= v && v <= 1} -> {v:Bool | v <=> n = 1}
behaviour toEnum : partial

use bounded $TYPE=Int $LEAST=-9223372036854775808 $GREATEST=9223372036854775807
use bounded $TYPE=Int8 $LEAST=-128 $GREATEST=127
use bounded $TYPE=Int16 $LEAST=-32768 $GREATEST=32767
use bounded $TYPE=Int32 $LEAST=-2147483648 $GREATEST=2147483647
use bounded $TYPE=Int64 $LEAST=-9223372036854775808 $GREATEST=9223372036854775807
use bounded $TYPE=Word $LEAST=0 $GREATEST=18446744073709551615
use bounded $TYPE=Word8 $LEAST=0 $GREATEST=255
use bounded $TYPE=Word16 $LEAST=0 $GREATEST=65535
use bounded $TYPE=Word32 $LEAST=0 $GREATEST=4294967295
use bounded $TYPE=Word64 $LEAST=0 $GREATEST=18446744073709551615
use bounded $TYPE=Char $LEAST=0 $GREATEST=1114111

fromEnumError, toEnumError, succError, predError :: {v:String | false} -> _

behaviour succ, pred, enumFrom, enumFromThen, enumFromTo, enumFromThenTo : calls toEnum fromEnum
