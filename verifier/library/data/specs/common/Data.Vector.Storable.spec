module spec Data.Vector.Storable where

invariant {v:Vector a | vlen v >= 0}

use vector $VECTOR=Vector
behaviour unsafeCast, unsafeFromForeignPtr, unsafeFromForeignPtr0 : coerces
behaviour unsafeFromForeignPtr, unsafeFromForeignPtr0 : partial
