module spec Foreign.ForeignPtr.Imp where

newForeignPtr :: _ -> p:Ptr a -> IO {v:ForeignPtr a | fplen v = plen p}
mallocForeignPtrArray :: n:Nat -> IO {v:ForeignPtr a | fplen v = n * elementSize v}
mallocForeignPtrArray0 :: n:Nat -> IO {v:ForeignPtr a | fplen v = (n + 1) * elementSize v}
