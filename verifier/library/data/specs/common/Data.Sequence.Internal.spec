module spec Data.Sequence.Internal where

data variance Seq covariant

measure seqLen :: Seq a -> Int
invariant {v:Seq a | seqLen v >= 0}

empty :: {v:Seq a | seqLen v = 0}
singleton :: a -> {v:Seq a | seqLen v = 1}
fromList :: xs:[a] -> {v:Seq a | seqLen v = len xs}
replicate :: n:Nat -> a -> {v:Seq a | seqLen v = n}
replicateA, replicateM :: n:Nat -> m a -> m {v:Seq a | seqLen v = n}
iterateN :: n:Nat -> _ -> a -> {v:Seq a | seqLen v = n}
fromFunction :: n:Nat -> ({i:Int | 0 <= i && i < n} -> a) -> {v:Seq a | seqLen v = n}
cycleTaking :: n:Int -> {xs:Seq a | n <= 0 || seqLen xs > 0} -> {v:Seq a | seqLen v = NonNegative n}
behaviour unfoldl, unfoldr : loops

null :: xs:Seq a -> {v:Bool | v <=> seqLen xs = 0}
length :: xs:Seq a -> {v:Int | v = seqLen xs && v >= 0}
index :: xs:Seq a -> {i:Int | 0 <= i && i < seqLen xs} -> a
lookup :: i:Int -> xs:Seq a -> {v:Maybe a | isJust v <=> (0 <= i && i < seqLen xs)}
(!?) :: xs:Seq a -> i:Int -> {v:Maybe a | isJust v <=> (0 <= i && i < seqLen xs)}
elemIndexL, elemIndexR, findIndexL, findIndexR :: _ -> xs:Seq a -> Maybe {i:Int | 0 <= i && i < seqLen xs}

(<|) :: a -> xs:Seq a -> {v:Seq a | seqLen v = seqLen xs + 1}
(|>) :: xs:Seq a -> a -> {v:Seq a | seqLen v = seqLen xs + 1}
(><) :: xs:Seq a -> ys:Seq a -> {v:Seq a | seqLen v = seqLen xs + seqLen ys}
insertAt :: Int -> a -> xs:Seq a -> {v:Seq a | seqLen v = seqLen xs + 1}
update, adjust, adjust' :: _ -> _ -> xs:Seq a -> {v:Seq a | seqLen v = seqLen xs}
reverse :: xs:Seq a -> {v:Seq a | seqLen v = seqLen xs}
take :: n:Int -> xs:Seq a -> {v:Seq a | seqLen v = Clamped n (seqLen xs)}
drop :: n:Int -> xs:Seq a -> {v:Seq a | seqLen v = seqLen xs - Clamped n (seqLen xs)}
splitAt :: n:Int -> xs:Seq a
  -> ({v:Seq a | seqLen v = Clamped n (seqLen xs)}, {v:Seq a | seqLen v = seqLen xs - Clamped n (seqLen xs)})
filter, takeWhileL, takeWhileR, dropWhileL, dropWhileR, deleteAt :: _ -> xs:Seq a -> {v:Seq a | seqLen v <= seqLen xs}
scanl1, scanr1 :: _ -> xs:{v:Seq a | seqLen v > 0} -> {v:Seq a | seqLen v = seqLen xs}
chunksOf :: n:Int -> {xs:Seq a | n > 0 || seqLen xs = 0} -> _
