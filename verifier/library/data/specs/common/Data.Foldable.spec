module spec Data.Foldable where

-- The number of elements of a container whose type has no signatures of its own below.
measure foldableLen :: t a -> Int

use foldable $TYPE=[a] $SIZE=len
use foldable $TYPE=NonEmpty a $SIZE=nelen
use foldable $TYPE=Data.Vector.Vector a $SIZE=vlen
use foldable $TYPE=Seq a $SIZE=seqLen
use foldable $TYPE=Set a $SIZE=setSize
use foldable $TYPE=Map k a $SIZE=mapSize
use foldable $TYPE=IntMap a $SIZE=mapSize
null :: x:Maybe a -> {v:Bool | v <=> not (isJust x)}
use foldable $TYPE=t a $SIZE=foldableLen
behaviour null : takes 1
behaviour toList : keeps 1

concat :: xss:[[a]] -> {v:[a] | len v = sumLens xss}
elem :: a -> xs:[a] -> {v:Bool | v => len xs > 0}
notElem :: a -> xs:[a] -> {v:Bool | v || len xs > 0}
find :: forall <p :: a -> Bool>. (x:a -> {v:Bool | v => p x}) -> xs:[a] -> {v:Maybe (a<p>) | isJust v => len xs > 0}

behaviour fold, foldr : calls foldMap mappend (<>) mempty
behaviour foldMap : calls foldr mappend mempty
behaviour foldl : calls foldMap
behaviour foldl', foldr1, toList, null : calls foldr
behaviour foldr', foldl1 : calls foldl
behaviour length : calls foldl'
behaviour foldMap' : calls foldl' (<>) mempty
behaviour elem : calls foldMap (==)
behaviour sum, product : calls foldMap' (+) (*) fromInteger
behaviour maximum, minimum : calls foldMap' (<=) (>=)
