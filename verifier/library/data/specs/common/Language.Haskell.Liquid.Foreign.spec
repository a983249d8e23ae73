module spec Language.Haskell.Liquid.Foreign where

intCSize :: n:{v:Int | v >= 0} -> {v:CSize | v = n}
cSizeInt :: n:CSize -> {v:Int | n <= 9223372036854775807 => v = n}
mkPtr :: address:Addr# -> {v:Ptr a | plen v = addrLen address}
isNullPtr :: p:Ptr a -> {v:Bool | v <=> isNullPtr p}
pLen :: p:Ptr a -> {v:Int | v = plen p}
fpLen :: p:ForeignPtr a -> {v:Int | v = fplen p}
deref :: p:Ptr a -> {v:a | v = deref p}
eqPtr :: p:Ptr a -> q:{v:Ptr a | pbase v = pbase p && plen v <= plen p} -> {v:Bool | v <=> plen p = plen q}
behaviour deref : coerces
