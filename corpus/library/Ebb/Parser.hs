-- | A recursive-descent parser for arithmetic. It ends because each rule reads a token or goes down a level.
module Ebb.Parser where

import Data.Char (isDigit, isSpace, ord)
import Ebb.Interpreter

data Token = Numeral Int | Sign Operator | Open | Close

-- | What was read, and the tokens after it.
data Parsed = Failed | Parsed Expr [Token]

-- | How many tokens are left; -1 after a failure, so that a failure meets any upper bound.
{-@ measure unread @-}
unread :: Parsed -> Int
unread Failed = -1
unread (Parsed _ tokens) = length tokens

{-@ measure isClosed @-}
isClosed :: Parsed -> Bool
isClosed Failed = True
isClosed (Parsed e _) = needs e == 0

{-@ type Closed = {e:Expr | needs e = 0} @-}
{-@ type Advanced Tokens = {v:Parsed | unread v < len Tokens && isClosed v} @-}
{-@ type NotBehind Tokens = {v:Parsed | unread v <= len Tokens && isClosed v} @-}

-- * Tokens

{-@ numeral :: Int -> text:String -> (Int, {v:String | len v <= len text}) / [len text] @-}
numeral :: Int -> String -> (Int, String)
numeral total (c : text) | isDigit c = numeral (10 * total + ord c - ord '0') text
numeral total text = (total, text)

symbol :: Char -> Maybe Token
symbol '+' = Just (Sign Add)
symbol '-' = Just (Sign Subtract)
symbol '*' = Just (Sign Multiply)
symbol '/' = Just (Sign Divide)
symbol '(' = Just Open
symbol ')' = Just Close
symbol _ = Nothing

{-@ tokenise :: text:String -> Maybe {v:[Token] | len v <= len text} @-}
tokenise :: String -> Maybe [Token]
tokenise [] = Just []
tokenise (c : text)
  | isSpace c = tokenise text
  | isDigit c = case numeral (ord c - ord '0') text of
      (n, after) -> fmap (Numeral n :) (tokenise after)
  | otherwise = case symbol c of
      Just token -> fmap (token :) (tokenise text)
      Nothing -> Nothing

bindsTightly :: Operator -> Bool
bindsTightly Multiply = True
bindsTightly Divide = True
bindsTightly _ = False

-- * Rules

{-@ expression :: tokens:[Token] -> Advanced tokens / [len tokens, 2] @-}
expression :: [Token] -> Parsed
expression tokens = case term tokens of
  Parsed first after -> moreTerms first after
  Failed -> Failed

{-@ moreTerms :: Closed -> tokens:[Token] -> NotBehind tokens / [len tokens, 0] @-}
moreTerms :: Expr -> [Token] -> Parsed
moreTerms left (Sign operator : tokens) = case term tokens of
  Parsed right after -> moreTerms (Binary operator left right) after
  Failed -> Failed
moreTerms left tokens = Parsed left tokens

{-@ term :: tokens:[Token] -> Advanced tokens / [len tokens, 1] @-}
term :: [Token] -> Parsed
term tokens = case factor tokens of
  Parsed first after -> moreFactors first after
  Failed -> Failed

{-@ moreFactors :: Closed -> tokens:[Token] -> NotBehind tokens / [len tokens, 0] @-}
moreFactors :: Expr -> [Token] -> Parsed
moreFactors left (Sign operator : tokens)
  | bindsTightly operator = case factor tokens of
      Parsed right after -> moreFactors (Binary operator left right) after
      Failed -> Failed
moreFactors left tokens = Parsed left tokens

{-@ factor :: tokens:[Token] -> Advanced tokens / [len tokens, 0] @-}
factor :: [Token] -> Parsed
factor (Numeral n : tokens) = Parsed (Number n) tokens
factor (Sign Subtract : tokens) = case factor tokens of
  Parsed e after -> Parsed (Binary Subtract (Number 0) e) after
  Failed -> Failed
factor (Open : tokens) = case expression tokens of
  Parsed e (Close : after) -> Parsed e after
  _ -> Failed
factor _ = Failed

{-@ parse :: String -> Maybe Closed @-}
parse :: String -> Maybe Expr
parse text = case tokenise text of
  Just tokens | Parsed e [] <- expression tokens -> Just e
  _ -> Nothing

calculate :: String -> Maybe Int
calculate text = fmap runCompiled (parse text)
