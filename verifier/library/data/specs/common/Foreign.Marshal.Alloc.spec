module spec Foreign.Marshal.Alloc where

malloc, calloc :: IO {v:Ptr a | plen v = elementSize v}
mallocBytes, callocBytes :: n:Nat -> IO {v:Ptr a | plen v = n}
realloc :: Ptr a -> IO {v:Ptr b | plen v = elementSize v}
reallocBytes :: Ptr a -> n:Nat -> IO {v:Ptr a | plen v = n}
alloca :: ({v:Ptr a | plen v = elementSize v} -> IO b) -> IO b
allocaBytes :: n:Nat -> ({v:Ptr a | plen v = n} -> IO b) -> IO b
allocaBytesAligned :: n:Nat -> Int -> ({v:Ptr a | plen v = n} -> IO b) -> IO b
