module spec GHC.Magic where

inline, noinline, lazy :: x:a -> {v:a | v = x}
