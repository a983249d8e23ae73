module spec GHC.Prim where

-- The bytes that may be read from an address on.
measure addrLen :: Addr# -> Int

ord# :: c:Char# -> {v:Int# | v = c}
chr# :: n:Int# -> {v:Char# | v = n}
int2Word# :: n:Int# -> {v:Word# | n >= 0 => v = n}
word2Int# :: n:Word# -> {v:Int# | n <= 9223372036854775807 => v = n}
narrow8Word# :: n:Word# -> {v:Word# | v = n mod 256}
narrow16Word# :: n:Word# -> {v:Word# | v = n mod 65536}
narrow32Word# :: n:Word# -> {v:Word# | v = n mod 4294967296}
behaviour coerce, tagToEnum#, addrToAny# : coerces
behaviour raise# : throws
behaviour index*, read*, write*, copy*, clone*, cas*, fetch*, freeze*, thaw*, setByteArray#, tagToEnum# : partial
