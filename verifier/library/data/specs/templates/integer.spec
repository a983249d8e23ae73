(^) :: x:$TYPE -> n:{v:b | v >= 0}
  -> {v:$TYPE | (n = 0 => v = 1) && (n = 1 => v = x) && (v = 0 <=> (x = 0 && n > 0)) && (x >= 0 => v >= 0)
      && (x > 0 && n > 0 => v >= x) && (x > 1 => v > n)}
gcd :: x:$TYPE -> y:$TYPE
  -> {v:$TYPE | v >= 0 && (v = 0 <=> (x = 0 && y = 0)) && (x > 0 => v <= x) && (y > 0 => v <= y)}
lcm :: x:$TYPE -> y:$TYPE -> {v:$TYPE | v >= 0 && (v = 0 <=> (x = 0 || y = 0))}
denominator :: Ratio $TYPE -> {v:$TYPE | v >= 0}
