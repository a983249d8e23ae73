-- | Directed graphs on the vertices below a number. No edge leads out of the graph, and every search ends.
module Ebb.Graph where

import Ebb.Array (Array, size)
import qualified Ebb.Array as Array
import qualified Ebb.List as List

{-@ type Below N = {v:Nat | v < N} @-}
{-@ type Vertex G = {v:Nat | v < order G} @-}
{-@ type PerVertex a G = {v:Array a | size v = order G} @-}

{-@ data Graph = Graph { order :: Nat, adjacency :: {a:Array [Below order] | size a = order} } @-}
data Graph = Graph { order :: Int, adjacency :: Array [Int] }

{-@ discrete :: n:Nat -> {v:Graph | order v = n} @-}
discrete :: Int -> Graph
discrete n = Graph n (Array.new n [])

{-@ connect :: g:Graph -> Vertex g -> Vertex g -> {v:Graph | order v = order g} @-}
connect :: Graph -> Int -> Int -> Graph
connect (Graph n lists) from to = Graph n (Array.set lists from (to : Array.get lists from))

-- | Leaves out the edges that name no vertex.
{-@ fromEdges :: n:Nat -> pairs:[(Int, Int)] -> {v:Graph | order v = n} / [len pairs] @-}
fromEdges :: Int -> [(Int, Int)] -> Graph
fromEdges n [] = discrete n
fromEdges n ((from, to) : others)
  | 0 <= from && from < n && 0 <= to && to < n = connect (fromEdges n others) from to
  | otherwise = fromEdges n others

{-@ vertices :: g:Graph -> {all:[Vertex g] | len all = order g} @-}
vertices :: Graph -> [Int]
vertices g = List.range 0 (order g)

{-@ successors :: g:Graph -> Vertex g -> [Vertex g] @-}
successors :: Graph -> Int -> [Int]
successors (Graph _ lists) vertex = Array.get lists vertex

{-@ edges :: g:Graph -> [(Vertex g, Vertex g)] @-}
edges :: Graph -> [(Int, Int)]
edges g = [(from, to) | from <- vertices g, to <- successors g from]

{-@ reversed :: g:Graph -> {v:Graph | order v = order g} @-}
reversed :: Graph -> Graph
reversed g = List.foldr (\(from, to) turned -> connect turned to from) (discrete (order g)) (edges g)

{-@ inDegrees :: g:Graph -> PerVertex Nat g @-}
inDegrees :: Graph -> Array Int
inDegrees g = Array.tally (order g) (List.map snd (edges g))

-- * Searching

{-@ without :: Int -> xs:[Int] -> Maybe {v:[Int] | len v = len xs - 1} / [len xs] @-}
without :: Int -> [Int] -> Maybe [Int]
without _ [] = Nothing
without wanted (x : xs)
  | wanted == x = Just xs
  | otherwise = case without wanted xs of
      Just others -> Just (x : others)
      Nothing -> Nothing

-- | Either a vertex leaves the unseen ones, or the stack gets shorter.
{-@ explore :: g:Graph -> unseen:[Int] -> stack:[Vertex g] -> {found:[Vertex g] | len found <= len unseen}
             / [len unseen, len stack] @-}
explore :: Graph -> [Int] -> [Int] -> [Int]
explore _ _ [] = []
explore g unseen (vertex : stack) = case without vertex unseen of
  Just others -> vertex : explore g others (successors g vertex ++ stack)
  Nothing -> explore g unseen stack

{-@ reachable :: g:Graph -> Vertex g -> {found:[Vertex g] | len found <= order g} @-}
reachable :: Graph -> Int -> [Int]
reachable g start = explore g (vertices g) [start]

isStronglyConnected :: Graph -> Bool
isStronglyConnected g = order g == 0 || (reachesAll g && reachesAll (reversed g))
  where
    reachesAll h = length (reachable h 0) == order h

-- | The fewest edges from the start to each vertex. No shortest path has more edges than there are vertices.
{-@ distances :: g:Graph -> Vertex g -> PerVertex (Maybe Nat) g @-}
distances :: Graph -> Int -> Array (Maybe Int)
distances g start = Array.loop 0 (order g) first (\_ known -> List.foldr relax known (edges g))
  where
    first = Array.set (Array.new (order g) Nothing) start (Just 0)
    relax (from, to) known = case (Array.get known from, Array.get known to) of
      (Just near, Just far) | near + 1 < far -> Array.set known to (Just (near + 1))
      (Just near, Nothing) -> Array.set known to (Just (near + 1))
      _ -> known

-- | Orders the vertices so that every edge leads forwards, unless there is a cycle.
{-@ topologicalOrder :: g:Graph -> Maybe {all:[Vertex g] | len all = order g} @-}
topologicalOrder :: Graph -> Maybe [Int]
topologicalOrder g = peel g (vertices g)

{-@ peel :: g:Graph -> left:[Vertex g] -> Maybe {all:[Vertex g] | len all = len left} / [len left] @-}
peel :: Graph -> [Int] -> Maybe [Int]
peel _ [] = Just []
peel g left = case List.span isEntered left of
  (_, []) -> Nothing
  (entered, source : others) -> case peel g (entered ++ others) of
    Just later -> Just (source : later)
    Nothing -> Nothing
  where
    isEntered vertex = any (\other -> vertex `elem` successors g other) left

-- | Follows the first edge out of each vertex to one that has none. On a cycle it never gets there.
{-@ lazy sinkFrom @-}
{-@ sinkFrom :: g:Graph -> Vertex g -> Vertex g @-}
sinkFrom :: Graph -> Int -> Int
sinkFrom g vertex = case successors g vertex of
  [] -> vertex
  next : _ -> sinkFrom g next
