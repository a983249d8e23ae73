module spec Ebb.Aliases where

-- No such Haskell module exists, so no `.spec` file of a user's replaces these.

type Nat = {v:Int | v >= 0}
type Pos = {v:Int | v > 0}
type Nat64 = {v:Int64 | v >= 0}
type Even = {v:Int | v mod 2 = 0}
type Odd = {v:Int | v mod 2 = 1}
type GeInt N = {v:Int | N <= v}
type LeInt N = {v:Int | v <= N}
type BNat N = {v:Int | 0 <= v && v <= N}
type TT = {v:Bool | v}
type FF = {v:Bool | not v}
type IncrListD a D = [a]<{\earlier later -> earlier + D <= later}>

predicate Max V X Y = V = (if X < Y then Y else X)
predicate Min V X Y = V = (if Y < X then Y else X)

expression Lesser X Y = if Y < X then Y else X
expression NonNegative N = if N < 0 then 0 else N
-- The number nearest to N from 0 to Limit.
expression Clamped N Limit = if N < 0 then 0 else (if Limit < N then Limit else N)
