-- | Dense matrices whose dimensions are checked when the program is, not when it runs.
module Ebb.Matrix where

import qualified Ebb.List as List

{-@ type Row N = {v:[Int] | len v = N} @-}
{-@ type Rows M N = {r:[Row N] | len r = M} @-}

{-@ data Matrix = Matrix { height :: Nat, width :: Nat, rows :: Rows height width } @-}
data Matrix = Matrix { height :: Int, width :: Int, rows :: [[Int]] }

{-@ type Shaped M N = {v:Matrix | height v = M && width v = N} @-}
{-@ type Square = {v:Matrix | height v = width v} @-}

{-@ generate :: m:Nat -> n:Nat -> ({i:Nat | i < m} -> {j:Nat | j < n} -> Int) -> Shaped m n @-}
generate :: Int -> Int -> (Int -> Int -> Int) -> Matrix
generate m n entry = Matrix m n (List.map (\i -> List.map (entry i) (List.range 0 n)) (List.range 0 m))

{-@ identity :: n:Nat -> Shaped n n @-}
identity :: Int -> Matrix
identity n = generate n n (\i j -> if i == j then 1 else 0)

-- | Checks at run time that rows from outside all have the given width.
{-@ checkRows :: n:Nat -> given:[[Int]] -> Maybe (Rows {len given} n) / [len given] @-}
checkRows :: Int -> [[Int]] -> Maybe [[Int]]
checkRows _ [] = Just []
checkRows n (row : others)
  | length row == n = case checkRows n others of
      Just checked -> Just (row : checked)
      Nothing -> Nothing
  | otherwise = Nothing

fromRows :: [[Int]] -> Maybe Matrix
fromRows [] = Nothing
fromRows given@(row : _) = case checkRows (length row) given of
  Just checked -> Just (Matrix (length given) (length row) checked)
  Nothing -> Nothing

{-@ entryAt :: m:Matrix -> {i:Nat | i < height m} -> {j:Nat | j < width m} -> Int @-}
entryAt :: Matrix -> Int -> Int -> Int
entryAt (Matrix _ _ entries) i j = List.at (List.at entries i) j

{-@ add :: a:Matrix -> Shaped {height a} {width a} -> Shaped {height a} {width a} @-}
add :: Matrix -> Matrix -> Matrix
add (Matrix m n xs) (Matrix _ _ ys) = Matrix m n (List.zipWith (\x y -> List.zipWith (+) x y) xs ys)

{-@ scale :: Int -> a:Matrix -> Shaped {height a} {width a} @-}
scale :: Int -> Matrix -> Matrix
scale factor (Matrix m n xs) = Matrix m n (List.map (\row -> List.map (* factor) row) xs)

{-@ columns :: n:Nat -> entries:[Row n] -> Rows n {len entries} @-}
columns :: Int -> [[Int]] -> [[Int]]
columns 0 _ = []
columns n entries = List.map List.head entries : columns (n - 1) (List.map List.tail entries)

{-@ transpose :: a:Matrix -> Shaped {width a} {height a} @-}
transpose :: Matrix -> Matrix
transpose (Matrix m n entries) = Matrix n m (columns n entries)

{-@ dot :: xs:[Int] -> Row {len xs} -> Int @-}
dot :: [Int] -> [Int] -> Int
dot xs ys = sum (List.zipWith (*) xs ys)

{-@ apply :: a:Matrix -> Row {width a} -> Row {height a} @-}
apply :: Matrix -> [Int] -> [Int]
apply (Matrix _ _ entries) vector = List.map (dot vector) entries

{-@ multiply :: a:Matrix -> b:{Matrix | height b = width a} -> Shaped {height a} {width b} @-}
multiply :: Matrix -> Matrix -> Matrix
multiply (Matrix m _ entries) b = Matrix m (width b) (List.map (apply (transpose b)) entries)

{-@ power :: a:Square -> Nat -> Shaped {height a} {height a} @-}
power :: Matrix -> Int -> Matrix
power a = raise
  where
    raise :: Int -> Matrix
    raise n
      | n <= 0 = identity (height a)
      | even n = let half = raise (n `div` 2) in multiply half half
      | otherwise = multiply a (raise (n - 1))

{-@ trace :: Square -> Int @-}
trace :: Matrix -> Int
trace a = sum (List.map (\i -> entryAt a i i) (List.range 0 (height a)))

-- | The matrix without its first row and the given column.
{-@ minor :: a:{Square | height a > 0} -> {j:Nat | j < width a} -> Shaped {height a - 1} {height a - 1} @-}
minor :: Matrix -> Int -> Matrix
minor a gone = generate n n (\i j -> entryAt a (i + 1) (if j < gone then j else j + 1))
  where
    n = height a - 1

{-@ determinant :: a:Square -> Int / [height a] @-}
determinant :: Matrix -> Int
determinant a
  | height a == 0 = 1
  | otherwise = sum (List.map (\j -> sign j * entryAt a 0 j * determinant (minor a j)) (List.range 0 (width a)))
  where
    sign j = if even j then 1 else -1
