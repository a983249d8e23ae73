-- | Red-black trees. Insertion is proved to keep the order, the black height, and the rule about red nodes.
module Ebb.RedBlack where

data Colour = Red | Black

{-@ data Tree [size] a
      = Leaf
      | Node { colour :: Colour
             , item :: a
             , left :: Tree {v:a | v < item}
             , right :: {r:Tree {v:a | item < v} | blackHeight r = blackHeight left} } @-}
data Tree a = Leaf | Node Colour a (Tree a) (Tree a)

{-@ measure size @-}
{-@ size :: Tree a -> Nat @-}
size :: Tree a -> Int
size Leaf = 0
size (Node _ _ l r) = 1 + size l + size r

{-@ measure isRedColour @-}
isRedColour :: Colour -> Bool
isRedColour Red = True
isRedColour Black = False

{-@ measure isRed @-}
isRed :: Tree a -> Bool
isRed Leaf = False
isRed (Node c _ _ _) = isRedColour c

{-@ measure blackHeight @-}
{-@ blackHeight :: Tree a -> Nat @-}
blackHeight :: Tree a -> Int
blackHeight Leaf = 0
blackHeight (Node c _ l _) = blackHeight l + (if isRedColour c then 0 else 1)

-- | No red node has a red child.
{-@ measure isValid @-}
isValid :: Tree a -> Bool
isValid Leaf = True
isValid (Node c _ l r) = isValid l && isValid r && not (isRedColour c && (isRed l || isRed r))

-- | The same, but that the root may have one.
{-@ measure isNearlyValid @-}
isNearlyValid :: Tree a -> Bool
isNearlyValid Leaf = True
isNearlyValid (Node c _ l r) = isValid l && isValid r && not (isRedColour c && isRed l && isRed r)

{-@ type Valid a = {t:Tree a | isValid t} @-}

{-@ empty :: Valid a @-}
empty :: Tree a
empty = Leaf

member :: Ord a => a -> Tree a -> Bool
member _ Leaf = False
member wanted (Node _ x l r)
  | wanted < x = member wanted l
  | x < wanted = member wanted r
  | otherwise = True

{-@ balanceLeft :: x:a -> l:{Tree {v:a | v < x} | isNearlyValid l}
                -> {r:Valid {v:a | x < v} | blackHeight r = blackHeight l}
                -> {v:Valid a | isNearlyValid v && blackHeight v = blackHeight l + 1} @-}
balanceLeft :: a -> Tree a -> Tree a -> Tree a
balanceLeft z Leaf d = Node Black z Leaf d
balanceLeft z l@(Node shade y a b) d = case (shade, a, b) of
  (Red, Node Red x p q, _) -> Node Red y (Node Black x p q) (Node Black z b d)
  (Red, _, Node Red x p q) -> Node Red x (Node Black y a p) (Node Black z q d)
  _ -> Node Black z l d

{-@ balanceRight :: x:a -> l:Valid {v:a | v < x}
                 -> {r:Tree {v:a | x < v} | isNearlyValid r && blackHeight r = blackHeight l}
                 -> {v:Valid a | isNearlyValid v && blackHeight v = blackHeight l + 1} @-}
balanceRight :: a -> Tree a -> Tree a -> Tree a
balanceRight x a Leaf = Node Black x a Leaf
balanceRight x a r@(Node shade y b c) = case (shade, b, c) of
  (Red, Node Red z p q, _) -> Node Red z (Node Black x a p) (Node Black y q c)
  (Red, _, Node Red z p q) -> Node Red y (Node Black x a b) (Node Black z p q)
  _ -> Node Black x a r

{-@ descend :: Ord a => a -> t:Valid a
            -> {v:Tree a | isNearlyValid v && blackHeight v = blackHeight t && (isRed t || isValid v)} @-}
descend :: Ord a => a -> Tree a -> Tree a
descend new Leaf = Node Red new Leaf Leaf
descend new (Node Black x l r)
  | new < x = balanceLeft x (descend new l) r
  | x < new = balanceRight x l (descend new r)
  | otherwise = Node Black x l r
descend new (Node Red x l r)
  | new < x = Node Red x (descend new l) r
  | x < new = Node Red x l (descend new r)
  | otherwise = Node Red x l r

{-@ insert :: Ord a => a -> t:Valid a
           -> {v:Valid a | blackHeight t <= blackHeight v && blackHeight v <= blackHeight t + 1} @-}
insert :: Ord a => a -> Tree a -> Tree a
insert new t = case descend new t of
  Leaf -> Leaf
  Node _ x l r -> Node Black x l r

{-@ fromList :: Ord a => [a] -> Valid a @-}
fromList :: Ord a => [a] -> Tree a
fromList [] = empty
fromList (x : xs) = insert x (fromList xs)

-- | The point of the rules: no path is much more than twice as long as any other.
{-@ longestPath :: t:Valid a -> {v:Nat | v <= 2 * blackHeight t + (if isRed t then 1 else 0)} @-}
longestPath :: Tree a -> Int
longestPath Leaf = 0
longestPath (Node _ _ l r) = 1 + max (longestPath l) (longestPath r)

{-@ shortestPath :: t:Tree a -> {v:Nat | v >= blackHeight t} @-}
shortestPath :: Tree a -> Int
shortestPath Leaf = 0
shortestPath (Node _ _ l r) = 1 + min (shortestPath l) (shortestPath r)

{-@ toList :: t:Tree a -> {v:[a] | len v = size t} @-}
toList :: Tree a -> [a]
toList tree = go tree []
  where
    {-@ go :: t:Tree a -> later:[a] -> {v:[a] | len v = size t + len later} @-}
    go Leaf later = later
    go (Node _ x l r) later = go l (x : go r later)
