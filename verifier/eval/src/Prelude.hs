-- | The library functions that the evaluator runs as Haskell.
--
-- @name'@ stands for the library's @name@, or is the default of a method. @name'T@ is the method at the type @T@.
-- An operator is spelt in words. The bodies use the library's names, which lead back here or to a primitive.
module Ebb'Prelude where

import Control.Applicative (liftA2)
import Data.Char (chr, generalCategory, isAsciiLower, isAsciiUpper, isDigit, isSpace, ord)
import Data.Foldable (toList)
import Data.List (groupBy, insertBy, intersperse, isPrefixOf, sortBy, tails, unfoldr)
import Data.Map (Map)
import Data.Set (Set)
import Unsafe.Coerce (unsafeCoerce)

-- * Functions, truth values and pairs

id' x = x
const' x _ = x
asTypeOf' x _ = x
flip' f x y = f y x
dot' f g x = f (g x)
dollar' f x = f x
dollar_bang' f x = x `seq` f x
on' op f x y = op (f x) (f y)
amp' x f = f x
fix' f = let x = f x in x
until' done step x = if done x then x else until done step (step x)
otherwise' = True
not' b = if b then False else True
amp_amp' a b = if a then b else False
bar_bar' a b = if a then True else b
fst' (x, _) = x
snd' (_, y) = y
swap' (x, y) = (y, x)
curry' f x y = f (x, y)
uncurry' f pair = f (fst pair) (snd pair)
assert' holds x = if holds then x else error "assertion failed"
liquidAssert' holds x = if holds then x else error "assertion failed"
liquidAssertB' holds = holds || error "assertion failed"

-- * Maybe and Either

maybe' absent present m = case m of { Nothing -> absent; Just x -> present x }
isJust' m = maybe False (const True) m
isNothing' m = maybe True (const False) m
fromJust' m = maybe (error "fromJust: Nothing") id m
fromMaybe' absent m = maybe absent id m
maybeToList' m = maybe [] (: []) m
listToMaybe' xs = case xs of { [] -> Nothing; x : _ -> Just x }
catMaybes' ms = [x | Just x <- ms]
mapMaybe' f xs = [y | Just y <- map f xs]
either' left right e = case e of { Left x -> left x; Right y -> right y }
lefts' es = [x | Left x <- es]
rights' es = [y | Right y <- es]

-- * Defaults of Eq, Ord and Show

eq_eq', slash_eq' :: Eq a => a -> a -> Bool
eq_eq' x y = not (x /= y)
slash_eq' x y = not (x == y)
compare' x y = if x == y then EQ else if x <= y then LT else GT
lt' x y = compare x y == LT
lt_eq' x y = compare x y /= GT
gt' x y = compare x y == GT
gt_eq' x y = compare x y /= LT
max' x y = if x <= y then y else x
min' x y = if x <= y then x else y
comparing' key x y = compare (key x) (key y)
show' x = showsPrec 0 x ""
shows' x rest = show x ++ rest
showString' text rest = text ++ rest

-- * Numbers

minus' x y = x + negate y
negate' x = 0 - x
subtract' x y = y - x
recip' x = 1 / x
even' n = n `rem` 2 == 0
odd' n = n `rem` 2 /= 0
fromIntegral' n = fromInteger (toInteger n)
divMod' n d = if d == 0 then (div n d `seq` (0, 0)) else (div n d, mod n d)
quotRem' n d = if d == 0 then (quot n d `seq` (0, 0)) else (quot n d, rem n d)
gcd' a b = if b == 0 then abs a else gcd b (a `rem` b)
lcm' a b = if a == 0 || b == 0 then 0 else abs (a `quot` gcd a b * b)
hat' x n
  | n < 0 = error "negative exponent"
  | n == 0 = 1
  | n == 1 = x
  | even n = (x * x) ^ (n `quot` 2)
  | otherwise = x * x ^ (n - 1)

-- * Enumerations

