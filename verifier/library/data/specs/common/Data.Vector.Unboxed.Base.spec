module spec Data.Vector.Unboxed.Base where

invariant {v:Vector a | vlen v >= 0}
invariant {v:MVector s a | mvlen v >= 0}
data variance Vector covariant
