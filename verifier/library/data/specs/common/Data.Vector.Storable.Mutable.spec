module spec Data.Vector.Storable.Mutable where

invariant {v:MVector s a | mvlen v >= 0}

use mutable-vector
behaviour unsafeCast, unsafeFromForeignPtr, unsafeFromForeignPtr0 : coerces
behaviour unsafeFromForeignPtr, unsafeFromForeignPtr0 : partial