enumFrom'Int :: Int -> [Int]
enumFrom'Int n = [n .. maxBound]
enumFrom'Char :: Char -> String
enumFrom'Char c = [c .. maxBound]
enumFrom'Integer :: Integer -> [Integer]
enumFrom'Integer n = n `seq` (n : enumFrom (n + 1))
enumFromThen'Integer :: Integer -> Integer -> [Integer]
enumFromThen'Integer a b = a `seq` (a : enumFromThen b (2 * b - a))
enumFromThen'Int :: Int -> Int -> [Int]
enumFromThen'Int a b = [a, b .. if b >= a then maxBound else minBound]
enumFromTo'Int :: Int -> Int -> [Int]
enumFromTo'Int a z = if a > z then [] else a : if a == z then [] else [a + 1 .. z]
enumFromTo'Integer :: Integer -> Integer -> [Integer]
enumFromTo'Integer a z = if a > z then [] else a : [a + 1 .. z]
enumFromTo'Double :: Double -> Double -> [Double]
enumFromTo'Double a z = takeWhile (<= z + 0.5) (iterate (+ 1) a)
enumFromTo' :: Enum a => a -> a -> [a]
enumFromTo' a z = map toEnum [fromEnum a .. fromEnum z]
enumFromThenTo' :: Enum a => a -> a -> a -> [a]
enumFromThenTo' a b z = map (toEnum . fromInteger) (takeWhile within [place a, place b ..])
  where
    place x = toInteger (fromEnum x)
    within n = if place b >= place a then n <= place z else n >= place z
succ' x = toEnum (fromEnum x + 1) `asTypeOf` x
pred' x = toEnum (fromEnum x - 1) `asTypeOf` x

-- * Characters. Beyond ASCII these need Unicode's tables, which the evaluator lacks.

-- | The evaluator has no 'generalCategory', and stops with that name.
ascii :: Char -> Char
ascii c = if c < '\128' then c else generalCategory c `seq` c
isDigit' c = '0' <= c && c <= '9'
isAsciiLower' c = 'a' <= c && c <= 'z'
isAsciiUpper' c = 'A' <= c && c <= 'Z'
isSpace' c = ascii c `elem` " \t\n\r\f\v"
isLower' c = isAsciiLower (ascii c)
isUpper' c = isAsciiUpper (ascii c)
isAlpha' c = isLower' c || isUpper' c
isAlphaNum' c = isAlpha' c || isDigit c
toUpper' c = if isLower' c then chr (ord c - 32) else c
toLower' c = if isUpper' c then chr (ord c + 32) else c

-- * Lists

emptyList :: String -> a
emptyList name = error (name ++ ": empty list")
map' f xs = case xs of { [] -> []; x : rest -> f x : map f rest }
plus_plus' xs ys = case xs of { [] -> ys; x : rest -> x : (rest ++ ys) }
filter' keep xs = case xs of { [] -> []; x : rest -> if keep x then x : filter keep rest else filter keep rest }
head' xs = case xs of { [] -> emptyList "head"; x : _ -> x }
tail' xs = case xs of { [] -> emptyList "tail"; _ : rest -> rest }
last' xs = case xs of { [] -> emptyList "last"; [x] -> x; _ : rest -> last rest }
init' xs = case xs of { [] -> emptyList "init"; [_] -> []; x : rest -> x : init rest }
uncons' xs = case xs of { [] -> Nothing; x : rest -> Just (x, rest) }
bang_bang' :: [a] -> Int -> a
bang_bang' xs i
  | i < 0 = error "!!: negative index"
  | otherwise = case drop i xs of { [] -> error "!!: index too large"; x : _ -> x }
