module spec Tour where

import Data.Set
include <Extra.hquals>
embed Bag * as Set_Set
LIQUID "--no-termination"

// Aliases
type Between a Low High = {v:a | Low <= v && v < High}
predicate Largest V X Y = ((X > Y) ? (V = X) : (V = Y))
infixr 5 +++

measure depth :: Rope a -> Int
depth (Leaf)     = 0
depth (Knot l r) = 1 + (if depth l > depth r then depth l else depth r)
measure keys :: [(k, v)] -> (Set k)
keys([])   = {v | (? Set_emp([v]))}
keys(x:xs) = Set_cup(Set_sng(fst x), keys(xs))
class measure weight :: forall a. a -> Int
measure isLeaf
inline small

data Rope [depth] a <p :: a -> a -> Prop> = Leaf | Knot { left :: Rope <p> a, right :: Rope <{\x y -> x < y}> a }
newtype Age = Age (years :: Nat)
data Term a where
    Number :: n:Nat -> {v:Term Int | value v == n}
data variance Cell covariant invariant
class Eq a => Sized a where
    size :: x:a -> {v:Nat | v = weight x}
instance Sized [a] where
    size :: _ -> Nat

invariant {v:Rope a | depth(v) >= 0}
using (Rope a) as {v:Rope a | ~ (isLeaf v) => depth v > 0}
assume Tour.. :: forall <p :: b -> c -> Bool>. (y:b -> c<p y>) -> x:b -> exists [z:b]. c<p z>
(<+>), append :: (Eq a, Ord a) => xs:[a]<\h -> {v:a | h <= v}> -> n:{Int | n mod 2 /= 0}
    -> (i:Between Int 0 (n + 1), {v:_ | v = [1, 2] +++ xs <=> (i :: int) > -1.5}) / [len xs, n]
Decrease go 1 2
lazy spin
behaviour zip, (/=) : bounds 1 2
reflect twice
qualif Order(v:a, ~A:a): v [ < ; >= ] ~A
constant apply : func(2, [Pred @(0); @(1); bool])
