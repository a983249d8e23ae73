(.&.) :: x:$TYPE -> y:$TYPE
  -> {v:$TYPE | (x >= 0 => (0 <= v && v <= x)) && (y >= 0 => (0 <= v && v <= y)) && (y = 1 => v = x mod 2)}
(.|.) :: x:$TYPE -> y:$TYPE -> {v:$TYPE | (x >= 0 && y >= 0) => (x <= v && y <= v && v <= x + y)}
xor :: x:$TYPE -> y:$TYPE -> {v:$TYPE | (v = 0 <=> x = y) && ((x >= 0 && y >= 0) => (0 <= v && v <= x + y))}
shiftR :: x:$TYPE -> n:Nat
  -> {v:$TYPE | (x >= 0 => (0 <= v && v <= x)) && (x >= 0 && n > 0 => 2 * v <= x) && (n = 0 => v = x)
      && (n = 1 => (2 * v <= x && x < 2 * v + 2)) && (n = 2 => (4 * v <= x && x < 4 * v + 4))
      && (n = 3 => (8 * v <= x && x < 8 * v + 8)) && (n = 4 => (16 * v <= x && x < 16 * v + 16))
      && (n = 8 => (256 * v <= x && x < 256 * v + 256))}
unsafeShiftR :: x:$TYPE -> n:Nat
  -> {v:$TYPE | (x >= 0 => (0 <= v && v <= x)) && (n = 1 => (2 * v <= x && x < 2 * v + 2))}
