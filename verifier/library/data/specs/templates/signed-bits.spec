-- For the types whose arithmetic is taken not to wrap.
use bits $TYPE=$TYPE
shiftL, unsafeShiftL :: x:$TYPE -> n:Nat
  -> {v:$TYPE | (n = 0 => v = x) && (n = 1 => v = 2 * x) && (n = 2 => v = 4 * x) && (n = 3 => v = 8 * x)
      && (n = 4 => v = 16 * x) && (n = 8 => v = 256 * x)}
complement :: x:$TYPE -> {v:$TYPE | v = 0 - x - 1}
