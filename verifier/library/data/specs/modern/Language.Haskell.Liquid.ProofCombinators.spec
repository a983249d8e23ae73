module spec Language.Haskell.Liquid.ProofCombinators where

(===) :: x:a -> {y:a | y = x} -> {v:a | v = x}
(=<=) :: x:a -> y:{v:a | x <= v} -> {v:a | v = y}
(=>=) :: x:a -> y:{v:a | x >= v} -> {v:a | v = y}
(?), withProof :: x:a -> b -> {v:a | v = x}
impossible :: {v:a | false} -> b
