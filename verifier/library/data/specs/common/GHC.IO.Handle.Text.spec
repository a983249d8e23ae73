module spec GHC.IO.Handle.Text where

hGetBuf, hGetBufSome, hGetBufNonBlocking :: Handle -> p:Ptr a -> n:{v:Nat | v <= plen p} -> IO {v:Nat | v <= n}
hPutBuf :: Handle -> p:Ptr a -> {n:Nat | n <= plen p} -> IO ()
hPutBufNonBlocking :: Handle -> p:Ptr a -> n:{v:Nat | v <= plen p} -> IO {v:Nat | v <= n}
