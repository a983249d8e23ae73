-- | Propositional logic: normal forms whose shape is proved, and a solver that is proved to end.
module Ebb.Logic where

{-@ data Formula [weight] @-}
data Formula
  = Atom Int
  | Not Formula
  | And Formula Formula
  | Or Formula Formula
  | Implies Formula Formula

-- | An implication counts for more than the negation and disjunction that replace it.
{-@ measure weight @-}
{-@ weight :: Formula -> {v:Int | v > 0} @-}
weight :: Formula -> Int
weight (Atom _) = 1
weight (Not p) = 1 + weight p
weight (And p q) = 1 + weight p + weight q
weight (Or p q) = 1 + weight p + weight q
weight (Implies p q) = 3 + weight p + weight q

{-@ measure isAtom @-}
isAtom :: Formula -> Bool
isAtom (Atom _) = True
isAtom _ = False

-- | Negation normal form: no implication, and only atoms are negated.
{-@ measure isNormal @-}
isNormal :: Formula -> Bool
isNormal (Atom _) = True
isNormal (Not p) = isAtom p
isNormal (And p q) = isNormal p && isNormal q
isNormal (Or p q) = isNormal p && isNormal q
isNormal (Implies _ _) = False

{-@ type Normal = {v:Formula | isNormal v} @-}

holds :: (Int -> Bool) -> Formula -> Bool
holds truth (Atom x) = truth x
holds truth (Not p) = not (holds truth p)
holds truth (And p q) = holds truth p && holds truth q
holds truth (Or p q) = holds truth p || holds truth q
holds truth (Implies p q) = not (holds truth p) || holds truth q

{-@ atoms :: p:Formula -> {v:[Int] | 0 < len v && len v <= weight p} @-}
atoms :: Formula -> [Int]
atoms (Atom x) = [x]
atoms (Not p) = atoms p
atoms (And p q) = atoms p ++ atoms q
atoms (Or p q) = atoms p ++ atoms q
atoms (Implies p q) = atoms p ++ atoms q

{-@ normalise :: Formula -> Normal @-}
normalise :: Formula -> Formula
normalise (Atom x) = Atom x
normalise (And p q) = And (normalise p) (normalise q)
normalise (Or p q) = Or (normalise p) (normalise q)
normalise (Implies p q) = normalise (Or (Not p) q)
normalise (Not negated) = case negated of
  Atom x -> Not (Atom x)
  Not p -> normalise p
  And p q -> Or (normalise (Not p)) (normalise (Not q))
  Or p q -> And (normalise (Not p)) (normalise (Not q))
  Implies p q -> And (normalise p) (normalise (Not q))

-- * Clauses

data Literal = Literal Bool Int
  deriving (Eq, Show)

opposite :: Literal -> Literal
opposite (Literal sign x) = Literal (not sign) x

-- | The patterns that are left out cannot occur in a normal form.
{-@ clauses :: Normal -> [{v:[Literal] | len v > 0}] @-}
clauses :: Formula -> [[Literal]]
clauses (Atom x) = [[Literal True x]]
clauses (Not (Atom x)) = [[Literal False x]]
clauses (And p q) = clauses p ++ clauses q
clauses (Or p q) = [c ++ d | c <- clauses p, d <- clauses q]

{-@ measure literals @-}
{-@ literals :: [[Literal]] -> Nat @-}
literals :: [[Literal]] -> Int
literals [] = 0
literals (clause : others) = length clause + literals others

-- | What is left to satisfy once the literal is true.
{-@ assuming :: Literal -> problem:[[Literal]] -> {v:[[Literal]] | literals v <= literals problem} / [len problem] @-}
assuming :: Literal -> [[Literal]] -> [[Literal]]
assuming _ [] = []
assuming chosen (clause : others)
  | chosen `elem` clause = assuming chosen others
  | otherwise = filter (/= opposite chosen) clause : assuming chosen others

{-@ solve :: problem:[[Literal]] -> Maybe {v:[Literal] | len v <= literals problem} / [literals problem] @-}
solve :: [[Literal]] -> Maybe [Literal]
solve [] = Just []
solve ([] : _) = Nothing
solve ((first : rest) : others) = case solve (assuming first others) of
  Just model -> Just (first : model)
  Nothing -> case solve (assuming (opposite first) (rest : others)) of
    Just model -> Just (opposite first : model)
    Nothing -> Nothing

satisfy :: Formula -> Maybe [Literal]
satisfy p = solve (clauses (normalise p))

isTautology :: Formula -> Bool
isTautology p = case satisfy (Not p) of
  Nothing -> True
  Just _ -> False
