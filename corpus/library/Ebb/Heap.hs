-- | Leftist heaps. The type keeps each element below its children, and the shorter spine on the right.
module Ebb.Heap where

{-@ data Heap [size] a = Empty
                       | Fork { top :: a
                              , heavy :: Heap {v:a | top <= v}
                              , light :: {h:Heap {v:a | top <= v} | rank h <= rank heavy}
                              , spine :: {n:Nat | n = rank light + 1} } @-}
data Heap a = Empty | Fork a (Heap a) (Heap a) Int

{-@ type NonEmptyHeap a = {h:Heap a | size h > 0} @-}

{-@ measure size @-}
{-@ size :: Heap a -> Nat @-}
size :: Heap a -> Int
size Empty = 0
size (Fork _ l r _) = 1 + size l + size r

-- | The length of the right spine.
{-@ measure rank @-}
{-@ rank :: Heap a -> Nat @-}
rank :: Heap a -> Int
rank Empty = 0
rank (Fork _ _ _ n) = n

{-@ isEmpty :: h:Heap a -> {v:Bool | v <=> size h = 0} @-}
isEmpty :: Heap a -> Bool
isEmpty Empty = True
isEmpty (Fork _ _ _ _) = False

{-@ fork :: x:a -> l:Heap {v:a | x <= v} -> r:Heap {v:a | x <= v} -> {v:Heap a | size v = 1 + size l + size r} @-}
fork :: a -> Heap a -> Heap a -> Heap a
fork x l r
  | rank r <= rank l = Fork x l r (rank r + 1)
  | otherwise = Fork x r l (rank l + 1)

{-@ singleton :: a -> {v:Heap a | size v = 1} @-}
singleton :: a -> Heap a
singleton x = Fork x Empty Empty 1

{-@ meld :: Ord a => g:Heap a -> h:Heap a -> {v:Heap a | size v = size g + size h} / [size g + size h] @-}
meld :: Ord a => Heap a -> Heap a -> Heap a
meld Empty h = h
meld g Empty = g
meld (Fork x a b m) (Fork y c d n)
  | x <= y = fork x a (meld b (Fork y c d n))
  | otherwise = fork y c (meld (Fork x a b m) d)

{-@ push :: Ord a => a -> h:Heap a -> {v:Heap a | size v = size h + 1} @-}
push :: Ord a => a -> Heap a -> Heap a
push x h = meld (singleton x) h

{-@ peek :: NonEmptyHeap a -> a @-}
peek :: Heap a -> a
peek (Fork x _ _ _) = x

{-@ pop :: Ord a => h:NonEmptyHeap a -> {v:Heap a | size v = size h - 1} @-}
pop :: Ord a => Heap a -> Heap a
pop (Fork _ l r _) = meld l r

{-@ fromList :: Ord a => xs:[a] -> {v:Heap a | size v = len xs} @-}
fromList :: Ord a => [a] -> Heap a
fromList [] = Empty
fromList (x : xs) = push x (fromList xs)

{-@ drain :: Ord a => h:Heap a -> {r:[a]<{\x v -> x <= v}> | len r = size h} @-}
drain :: Ord a => Heap a -> [a]
drain Empty = []
drain (Fork x l r _) = x : drain (meld l r)

{-@ heapSort :: Ord a => xs:[a] -> {r:[a]<{\x v -> x <= v}> | len r = len xs} @-}
heapSort :: Ord a => [a] -> [a]
heapSort xs = drain (fromList xs)

{-@ smallest :: Ord a => n:Nat -> {h:Heap a | n <= size h} -> {v:[a] | len v = n} @-}
smallest :: Ord a => Int -> Heap a -> [a]
smallest 0 _ = []
smallest n h = peek h : smallest (n - 1) (pop h)

-- | The cost of joining ropes of these lengths, always the two shortest first, as Huffman's code does.
{-@ joiningCost :: Heap Nat -> Nat @-}
joiningCost :: Heap Int -> Int
joiningCost ropes
  | size ropes < 2 = 0
  | otherwise = joined + joiningCost (push joined (pop others))
  where
    others = pop ropes
    joined = peek ropes + peek others