reverse' :: [a] -> [a]
reverse' xs = foldl (flip (:)) [] xs
iterate' step x = x : iterate step (step x)
repeat' x = let xs = x : xs in xs
cycle' xs = case xs of { [] -> emptyList "cycle"; _ -> let ys = xs ++ ys in ys }
replicate' :: Int -> a -> [a]
replicate' n x = if n <= 0 then [] else x : replicate (n - 1) x
take', drop' :: Int -> [a] -> [a]
take' n xs = if n <= 0 then [] else case xs of { [] -> []; x : rest -> x : take (n - 1) rest }
drop' n xs = if n <= 0 then xs else case xs of { [] -> []; _ : rest -> drop (n - 1) rest }
splitAt' n xs = (take n xs, drop n xs)
takeWhile' test xs = case xs of { x : rest | test x -> x : takeWhile test rest; _ -> [] }
dropWhile' test xs = case xs of { x : rest | test x -> dropWhile test rest; _ -> xs }
span' test xs = case xs of { x : rest | test x -> let (ys, zs) = span test rest in (x : ys, zs); _ -> ([], xs) }
break' test xs = span (not . test) xs
partition' test xs = (filter test xs, filter (not . test) xs)
lookup' key entries = case entries of { [] -> Nothing; (k, x) : rest -> if key == k then Just x else lookup key rest }
zipWith' f (x : xs) (y : ys) = f x y : zipWith f xs ys
zipWith' _ _ _ = []
zipWith3' f xs ys zs = zipWith id (zipWith f xs ys) zs
zip' xs ys = zipWith (,) xs ys
zip3' xs ys zs = zipWith3 (,,) xs ys zs
unzip' pairs = (map fst pairs, map snd pairs)
scanl' step total xs = total : case xs of { [] -> []; x : rest -> scanl step (step total x) rest }
scanl1' step xs = case xs of { [] -> []; x : rest -> scanl step x rest }
scanr' step end xs = case xs of { [] -> [end]; x : rest -> let ys = scanr step end rest in step x (head ys) : ys }
unfoldr' step seed = case step seed of { Nothing -> []; Just (x, next) -> x : unfoldr step next }
tails' xs = xs : case xs of { [] -> []; _ : rest -> tails rest }
inits' xs = [] : case xs of { [] -> []; x : rest -> map (x :) (inits' rest) }
intersperse' gap xs = case xs of { [] -> []; x : rest -> x : concatMap (\y -> [gap, y]) rest }
intercalate' gap parts = concat (intersperse gap parts)
isPrefixOf' prefix xs = take (length prefix) xs == prefix
isSuffixOf' suffix xs = reverse suffix `isPrefixOf` reverse xs
isInfixOf' part xs = any (isPrefixOf part) (tails xs)
nub' xs = case xs of { [] -> []; x : rest -> x : nub' (filter (\y -> not (x == y)) rest) }
delete' old xs = case xs of { [] -> []; x : rest -> if old == x then rest else x : delete' old rest }
back_back' :: Eq a => [a] -> [a] -> [a]
back_back' xs ys = foldl (flip delete') xs ys
groupBy' same xs = case xs of { [] -> []; x : rest -> let (ys, zs) = span (same x) rest in (x : ys) : groupBy same zs }
group' xs = groupBy (==) xs
insertBy' order x ys = case ys of { y : rest | order x y == GT -> y : insertBy order x rest; _ -> x : ys }
insert' x ys = insertBy compare x ys
sortBy' :: (a -> a -> Ordering) -> [a] -> [a]
sortBy' order xs = foldr (insertBy order) [] xs
sort' xs = sortBy compare xs
sortOn' key xs = sortBy (comparing' key) xs
lines' text = if null text then [] else let (line, rest) = break (== '\n') text in line : lines (drop 1 rest)
unlines' :: [String] -> String
unlines' parts = concatMap (++ "\n") parts
words' text = case dropWhile isSpace text of { [] -> []; more -> let (w, rest) = break isSpace more in w : words rest }
unwords' parts = intercalate' " " parts

-- * Foldable

foldr'List step end xs = case xs of { [] -> end; x : rest -> step x (foldr'List step end rest) }
foldr'Maybe step end m = maybe end (`step` end) m
foldr'Set step end set = foldr'List step end (elements set)
foldr'Map step end m = foldr'List step end (map snd (entries m))
foldr' step end xs = foldr'List step end (foldMap (: []) xs)
foldMap' f xs = foldr ((<>) . f) mempty xs
toList'List xs = xs
toList' xs = foldr (:) [] xs
foldl' step total xs = foldl'List step total (toList xs)
foldl'List step total xs = case xs of { [] -> total; x : rest -> foldl'List step (step total x) rest }
foldl''List step total xs = total `seq` case xs of { [] -> total; x : rest -> foldl''List step (step total x) rest }
foldl'' step total xs = foldl''List step total (toList xs)
foldr1' step xs = case toList xs of { [] -> emptyList "foldr1"; [x] -> x; x : rest -> step x (foldr1 step rest) }
foldl1' step xs = case toList xs of { [] -> emptyList "foldl1"; x : rest -> foldl step x rest }
length' :: Foldable t => t a -> Int
length' xs = foldl''List (\n _ -> n + 1) 0 (toList xs)
null' xs = foldr (\_ _ -> False) True xs
elem' x xs = any (x ==) xs
notElem' x xs = not (elem x xs)
sum' xs = foldl''List (+) 0 (toList xs)
product' xs = foldl''List (*) 1 (toList xs)
maximum' xs = if null xs then emptyList "maximum" else foldl1 max xs
minimum' xs = if null xs then emptyList "minimum" else foldl1 min xs
concat' parts = foldr (++) [] parts
concatMap' f xs = foldr (\x rest -> f x ++ rest) [] xs
and' xs = all id xs
or' xs = any id xs
all' test xs = foldr (\x rest -> test x && rest) True xs
any' test xs = foldr (\x rest -> test x || rest) False xs
find' test xs = listToMaybe' (filter test (toList xs))

-- * Monoids, functors and monads

