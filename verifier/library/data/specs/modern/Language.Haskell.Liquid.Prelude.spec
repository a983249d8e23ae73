module spec Language.Haskell.Liquid.Prelude where

(==>) :: p:Bool -> q:Bool -> {v:Bool | v <=> (p => q)}
(<=>) :: p:Bool -> q:Bool -> {v:Bool | v <=> (p <=> q)}
liquidAssumeB :: forall <p :: a -> Bool>. (a<p> -> {v:Bool | v}) -> a -> a<p>
behaviour liquidAssumeB, unsafeError : partial
