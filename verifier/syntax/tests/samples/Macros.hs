{-# LANGUAGE CPP #-}
module Macros where

#include "MachDeps.h"
#define TWICE(x) ((x) + (x))
# define FORCE(f) f a \
    | a `seq` False = undefined
#define JOIN(a,b) a/**/b
#define ALIAS TWICE

#if defined(TWICE) && (WORD_SIZE_IN_BITS >= 64 || !defined NOTHING) && MIN_VERSION_base(4,8,0)
wide = ALIAS(TWICE(1)) /* a comment
  of C */
#elif __GLASGOW_HASKELL__ < 700 ? 1 : 0x10 >> 2
wide = 0
#else
#error neither
#endif

#ifndef NOTHING
{-@ JOIN(ste,p) :: {v:Int | v > TWICE(2)} -> Int @-}
FORCE(step)
step x' = length (__FILE__ ++ "TWICE") + __LINE__
#endif
#undef TWICE
