module spec Data.ByteString.Unsafe where

unsafeHead, unsafeLast :: {s:_ | bslen s > 0} -> _
unsafeTail, unsafeInit :: s:{v:_ | bslen v > 0} -> {v:_ | bslen v = bslen s - 1}
unsafeIndex :: s:_ -> {i:Int | 0 <= i && i < bslen s} -> _
use slices $SIZE=bslen
unsafeUseAsCString :: s:_ -> ({p:_ | plen p >= bslen s} -> _) -> _
unsafePackCStringLen, unsafePackMallocCStringLen :: source:CStringLen -> IO {v:_ | bslen v = snd source}
behaviour unsafePackAddressLen, unsafePackCString, unsafePackCStringFinalizer, unsafePackMallocCString : partial
