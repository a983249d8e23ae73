{-# LANGUAGE FunctionalDependencies, FlexibleInstances, FlexibleContexts, TypeFamilies, GADTs #-}
{-# LANGUAGE GeneralizedNewtypeDeriving, DeriveTraversable, DefaultSignatures, UndecidableInstances #-}
module Classes where

import Control.Monad.Reader
import Control.Monad.State
import qualified Data.Vector.Generic.Mutable as Mutable

class Container c e | c -> e where
  insert :: e -> c -> c
  members :: c -> [e]

instance Container [a] a where
  insert = (:)
  members = id

-- infers insertBoth :: Container b a => a -> a -> b -> b
insertBoth x y = insert x . insert y

-- infers letters :: [Char]
letters = members "abc"

class Keyed a where
  type Key a
  type Key a = Int
  data Table a
  key :: a -> Key a
  blank :: Table a

instance Keyed Bool where
  data Table Bool = Flags Int Int deriving Eq
  key = fromEnum
  blank = Flags 0 0

instance Keyed a => Keyed [a] where
  type Key [a] = [Key a]
  newtype Table [a] = Rows [Table a]
  key = map key
  blank = Rows [blank]

-- infers keys :: [Int]
keys = key [True]

total :: Table Bool -> Int
total (Flags a b) = a + b

nextKey :: (Keyed a, Key a ~ Int) => a -> Int
nextKey x = key x + 1

type family Element a where
  Element [a] = a
  Element a = a

-- infers element :: (Char, Bool)
element = ('x' :: Element String, True :: Element Bool)

data family Field row value
data instance Field Bool value where
  Count :: Field Bool Int
  Name :: Field Bool String

initial :: Field Bool value -> value
initial Count = 0
initial Name = ""

newtype App a = App (ReaderT Int (State [Int]) a)
  deriving (Functor, Applicative, Monad, MonadReader Int, MonadState [Int])
newtype Metres = Metres Int deriving (Eq, Ord, Num)
data Rose a = Rose a [Rose a] deriving (Functor, Foldable, Traversable)

record :: App Int
record = do
  n <- ask
  modify (n :)
  gets length

-- infers tick :: (MonadState b a, Num b) => () -> a ()
tick () = get >>= put . (+ 1)

-- infers weight :: Metres
weight = sum (fmap Metres (Rose 1 [])) + 2

class Describe a where
  describe :: a -> String
  default describe :: Show a => a -> String
  describe = show

instance Describe Int
instance {-# OVERLAPPABLE #-} Describe a => Describe [a] where describe = concatMap describe
instance Describe String where describe = id

described = describe "text" ++ describe [1 :: Int]

fill vector value = go 0 where
  go i | i < Mutable.length vector = Mutable.write vector i value >> go (i + 1)
       | otherwise = return ()
