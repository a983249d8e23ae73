-- A power of a number nearer to zero than 1 may underflow to zero.
(^) :: x:$TYPE -> n:{v:b | v >= 0}
  -> {v:$TYPE | (n = 0 => v = 1) && (n = 1 => v = x) && (x = 0 && n > 0 => v = 0) && (x >= 0 => v >= 0)
      && (x >= 1 => v >= 1) && (x <= -1 => v /= 0)}
