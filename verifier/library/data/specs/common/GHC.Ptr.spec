module spec GHC.Ptr where

-- The bytes of a pointer's block from the pointer on, and before it. Both are 0 outside a block.
measure plen :: Ptr a -> Int
measure poffset :: Ptr a -> Int
-- The same for all pointers into one block.
measure pbase :: Ptr a -> Int
measure isNullPtr :: Ptr a -> Bool
measure deref :: Ptr a -> a
invariant {v:Ptr a | plen v >= 0 && poffset v >= 0}

type PtrV a = {v:Ptr a | plen v >= 0}
type PtrN a N = {v:Ptr a | plen v = N && plen v >= 0}
predicate PValid P N = 0 <= N && N < plen P
predicate Advanced V P Bytes = (0 - poffset P <= Bytes && Bytes <= plen P)
  => (pbase V = pbase P && plen V = plen P - Bytes && poffset V = poffset P + Bytes)

nullPtr :: {v:Ptr a | isNullPtr v && plen v = 0}
castPtr :: p:Ptr a -> {v:Ptr b | pbase v = pbase p && plen v = plen p && poffset v = poffset p}
plusPtr :: p:Ptr a -> bytes:Int -> {v:Ptr b | Advanced v p bytes}
minusPtr :: p:Ptr a -> q:Ptr b -> {v:Int | pbase p = pbase q => v = plen q - plen p}
alignPtr :: Ptr a -> {alignment:Int | alignment /= 0} -> Ptr a
