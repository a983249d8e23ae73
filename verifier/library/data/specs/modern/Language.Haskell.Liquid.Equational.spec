module spec Language.Haskell.Liquid.Equational where

(==.), eq :: x:a -> {y:a | y = x} -> {v:a | v = x}
(?), withTheorem :: x:a -> _ -> {v:a | v = x}
