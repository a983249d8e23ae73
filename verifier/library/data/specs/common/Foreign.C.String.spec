module spec Foreign.C.String where

type CStringLen = (Ptr CChar, Nat)<{\p n -> n <= plen p}>
type CStringLenN N = (Ptr CChar, {n:Nat | n = N})<{\p n -> n <= plen p}>
expression cStringLen S = snd S

newCString, newCAString :: String -> IO {v:Ptr CChar | plen v > 0}
withCString, withCAString :: String -> ({v:Ptr CChar | plen v > 0} -> IO a) -> IO a
newCStringLen, newCAStringLen :: String -> IO CStringLen
withCStringLen, withCAStringLen :: String -> (CStringLen -> IO a) -> IO a
peekCStringLen, peekCAStringLen :: CStringLen -> IO String
-- No refinement says that a terminating zero is there.
behaviour peekCString, peekCAString, peekCWString, peekCWStringLen : partial
