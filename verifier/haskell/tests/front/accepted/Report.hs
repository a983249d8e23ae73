{-# LANGUAGE Haskell2010 #-}
module Report where

import Data.Char (isDigit, ord)
import qualified Data.Map as Map
import Data.Word (Word8)

infixr 5 :+, +++

data Chain a = End | a :+ Chain a deriving (Eq, Ord, Show)
data Shape = Circle {radius :: Double, label :: String} | Box {width, height :: !Double, label :: String}
data Tagged a = Tagged {tag :: Int, payload :: a}
newtype Parser a = Parser {parse :: String -> [(a, String)]}

instance Functor Parser where
  fmap f (Parser p) = Parser $ \s -> [(f a, rest) | (a, rest) <- p s]

class Show a => Pretty a where
  pretty, prettier :: a -> String
  pretty = show
  prettier x = "<" ++ pretty x ++ ">"

instance Pretty Int
instance Pretty a => Pretty (Chain a) where
  pretty End = ""
  pretty (x :+ xs) = pretty x ++ pretty xs

foreign import ccall "sin" sine :: Double -> Double

-- infers (+++) :: Chain a -> Chain a -> Chain a
End +++ ys = ys
(x :+ xs) +++ ys = x :+ xs +++ ys

-- infers compose :: (a -> b) -> (c -> a) -> c -> b
compose f g x = f (g x)

-- infers between :: Ord a => a -> a -> a -> Bool
between low high x = x /= low && low < x && x <= high

-- infers isEven :: (Eq a, Num a) => a -> Bool
isEven 0 = True
isEven n = isOdd (n - 1)
isOdd 0 = False
isOdd n = isEven (n - 1)

-- infers defaulted :: Integer
defaulted = 2 ^ 10

-- infers ratio :: Double
ratio = 1 / 3

-- infers decidedLater :: Word8
decidedLater = 255

wraps :: Word8
wraps = decidedLater + 1

-- infers empty :: [a]
empty = []

-- infers quotient :: Int
-- infers remainder :: Int
(quotient, remainder) = length "seven" `divMod` 2
first : _ = "abc"

-- infers both :: (Char, Bool)
both = let same x = x in (same 'a', same True)

-- infers retag :: Tagged a -> Tagged Bool
retag t = t {payload = True}

-- infers rename :: Shape -> Shape
rename shape = shape {label = "new"}

area Circle {radius = r} = pi * r * r
area box@Box {} = width box * height box
unlabelled = Circle {radius = 1}

-- infers classify :: Map [Char] Int -> [Char] -> Maybe Int
classify _ "" = Nothing
classify _ "zero" = Just 0
classify table name@(c : _)
  | isDigit c, let n = ord c, n > 0 = Just (-n)
  | Just n <- Map.lookup name table = Just n
classify _ _ = Just (-1)

-- infers triples :: Int -> [(Int, Int)]
triples n = [(a, b) | a <- [1 .. n + length []], let c = a * a, b <- [a, a + 2 .. c], even b]

-- infers echo :: IO ()
echo = do
  line <- getLine
  (word : _) <- return (words line)
  let shout = word ++ "!"
  mapM_ (putStrLn . ($ shout)) [id, reverse, (`seq` "")]

knot xs = smallest where (smallest, rest) = (minimum xs, map (const smallest) xs ++ take 0 rest)
lazily ~(a, b) ~(Just 0, c) = let (d, ~[e]) = (a, b) in (c, d, e)
sections = (subtract 1 . (2 *) . (`div` 3) $! 4) :: Int
annotated = (fromIntegral :: (Integral a, Num b) => a -> b) (3 :: Int) + sine 0

data Nested a = Flat a | Deeper (Nested [a])

depth :: Nested a -> Int
depth (Flat _) = 0
depth (Deeper inner) = step inner
step inner = 1 + depth inner

localFixity = 1 <+> 2 <+> [] :: [Int] where
  infixr 5 <+>
  x <+> xs = x : xs
