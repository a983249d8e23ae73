-- | A small language with an evaluator that meets no unbound variable, and a compiler to a stack machine whose
-- stack never runs dry.
module Ebb.Interpreter where

import qualified Ebb.List as List

-- | A variable is the number of 'Let's between its use and its binding.
data Expr
  = Number Int
  | Variable Int
  | Binary Operator Expr Expr
  | IfZero Expr Expr Expr
  | Let Expr Expr

data Operator = Add | Subtract | Multiply | Divide

{-@ data Expr [nodes] = Number Int
                      | Variable Nat
                      | Binary Operator Expr Expr
                      | IfZero Expr Expr Expr
                      | Let Expr Expr @-}

{-@ measure nodes @-}
{-@ nodes :: Expr -> {v:Int | v > 0} @-}
nodes :: Expr -> Int
nodes (Number _) = 1
nodes (Variable _) = 1
nodes (Binary _ a b) = 1 + nodes a + nodes b
nodes (IfZero test a b) = 1 + nodes test + nodes a + nodes b
nodes (Let bound body) = 1 + nodes bound + nodes body

{-@ inline larger @-}
larger :: Int -> Int -> Int
larger a b = if a < b then b else a

-- | How many bindings an expression needs around it.
{-@ measure needs @-}
{-@ needs :: Expr -> Nat @-}
needs :: Expr -> Int
needs (Number _) = 0
needs (Variable i) = i + 1
needs (Binary _ a b) = larger (needs a) (needs b)
needs (IfZero test a b) = larger (needs test) (larger (needs a) (needs b))
needs (Let bound body) = larger (needs bound) (needs body - 1)

-- * Evaluation

-- | Division by zero gives zero.
operate :: Operator -> Int -> Int -> Int
operate Add a b = a + b
operate Subtract a b = a - b
operate Multiply a b = a * b
operate Divide _ 0 = 0
operate Divide a b = a `div` b

{-@ evaluate :: e:Expr -> {scope:[Int] | needs e <= len scope} -> Int @-}
evaluate :: Expr -> [Int] -> Int
evaluate (Number n) _ = n
evaluate (Variable i) scope = List.at scope i
evaluate (Binary operator a b) scope = operate operator (evaluate a scope) (evaluate b scope)
evaluate (IfZero test a b) scope = evaluate (if evaluate test scope == 0 then a else b) scope
evaluate (Let bound body) scope = evaluate body (evaluate bound scope : scope)

run :: Expr -> Maybe Int
run e
  | needs e == 0 = Just (evaluate e [])
  | otherwise = Nothing

-- | Works out what is constant. The result is no larger, and needs no more bindings.
{-@ simplify :: e:Expr -> {v:Expr | nodes v <= nodes e && needs v <= needs e} @-}
simplify :: Expr -> Expr
simplify (Binary operator a b) = binary operator (simplify a) (simplify b)
simplify (IfZero test a b) = case simplify test of
  Number 0 -> simplify a
  Number _ -> simplify b
  unknown -> IfZero unknown (simplify a) (simplify b)
simplify (Let bound body) = Let (simplify bound) (simplify body)
simplify leaf = leaf

{-@ binary :: Operator -> a:Expr -> b:Expr
           -> {v:Expr | nodes v <= 1 + nodes a + nodes b && needs v <= larger (needs a) (needs b)} @-}
binary :: Operator -> Expr -> Expr -> Expr
binary operator (Number a) (Number b) = Number (operate operator a b)
binary Add (Number 0) b = b
binary Multiply (Number 1) b = b
binary operator a b = Binary operator a b

-- | Simplifies until that gains nothing.
{-@ optimise :: e:Expr -> {v:Expr | needs v <= needs e} @-}
optimise :: Expr -> Expr
optimise e
  | nodes simpler < nodes e = optimise simpler
  | otherwise = e
  where
    simpler = simplify e

-- * The stack machine

{-@ data Code [steps] = Halt | Push Int Code | Copy Nat Code | Operate Operator Code | Select Code | Squash Code @-}
data Code
  = Halt
  | Push Int Code
  | Copy Int Code
  | Operate Operator Code
  | Select Code
  | Squash Code

{-@ measure steps @-}
{-@ steps :: Code -> Nat @-}
steps :: Code -> Int
steps Halt = 0
steps (Push _ next) = 1 + steps next
steps (Copy _ next) = 1 + steps next
steps (Operate _ next) = 1 + steps next
steps (Select next) = 1 + steps next
steps (Squash next) = 1 + steps next

-- | How many values the stack must hold for the code to run.
{-@ measure depth @-}
{-@ depth :: Code -> Nat @-}
depth :: Code -> Int
depth Halt = 1
depth (Push _ next) = larger 0 (depth next - 1)
depth (Copy i next) = larger (i + 1) (depth next - 1)
depth (Operate _ next) = larger 2 (depth next + 1)
depth (Select next) = larger 3 (depth next + 2)
depth (Squash next) = larger 2 (depth next + 1)

{-@ execute :: code:Code -> {stack:[Int] | depth code <= len stack} -> Int @-}
execute :: Code -> [Int] -> Int
execute Halt (result : _) = result
execute (Push n next) stack = execute next (n : stack)
execute (Copy i next) stack = execute next (List.at stack i : stack)
execute (Operate operator next) (b : a : stack) = execute next (operate operator a b : stack)
execute (Select next) (b : a : test : stack) = execute next ((if test == 0 then a else b) : stack)
execute (Squash next) (result : _ : stack) = execute next (result : stack)

-- | Compiles for a stack of the given height. The scope says how far from its bottom each variable lies.
{-@ compile :: e:Expr -> height:Nat -> {scope:[{v:Nat | v < height}] | needs e <= len scope}
            -> {next:Code | depth next <= height + 1} -> {v:Code | depth v <= height} @-}
compile :: Expr -> Int -> [Int] -> Code -> Code
compile (Number n) _ _ next = Push n next
compile (Variable i) height scope next = Copy (height - 1 - List.at scope i) next
compile (Binary operator a b) height scope next =
  compile a height scope (compile b (height + 1) scope (Operate operator next))
compile (IfZero test a b) height scope next =
  compile test height scope (compile a (height + 1) scope (compile b (height + 2) scope (Select next)))
compile (Let bound body) height scope next =
  compile bound height scope (compile body (height + 1) (height : scope) (Squash next))

{-@ runCompiled :: {e:Expr | needs e = 0} -> Int @-}
runCompiled :: Expr -> Int
runCompiled e = execute (compile (optimise e) 0 [] Halt) []

-- | Applies an expression to its own result until that is zero, which it need never be.
{-@ lazy stepsToZero @-}
{-@ stepsToZero :: {e:Expr | needs e <= 1} -> Int -> Nat @-}
stepsToZero :: Expr -> Int -> Int
stepsToZero _ 0 = 0
stepsToZero e n = 1 + stepsToZero e (evaluate e [n])
