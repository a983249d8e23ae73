sqrt, log, asin, acos, acosh, atanh, exp, sin, cos :: $TYPE -> $TYPE
logBase, (**) :: $TYPE -> $TYPE -> $TYPE
