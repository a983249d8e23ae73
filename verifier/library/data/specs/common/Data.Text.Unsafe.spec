module spec Data.Text.Unsafe where

unsafeHead :: {s:_ | tlen s > 0} -> _
unsafeTail :: s:{v:_ | tlen v > 0} -> {v:_ | tlen v = tlen s - 1}
behaviour iter, iter_, reverseIter, reverseIter_, takeWord16, dropWord16 : partial
