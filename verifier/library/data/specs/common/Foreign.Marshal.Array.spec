module spec Foreign.Marshal.Array where

mallocArray, callocArray :: n:Nat -> IO {v:Ptr a | plen v = n * elementSize v}
mallocArray0, callocArray0 :: n:Nat -> IO {v:Ptr a | plen v = (n + 1) * elementSize v}
reallocArray :: Ptr a -> n:Nat -> IO {v:Ptr a | plen v = n * elementSize v}
allocaArray :: n:Nat -> ({v:Ptr a | plen v = n * elementSize v} -> IO b) -> IO b
allocaArray0 :: n:Nat -> ({v:Ptr a | plen v = (n + 1) * elementSize v} -> IO b) -> IO b
newArray :: xs:[a] -> IO {v:Ptr a | plen v = len xs * elementSize v}
withArray :: xs:[a] -> ({v:Ptr a | plen v = len xs * elementSize v} -> IO b) -> IO b
withArrayLen :: xs:[a] -> ({n:Int | n = len xs} -> {v:Ptr a | plen v = len xs * elementSize v} -> IO b) -> IO b

advancePtr :: p:Ptr a -> n:Int -> {v:Ptr a | Advanced v p (n * elementSize p) && elementSize v = elementSize p}
peekArray :: n:Int -> {p:Ptr a | n * elementSize p <= plen p} -> IO {v:[a] | len v = NonNegative n}
pokeArray :: p:Ptr a -> {xs:[a] | len xs * elementSize p <= plen p} -> IO ()
pokeArray0 :: a -> p:Ptr a -> {xs:[a] | (len xs + 1) * elementSize p <= plen p} -> IO ()
copyArray, moveArray :: target:Ptr a -> source:Ptr a
  -> {n:Nat | n * elementSize target <= plen target && n * elementSize source <= plen source} -> IO ()
behaviour peekArray, peekArray0 : coerces
behaviour peekArray0, lengthArray0 : partial
