-- | The banker's queue: two lists with cached lengths, of which the front is never the shorter.
module Ebb.Queue where

{-@ data Queue a = Queue { frontLength :: Nat
                         , front :: {v:[a] | len v = frontLength}
                         , backLength :: {v:Nat | v <= frontLength}
                         , back :: {v:[a] | len v = backLength} } @-}
data Queue a = Queue { frontLength :: Int, front :: [a], backLength :: Int, back :: [a] }

{-@ type QueueN a N = {q:Queue a | size q = N} @-}
{-@ type NonEmptyQueue a = {q:Queue a | size q > 0} @-}

{-@ measure size @-}
{-@ size :: Queue a -> Nat @-}
size :: Queue a -> Int
size (Queue m _ n _) = m + n

{-@ empty :: QueueN a 0 @-}
empty :: Queue a
empty = Queue 0 [] 0 []

-- | Appends the reverse of the second list to the first, one step for each element that is asked for.
{-@ rotate :: xs:[a] -> ys:{[a] | len ys = len xs + 1} -> done:[a] -> {v:[a] | len v = len xs + len ys + len done} @-}
rotate :: [a] -> [a] -> [a] -> [a]
rotate [] [y] done = y : done
rotate (x : xs) (y : ys) done = x : rotate xs ys (y : done)

{-@ restore :: m:Nat -> {xs:[a] | len xs = m} -> n:{Nat | n <= m + 1} -> {ys:[a] | len ys = n} -> QueueN a {m + n} @-}
restore :: Int -> [a] -> Int -> [a] -> Queue a
restore m xs n ys
  | n <= m = Queue m xs n ys
  | otherwise = Queue (m + n) (rotate xs ys []) 0 []

{-@ push :: a -> q:Queue a -> QueueN a {size q + 1} @-}
push :: a -> Queue a -> Queue a
push y (Queue m xs n ys) = restore m xs (n + 1) (y : ys)

{-@ pushFront :: a -> q:Queue a -> QueueN a {size q + 1} @-}
pushFront :: a -> Queue a -> Queue a
pushFront x (Queue m xs n ys) = Queue (m + 1) (x : xs) n ys

{-@ peek :: NonEmptyQueue a -> a @-}
peek :: Queue a -> a
peek (Queue _ (x : _) _ _) = x

{-@ pop :: q:NonEmptyQueue a -> QueueN a {size q - 1} @-}
pop :: Queue a -> Queue a
pop (Queue m (_ : xs) n ys) = restore (m - 1) xs n ys

{-@ pushAll :: ys:[a] -> q:Queue a -> QueueN a {size q + len ys} @-}
pushAll :: [a] -> Queue a -> Queue a
pushAll [] q = q
pushAll (y : ys) q = pushAll ys (push y q)

{-@ toList :: q:Queue a -> {v:[a] | len v = size q} / [size q] @-}
toList :: Queue a -> [a]
toList q
  | size q == 0 = []
  | otherwise = peek q : toList (pop q)

-- | Moves the first element to the back, so many times.
{-@ turn :: Nat -> q:NonEmptyQueue a -> QueueN a {size q} @-}
turn :: Int -> Queue a -> Queue a
turn 0 q = q
turn n q = turn (n - 1) (push (peek q) (pop q))

-- | Josephus's problem: who is left when a circle keeps skipping some and dropping the next.
{-@ survivor :: Nat -> q:NonEmptyQueue a -> a / [size q] @-}
survivor :: Int -> Queue a -> a
survivor skip circle
  | size circle == 1 = peek circle
  | otherwise = survivor skip (pop (turn skip circle))

-- | Adds an element, and drops the oldest if the window is full.
{-@ slide :: width:{Int | width > 0} -> a -> {q:Queue a | size q <= width}
          -> {v:Queue a | 0 < size v && size v <= width} @-}
slide :: Int -> a -> Queue a -> Queue a
slide width x window
  | size window < width = push x window
  | otherwise = push x (pop window)

{-@ movingAverages :: {width:Int | width > 0} -> xs:[Int] -> {v:[Int] | len v = len xs} @-}
movingAverages :: Int -> [Int] -> [Int]
movingAverages width samples = go samples empty
  where
    go [] _ = []
    go (x : xs) window =
      let moved = slide width x window
       in sum (toList moved) `div` size moved : go xs moved
