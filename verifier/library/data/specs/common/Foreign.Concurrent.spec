module spec Foreign.Concurrent where

newForeignPtr :: p:Ptr a -> _ -> IO {v:ForeignPtr a | fplen v = plen p}
