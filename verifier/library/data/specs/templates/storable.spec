invariant {v:Ptr $TYPE | elementSize v = $BYTES}
invariant {v:ForeignPtr $TYPE | elementSize v = $BYTES}
sizeOf :: $TYPE -> {v:Int | v = $BYTES}
peek :: {p:Ptr $TYPE | $BYTES <= plen p} -> IO $TYPE
poke :: {p:Ptr $TYPE | $BYTES <= plen p} -> $TYPE -> IO ()
peekElemOff :: p:Ptr $TYPE -> {i:Int | 0 <= i && $BYTES * (i + 1) <= plen p} -> IO $TYPE
pokeElemOff :: p:Ptr $TYPE -> {i:Int | 0 <= i && $BYTES * (i + 1) <= plen p} -> $TYPE -> IO ()
peekByteOff :: p:Ptr b -> {i:Int | 0 <= i && i + $BYTES <= plen p} -> IO $TYPE
pokeByteOff :: p:Ptr b -> {i:Int | 0 <= i && i + $BYTES <= plen p} -> $TYPE -> IO ()
