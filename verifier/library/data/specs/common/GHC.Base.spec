module spec GHC.Base where

class measure len :: f a -> Int
instance measure len :: [a] -> Int
  len [] = 0
  len (x : xs) = 1 + len xs
invariant {v:[a] | len v >= 0}

id :: x:a -> {v:a | v = x}
const :: x:a -> b -> {v:a | v = x}
asTypeOf :: x:a -> a -> {v:a | v = x}
behaviour const, asTypeOf : ignores 2
assert :: {holds:Bool | holds} -> x:a -> {v:a | v = x}
behaviour until, some, many : loops

map :: (a -> b) -> xs:[a] -> {v:[b] | len v = len xs}
behaviour map : keeps 2
(++) :: xs:[a] -> ys:[a] -> {v:[a] | len v = len xs + len ys}
behaviour (++) : keeps 1 2
mapM :: (a -> m b) -> xs:[a] -> m {v:[b] | len v = len xs}
sequence :: xs:[m a] -> m {v:[a] | len v = len xs}

fmap :: (a -> b) -> xs:[a] -> {v:[b] | len v = len xs}
fmap :: (a -> b) -> x:Maybe a -> {v:Maybe b | isJust v <=> isJust x}
fmap :: (a -> b) -> xs:NonEmpty a -> {v:NonEmpty b | nelen v = nelen xs}
fmap :: (a -> b) -> xs:Data.Vector.Vector a -> {v:Data.Vector.Vector b | vlen v = vlen xs}
fmap :: (a -> b) -> xs:Seq a -> {v:Seq b | seqLen v = seqLen xs}
fmap :: (a -> b) -> m:Map k a -> {v:Map k b | mapKeySet v = mapKeySet m && mapSize v = mapSize m}

use monoid $TYPE=[a] $SIZE=len
use monoid $TYPE=Data.ByteString.ByteString $SIZE=bslen
use monoid $TYPE=Data.ByteString.Lazy.ByteString $SIZE=bllen
use monoid $TYPE=Data.Text.Text $SIZE=tlen
use monoid $TYPE=Data.Text.Lazy.Text $SIZE=ltlen
behaviour mappend, (<>) : keeps 1 2
behaviour fmap : keeps 2
behaviour stimes : partial

ord :: c:Char -> {v:Int | v = c && 0 <= v && v <= 1114111}
unsafeChr :: n:{v:Int | 0 <= v && v <= 1114111} -> {v:Char | v = n}
quotInt, remInt, divInt, modInt, quotRemInt, divModInt :: Int -> {v:Int | v /= 0} -> _

behaviour (<$) : calls fmap
behaviour (>>) : calls (>>=)
behaviour (<*>) : calls liftA2
behaviour liftA2 : calls fmap (<*>)
behaviour (*>) : calls (<$) (<*>)
behaviour (<*) : calls liftA2
behaviour mconcat : calls mempty mappend
behaviour sconcat : calls (<>)
behaviour liftM, liftM2, liftM3, liftM4, liftM5, ap, mapM, sequence : calls (>>=) return
behaviour join, (=<<) : calls (>>=)
behaviour liftA : calls pure (<*>)

-- This instance makes an endless list, and a behaviour cannot speak of one instance.
pure :: {x:a | false} -> ZipList a
