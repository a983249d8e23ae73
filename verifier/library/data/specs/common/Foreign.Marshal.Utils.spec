module spec Foreign.Marshal.Utils where

new :: a -> IO {v:Ptr a | plen v = elementSize v}
with :: a -> ({v:Ptr a | plen v = elementSize v} -> IO b) -> IO b
copyBytes, moveBytes :: target:Ptr a -> source:Ptr a -> {n:Nat | n <= plen target && n <= plen source} -> IO ()
fillBytes :: p:Ptr a -> Word8 -> {n:Nat | n <= plen p} -> IO ()
