module spec GHC.ForeignPtr where

measure fplen :: ForeignPtr a -> Int
invariant {v:ForeignPtr a | fplen v >= 0}

type ForeignPtrV a = {v:ForeignPtr a | fplen v >= 0}
type ForeignPtrN a N = {v:ForeignPtr a | fplen v = N && fplen v >= 0}

mallocForeignPtrBytes, mallocPlainForeignPtrBytes :: n:Nat -> IO {v:ForeignPtr a | fplen v = n}
mallocForeignPtrAlignedBytes, mallocPlainForeignPtrAlignedBytes :: n:Nat -> Int -> IO {v:ForeignPtr a | fplen v = n}
mallocForeignPtr, mallocPlainForeignPtr :: IO {v:ForeignPtr a | fplen v = elementSize v}
newForeignPtr_ :: p:Ptr a -> IO {v:ForeignPtr a | fplen v = plen p}
newConcForeignPtr :: p:Ptr a -> _ -> IO {v:ForeignPtr a | fplen v = plen p}
castForeignPtr :: p:ForeignPtr a -> {v:ForeignPtr b | fplen v = fplen p}
plusForeignPtr :: p:ForeignPtr a -> n:Int -> {v:ForeignPtr b | (0 <= n && n <= fplen p) => fplen v = fplen p - n}
unsafeForeignPtrToPtr :: p:ForeignPtr a -> {v:Ptr a | plen v = fplen p}
withForeignPtr, unsafeWithForeignPtr :: p:ForeignPtr a
  -> ({v:Ptr a | plen v = fplen p && elementSize v = elementSize p} -> IO b) -> IO b
