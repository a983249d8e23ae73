module spec GHC.Ix where

-- What `inRange` says at an index type that has no signatures of its own.
measure inIxRange :: i -> i -> i -> Bool

predicate InInterval Low High I = Low <= I && I <= High
predicate InRectangle Low High I = InInterval (fst Low) (fst High) (fst I) && InInterval (snd Low) (snd High) (snd I)

rangeSize :: b:(Int, Int) -> {v:Int | v = NonNegative (snd b - fst b + 1)}
use index-types $TEMPLATE=ix
indexError :: {v:_ | false} -> _

behaviour index, rangeSize : calls inRange unsafeIndex
behaviour unsafeIndex : calls index
behaviour unsafeRangeSize : calls unsafeIndex
