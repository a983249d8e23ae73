-- | Sets as AVL trees. The type keeps the elements in order, the cached heights right, and the tree balanced.
module Ebb.Avl where

{-@ data Avl a = Leaf
               | Node { item :: a
                      , left :: Avl {v:a | v < item}
                      , right :: {r:Avl {v:a | item < v} | Near (height left) (height r)}
                      , cached :: {h:Nat | h = 1 + Larger (height left) (height right)} } @-}
data Avl a = Leaf | Node a (Avl a) (Avl a) Int

{-@ predicate Near M N = M <= N + 1 && N <= M + 1 @-}
{-@ predicate Larger M N = (if M < N then N else M) @-}
{-@ type Below a X = Avl {v:a | v < X} @-}
{-@ type Above a X = Avl {v:a | X < v} @-}

{-@ measure height @-}
{-@ height :: Avl a -> Nat @-}
height :: Avl a -> Int
height Leaf = 0
height (Node _ _ _ h) = h

{-@ node :: x:a -> l:Below a x -> r:{Above a x | Near (height l) (height r)}
         -> {v:Avl a | height v = 1 + Larger (height l) (height r)} @-}
node :: a -> Avl a -> Avl a -> Avl a
node x l r = Node x l r (1 + max (height l) (height r))

{-@ rotateRight :: x:a -> l:Below a x -> r:{Above a x | height l = height r + 2}
                -> {v:Avl a | height l <= height v && height v <= height l + 1} @-}
rotateRight :: a -> Avl a -> Avl a -> Avl a
rotateRight x (Node y outer inner _) r
  | height outer >= height inner = node y outer (node x inner r)
  | otherwise = case inner of
      Node z a b _ -> node z (node y outer a) (node x b r)

{-@ rotateLeft :: x:a -> l:Below a x -> r:{Above a x | height r = height l + 2}
               -> {v:Avl a | height r <= height v && height v <= height r + 1} @-}
rotateLeft :: a -> Avl a -> Avl a -> Avl a
rotateLeft x l (Node y inner outer _)
  | height outer >= height inner = node y (node x l inner) outer
  | otherwise = case inner of
      Node z a b _ -> node z (node x l a) (node y b outer)

-- | Builds a node from subtrees whose heights differ by at most two.
{-@ balance :: x:a -> l:Below a x -> r:{Above a x | height l <= height r + 2 && height r <= height l + 2}
            -> {v:Avl a | Larger (height l) (height r) <= height v && height v <= Larger (height l) (height r) + 1
                          && (Near (height l) (height r) => height v = Larger (height l) (height r) + 1)} @-}
balance :: a -> Avl a -> Avl a -> Avl a
balance x l r
  | height l > height r + 1 = rotateRight x l r
  | height r > height l + 1 = rotateLeft x l r
  | otherwise = node x l r

{-@ insert :: Ord a => a -> t:Avl a -> {v:Avl a | height t <= height v && height v <= height t + 1} / [height t] @-}
insert :: Ord a => a -> Avl a -> Avl a
insert new Leaf = node new Leaf Leaf
insert new t@(Node x l r _)
  | new < x = balance x (insert new l) r
  | x < new = balance x l (insert new r)
  | otherwise = t

{-@ member :: Ord a => a -> t:Avl a -> Bool / [height t] @-}
member :: Ord a => a -> Avl a -> Bool
member _ Leaf = False
member wanted (Node x l r _)
  | wanted < x = member wanted l
  | x < wanted = member wanted r
  | otherwise = True

{-@ data Split a = Split { least :: a, rest :: Avl {v:a | least < v} } @-}
data Split a = Split a (Avl a)

{-@ measure restHeight @-}
restHeight :: Split a -> Int
restHeight (Split _ t) = height t

{-@ splitLeast :: t:{Avl a | height t > 0}
               -> {v:Split a | height t - 1 <= restHeight v && restHeight v <= height t} / [height t] @-}
splitLeast :: Avl a -> Split a
splitLeast (Node x l r _)
  | height l == 0 = Split x r
  | otherwise = case splitLeast l of
      Split y others -> Split y (balance x others r)

{-@ delete :: Ord a => a -> t:Avl a -> {v:Avl a | height t - 1 <= height v && height v <= height t} / [height t] @-}
delete :: Ord a => a -> Avl a -> Avl a
delete _ Leaf = Leaf
delete old (Node x l r _)
  | old < x = balance x (delete old l) r
  | x < old = balance x l (delete old r)
  | height r == 0 = l
  | otherwise = case splitLeast r of
      Split y others -> balance y l others

{-@ fromList :: Ord a => xs:[a] -> {v:Avl a | height v <= len xs} @-}
fromList :: Ord a => [a] -> Avl a
fromList [] = Leaf
fromList (x : xs) = insert x (fromList xs)

{-@ toList :: t:Avl a -> {v:[a] | len v >= height t} / [height t] @-}
toList :: Avl a -> [a]
toList Leaf = []
toList (Node x l r _) = toList l ++ x : toList r
