module spec Foreign.Storable where

-- The `sizeOf` what a pointer or a foreign pointer points to.
measure elementSize :: pointer a -> Int
invariant {v:Ptr a | elementSize v >= 0}

use storable $TYPE=Word8 $BYTES=1
use storable $TYPE=Word16 $BYTES=2
use storable $TYPE=Word32 $BYTES=4
use storable $TYPE=Word64 $BYTES=8
use storable $TYPE=Word $BYTES=8
use storable $TYPE=Int8 $BYTES=1
use storable $TYPE=Int16 $BYTES=2
use storable $TYPE=Int32 $BYTES=4
use storable $TYPE=Int64 $BYTES=8
use storable $TYPE=Int $BYTES=8
use storable $TYPE=Char $BYTES=4
use storable $TYPE=Float $BYTES=4
use storable $TYPE=Double $BYTES=8
use storable $TYPE=CChar $BYTES=1
use storable $TYPE=CUChar $BYTES=1
use storable $TYPE=CInt $BYTES=4
use storable $TYPE=CUInt $BYTES=4
use storable $TYPE=CSize $BYTES=8

peek :: {p:Ptr a | elementSize p <= plen p} -> IO a
poke :: {p:Ptr a | elementSize p <= plen p} -> a -> IO ()
peekElemOff :: p:Ptr a -> {i:Int | 0 <= i && (i + 1) * elementSize p <= plen p} -> IO a
pokeElemOff :: p:Ptr a -> {i:Int | 0 <= i && (i + 1) * elementSize p <= plen p} -> a -> IO ()
-- Nothing in the arguments has the size of the result.
peekByteOff :: Ptr b -> {i:Int | false} -> IO a
pokeByteOff :: Ptr b -> {i:Int | false} -> a -> IO ()

behaviour sizeOf, alignment : ignores 1
behaviour peek, peekElemOff, peekByteOff : coerces
behaviour peek : calls peekElemOff
behaviour peekElemOff : calls peekByteOff sizeOf
behaviour peekByteOff : calls peek
behaviour poke : calls pokeElemOff
behaviour pokeElemOff : calls pokeByteOff sizeOf
behaviour pokeByteOff : calls poke