lt_gt'List xs ys = xs ++ ys
lt_gt'Ordering a b = if a == EQ then b else a
mempty'List = []
mempty'Ordering = EQ
mappend' x y = x <> y
mconcat' xs = foldr'List (<>) mempty xs
fmap'List f xs = map f xs
fmap'Maybe f m = maybe Nothing (Just . f) m
fmap'Either f e = either Left (Right . f) e
lt_dollar_gt' f x = fmap f x
lt_dollar' x m = fmap (const x) m
void' m = fmap (const ()) m
pure'List x = [x]
pure'Maybe x = Just x
pure'Either x = Right x
lt_star_gt'List fs xs = gt_gt_eq'List fs (`map` xs)
lt_star_gt'Maybe f m = maybe Nothing (`fmap'Maybe` m) f
lt_star_gt'Either f e = either Left (`fmap'Either` e) f
lt_star_gt' f x = liftA2 id f x
liftA2' f x y = fmap f x <*> y
star_gt' x y = liftA2 (const id) x y
lt_star' x y = liftA2 const x y
gt_gt_eq'List :: [a] -> (a -> [b]) -> [b]
gt_gt_eq'List xs next = concatMap next xs
gt_gt_eq'Maybe m next = maybe Nothing next m
gt_gt_eq'Either e next = either Left next e
gt_gt' m next = m >>= const next
eq_lt_lt' next m = m >>= next
return' x = pure x
fail'List _ = []
fail'Maybe _ = Nothing
join' m = m >>= id
liftM' f m = m >>= return . f
ap' f m = f >>= (`liftM'` m)
when' holds action = if holds then action else pure ()
unless' holds action = if holds then pure () else action
traverse'List f xs = foldr'List (\x rest -> liftA2 (:) (f x) rest) (pure []) xs
traverse'Maybe f m = maybe (pure Nothing) (fmap Just . f) m
mapM' f xs = traverse f xs
forM' xs f = traverse f xs
sequence' actions = traverse id actions
sequenceA' actions = traverse id actions
mapM_' f xs = foldr (\x rest -> f x >> rest) (return ()) xs
forM_' xs f = mapM_ f xs
foldM' step total xs = foldr (\x next current -> step current x >>= next) return xs total

-- * Sets and maps, as ascending lists that are built at once

elements :: Set a -> [a]
elements = unsafeCoerce
setOf :: [a] -> Set a
setOf xs = foldr'List seq () xs `seq` unsafeCoerce xs
set_empty' = setOf []
set_singleton' x = setOf [x]
set_insert' x set = setOf (filter (< x) (elements set) ++ x : filter (> x) (elements set))
set_delete' x set = setOf (filter (/= x) (elements set))
set_fromList' xs = foldl'List (flip set_insert') (setOf []) xs
set_toList' set = elements set
set_toAscList' set = elements set
set_elems' set = elements set
set_size' set = length (elements set)
set_null' set = null (elements set)
set_member' x set = x `seq` any ((== EQ) . compare x) (elements set)
set_notMember' x set = not (set_member' x set)
set_union' a b = foldr'List set_insert' b (elements a)
set_difference' a b = b `seq` setOf (filter (`set_notMember'` b) (elements a))
set_intersection' a b = setOf (filter (`set_member'` b) (elements a))
set_isSubsetOf' a b = all (`set_member'` b) (elements a)
set_filter' keep set = setOf (filter keep (elements set))

entries :: Map k a -> [(k, a)]
entries = unsafeCoerce
mapOf :: [(k, a)] -> Map k a
mapOf pairs = foldr'List (seq . fst) () pairs `seq` unsafeCoerce pairs
map_empty' = mapOf []
map_singleton' k x = mapOf [(k, x)]
map_insert' k x m = mapOf (filter ((< k) . fst) (entries m) ++ (k, x) : filter ((> k) . fst) (entries m))
map_insertWith' combine k x m = map_insert' k (maybe x (combine x) (map_lookup' k m)) m
map_delete' k m = mapOf (filter ((/= k) . fst) (entries m))
map_fromList' pairs = foldl'List (\m (k, x) -> map_insert' k x m) (mapOf []) pairs
map_toList' m = entries m
map_keys' m = map fst (entries m)
map_elems' m = map snd (entries m)
map_size' m = length (entries m)
map_lookup' k m = k `seq` listToMaybe' [x | (other, x) <- entries m, compare k other == EQ]
map_member' k m = isJust' (map_lookup' k m)
map_findWithDefault' absent k m = maybe absent id (map_lookup' k m)
map_bang' m k = maybe (error "Map.!: the key is not in the map") id (map_lookup' k m)
