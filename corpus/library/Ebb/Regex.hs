-- | Regular expressions, matched by derivatives, and file patterns, matched by backtracking.
module Ebb.Regex where

{-@ data Regex [nodes] @-}
data Regex
  = Never
  | Empty
  | Range Char Char
  | Sequence Regex Regex
  | Choice Regex Regex
  | Star Regex

{-@ measure nodes @-}
{-@ nodes :: Regex -> Nat @-}
nodes :: Regex -> Int
nodes (Sequence a b) = 1 + nodes a + nodes b
nodes (Choice a b) = 1 + nodes a + nodes b
nodes (Star a) = 1 + nodes a
nodes _ = 0

-- | Whether it matches the empty text.
{-@ measure nullable @-}
nullable :: Regex -> Bool
nullable Never = False
nullable Empty = True
nullable (Range _ _) = False
nullable (Sequence a b) = nullable a && nullable b
nullable (Choice a b) = nullable a || nullable b
nullable (Star _) = True

-- * Constructors that simplify, and are proved to keep 'nullable'

{-@ andThen :: a:Regex -> b:Regex -> {v:Regex | nullable v <=> nullable a && nullable b} @-}
andThen :: Regex -> Regex -> Regex
andThen Never _ = Never
andThen _ Never = Never
andThen Empty b = b
andThen a Empty = a
andThen a b = Sequence a b

{-@ orElse :: a:Regex -> b:Regex -> {v:Regex | nullable v <=> nullable a || nullable b} @-}
orElse :: Regex -> Regex -> Regex
orElse Never b = b
orElse a Never = a
orElse a b = Choice a b

{-@ many :: Regex -> {v:Regex | nullable v} @-}
many :: Regex -> Regex
many Never = Empty
many Empty = Empty
many (Star a) = Star a
many a = Star a

{-@ some :: a:Regex -> {v:Regex | nullable v <=> nullable a} @-}
some :: Regex -> Regex
some a = a `andThen` many a

{-@ times :: n:Nat -> a:Regex -> {v:Regex | nullable v <=> n = 0 || nullable a} @-}
times :: Int -> Regex -> Regex
times 0 _ = Empty
times n a = a `andThen` times (n - 1) a

{-@ exactly :: text:String -> {v:Regex | nullable v <=> len text = 0} @-}
exactly :: String -> Regex
exactly [] = Empty
exactly (c : text) = Range c c `andThen` exactly text

-- * Matching

-- | What must follow the character.
derive :: Regex -> Char -> Regex
derive Never _ = Never
derive Empty _ = Never
derive (Range lo hi) c = if lo <= c && c <= hi then Empty else Never
derive (Choice a b) c = derive a c `orElse` derive b c
derive (Star a) c = derive a c `andThen` Star a
derive (Sequence a b) c
  | nullable a = (derive a c `andThen` b) `orElse` derive b c
  | otherwise = derive a c `andThen` b

matches :: Regex -> String -> Bool
matches regex text = nullable (foldl derive regex text)

-- | The length of the longest match at the start of the text.
{-@ longest :: r:Regex -> text:String -> Maybe {v:Nat | v <= len text && (v = 0 => nullable r)} / [len text] @-}
longest :: Regex -> String -> Maybe Int
longest Never _ = Nothing
longest regex (c : text) | Just n <- longest (derive regex c) text = Just (n + 1)
longest regex _ = if nullable regex then Just 0 else Nothing

-- | Cuts a text into tokens. It ends because the expression cannot match the empty text.
{-@ tokens :: {r:Regex | not (nullable r)} -> text:String -> Maybe [{v:String | len v > 0}] / [len text] @-}
tokens :: Regex -> String -> Maybe [String]
tokens _ [] = Just []
tokens regex text = case longest regex text of
  Just n -> fmap (take n text :) (tokens regex (drop n text))
  Nothing -> Nothing

arithmeticTokens :: String -> Maybe [String]
arithmeticTokens = tokens (number `orElse` name `orElse` Range '(' '/' `orElse` some (exactly " "))
  where
    number = some (Range '0' '9')
    name = Range 'a' 'z' `andThen` many (Range 'a' 'z' `orElse` Range '0' '9')

-- | @*@ stands for any text, and @?@ for any character.
{-@ glob :: wanted:String -> name:String -> Bool / [len wanted, len name] @-}
glob :: String -> String -> Bool
glob [] name = null name
glob ('*' : rest) [] = glob rest []
glob wanted@('*' : rest) name@(_ : shorter) = glob rest name || glob wanted shorter
glob (_ : _) [] = False
glob (p : rest) (c : name) = (p == '?' || p == c) && glob rest name
