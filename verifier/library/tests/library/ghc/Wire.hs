{-# LANGUAGE FlexibleInstances, GADTs, ScopedTypeVariables #-}

-- | Runs library functions on the values of `value.rs`: a line of standard input is a call, and gets a line in answer.
module Wire (call, serve) where

import Control.Exception
import Control.Monad (forM_)
import Control.Monad.ST (RealWorld)
import qualified Data.Array as Array
import qualified Data.Array.IO as Array.IO
import qualified Data.ByteString as Bytes
import qualified Data.ByteString.Lazy as LazyBytes
import qualified Data.ByteString.Short as ShortBytes
import Data.Complex
import Data.Foldable (toList)
import Data.IORef
import qualified Data.IntMap as IntMap
import qualified Data.IntSet as IntSet
import qualified Data.List.NonEmpty as NonEmpty
import qualified Data.Map as Map
import qualified Data.Primitive as P
import Data.Ratio
import qualified Data.Sequence as Seq
import qualified Data.Set as Set
import qualified Data.Text as Text
import qualified Data.Text.Lazy as LazyText
import qualified Data.Vector as Boxed
import qualified Data.Vector.Generic as Generic
import qualified Data.Vector.Generic.Mutable as Mutable
import qualified Data.Vector.Primitive as Primitive
import qualified Data.Vector.Storable as Storable
import qualified Data.Vector.Unboxed as Unboxed
import Foreign
import Foreign.C.Types
import qualified GHC.Exts as Exts
import Numeric.Natural (Natural)
import System.IO
import System.IO.Unsafe (unsafePerformIO)
import System.Mem

data Value
  = Number Integer
  | Con String [Value]
  | Items [Value]
  | Endless [Value]
  | -- | The position of the argument, under which its calls are recorded, and the results that it chooses from.
    Function Int [Value]
  | Bottom

class Wire a where
  decode :: Value -> a
  encode :: a -> Value
  call :: a -> [Value] -> Value
  call result _ = encode result

instance (Wire a, Wire b) => Wire (a -> b) where
  decode ~(Function position results) argument = unsafePerformIO $ do
    let shown = render (encode argument)
    choice <- evaluate (sum (map fromEnum shown) `mod` length results)
    modifyIORef callbacks (("c " ++ show position ++ " 1 " ++ shown) :)
    pure (decode (results !! choice))
  encode _ = opaque
  call function ~(argument : rest) = call (function (decode argument)) rest

serve :: [[Value] -> Value] -> IO ()
serve subjects = do
  let table = Boxed.fromList subjects
  hSetBuffering stdout LineBuffering
  requests <- lines <$> getContents
  forM_ requests $ \request -> do
    let (Con subject arguments, _) = parse (words request)
        answer = render ((table Boxed.! decimal subject) arguments)
    writeIORef callbacks []
    setAllocationCounter 200000000
    outcome <- try ((enableAllocationLimit >> evaluate (length answer)) `finally` disableAllocationLimit)
    calls <- readIORef callbacks
    putStrLn . unwords $ case outcome of
      Right _ -> "c Returned" : show (length calls + 1) : answer : calls
      Left problem
        | Just AllocationLimitExceeded <- fromException problem -> ["c Diverged 0"]
        | otherwise -> ["c Threw 0"]

callbacks :: IORef [String]
callbacks = unsafePerformIO (newIORef [])
{-# NOINLINE callbacks #-}

parse :: [String] -> (Value, [String])
parse tokens = case tokens of
  "n" : number : rest -> (Number (decimal number), rest)
  "c" : name : rest -> several (Con name) rest
  "l" : rest -> several Items rest
  "e" : rest -> several Endless rest
  "f" : position : rest -> several (Function (decimal position)) rest
  _ -> (Bottom, drop 1 tokens)
  where
    several make ~(count : rest) =
      let step (values, remaining) = let (value, after) = parse remaining in (value : values, after)
          (reversed, left) = iterate step ([], rest) !! decimal count
       in (make (reverse reversed), left)

-- | Many times quicker than `read`.
decimal :: Num a => String -> a
decimal ('-' : digits) = negate (decimal digits)
decimal digits = foldl (\total digit -> 10 * total + fromIntegral (fromEnum digit - 48)) 0 digits

render :: Value -> String
render value = case value of
  Number number -> "n " ++ show number
  Con name fields -> several ("c " ++ name) fields
  Items values -> several "l" values
  Endless values -> several "e" values
  _ -> "b"
  where
    several tag values = unwords (tag : show (length values) : map render values)

opaque :: Value
opaque = Con "Opaque" []

integer :: Num a => Value -> a
integer ~(Number number) = fromInteger number

integral :: Integral a => a -> Value
integral = Number . toInteger

-- | Rounds away from zero, so that a value outside an interval around zero stays outside.
outward :: RealFloat a => a -> Value
outward x = if isNaN x || isInfinite x then opaque else Number (if x < 0 then floor x else ceiling x)

instance Wire Int where { decode = integer; encode = integral }
instance Wire Int8 where { decode = integer; encode = integral }
instance Wire Int16 where { decode = integer; encode = integral }
instance Wire Int32 where { decode = integer; encode = integral }
instance Wire Int64 where { decode = integer; encode = integral }
instance Wire Integer where { decode = integer; encode = integral }
instance Wire Natural where { decode = integer; encode = integral }
instance Wire Word where { decode = integer; encode = integral }
instance Wire Word8 where { decode = integer; encode = integral }
instance Wire Word16 where { decode = integer; encode = integral }
instance Wire Word32 where { decode = integer; encode = integral }
instance Wire Word64 where { decode = integer; encode = integral }
instance Wire CChar where { decode = integer; encode = integral }
instance Wire CUChar where { decode = integer; encode = integral }
instance Wire CInt where { decode = integer; encode = integral }
instance Wire CUInt where { decode = integer; encode = integral }
instance Wire CSize where { decode = integer; encode = integral }
instance Wire Float where { decode = integer; encode = outward }
instance Wire Double where { decode = integer; encode = outward }
instance RealFloat a => Wire (Complex a) where { decode = integer; encode = (`seq` opaque) }
instance Integral a => Wire (Ratio a) where { decode = integer; encode = (`seq` opaque) }
instance Wire Char where { decode = toEnum . integer; encode = integral . fromEnum }
instance Wire Bool where { decode ~(Con name _) = read name; encode flag = Con (show flag) [] }
instance Wire Ordering where { decode ~(Con name _) = read name; encode order = Con (show order) [] }
instance Wire () where { decode _ = (); encode () = Con "()" [] }

instance (Wire a, Wire b) => Wire (a, b) where
  decode ~(Con _ [a, b]) = (decode a, decode b)
  encode (a, b) = Con "(,)" [encode a, encode b]

instance (Wire a, Wire b, Wire c) => Wire (a, b, c) where
  decode ~(Con _ [a, b, c]) = (decode a, decode b, decode c)
  encode (a, b, c) = Con "(,,)" [encode a, encode b, encode c]

instance Wire a => Wire (Maybe a) where
  decode ~(Con _ fields) = foldr (const . Just . decode) Nothing fields
  encode = maybe (Con "Nothing" []) (Con "Just" . pure . encode)

instance (Wire a, Wire b) => Wire (Either a b) where
  decode ~(Con name [field]) = if name == "Left" then Left (decode field) else Right (decode field)
  encode = either (Con "Left" . pure . encode) (Con "Right" . pure . encode)

instance Wire a => Wire (IO a) where
  decode ~(Con _ [result]) = pure (decode result)
  encode action = unsafePerformIO (Con "IO" . pure . encode <$> action)

-- | A list that is longer than any that the samples lead to counts as endless.
instance Wire a => Wire [a] where
  decode (Endless values) = concatMap (\(_ :: Integer) -> map decode values) [0 ..]
  decode ~(Items values) = map decode values
  encode list = if null (drop 2000 list) then Items (map encode list) else Endless (map encode (take 9 list))

instance Wire a => Wire (NonEmpty.NonEmpty a) where { decode = NonEmpty.fromList . decode; encode = encode . toList }
instance Wire a => Wire (Seq.Seq a) where { decode = Seq.fromList . decode; encode = encode . toList }
instance (Ord a, Wire a) => Wire (Set.Set a) where { decode = Set.fromList . decode; encode = encode . toList }
instance Wire IntSet.IntSet where { decode = IntSet.fromList . decode; encode = encode . IntSet.toList }
instance Wire a => Wire (IntMap.IntMap a) where { decode = IntMap.fromList . decode; encode = encode . IntMap.toList }
instance Wire Bytes.ByteString where { decode = Bytes.pack . decode; encode = encode . Bytes.unpack }
instance Wire ShortBytes.ShortByteString where { decode = ShortBytes.pack . decode; encode = encode . ShortBytes.unpack }
instance Wire Text.Text where { decode = Text.pack . decode; encode = encode . Text.unpack }

instance (Ord k, Wire k, Wire a) => Wire (Map.Map k a) where
  decode = Map.fromList . decode
  encode = encode . Map.toList

instance Wire LazyBytes.ByteString where
  decode = LazyBytes.fromChunks . map Bytes.singleton . decode
  encode = encode . LazyBytes.unpack

instance Wire LazyText.Text where
  decode = LazyText.fromChunks . map Text.singleton . decode
  encode = encode . LazyText.unpack

vector :: (Generic.Vector v a, Wire a) => Value -> v a
vector = Generic.fromList . decode

elements :: (Generic.Vector v a, Wire a) => v a -> Value
elements = encode . Generic.toList

instance Wire a => Wire (Boxed.Vector a) where { decode = vector; encode = elements }
instance (Unboxed.Unbox a, Wire a) => Wire (Unboxed.Vector a) where { decode = vector; encode = elements }
instance (Storable a, Wire a) => Wire (Storable.Vector a) where { decode = vector; encode = elements }
instance (Primitive.Prim a, Wire a) => Wire (Primitive.Vector a) where { decode = vector; encode = elements }

mutable :: (Mutable.MVector v a, Wire a) => Value -> v RealWorld a
mutable value = let list = decode value in unsafePerformIO (Mutable.generate (length list) (list !!))

-- | The elements may not have been written yet.
cells :: Mutable.MVector v a => v s a -> Value
cells xs = Items (replicate (Mutable.length xs) opaque)

instance Wire a => Wire (Boxed.MVector RealWorld a) where { decode = mutable; encode = cells }
instance (Unboxed.Unbox a, Wire a) => Wire (Unboxed.MVector RealWorld a) where { decode = mutable; encode = cells }
instance (Storable a, Wire a) => Wire (Storable.MVector RealWorld a) where { decode = mutable; encode = cells }
instance (Primitive.Prim a, Wire a) => Wire (Primitive.MVector RealWorld a) where { decode = mutable; encode = cells }

instance Wire a => Wire (P.Array a) where { decode = Exts.fromList . decode; encode = encode . toList }
instance Wire a => Wire (P.SmallArray a) where { decode = Exts.fromList . decode; encode = encode . toList }
instance (P.Prim a, Wire a) => Wire (P.PrimArray a) where { decode = Exts.fromList . decode; encode = encode . Exts.toList }

instance Wire a => Wire (P.MutableArray RealWorld a) where
  decode = unsafePerformIO . P.unsafeThawArray . decode
  encode = encode . unsafePerformIO . P.unsafeFreezeArray

instance Wire a => Wire (P.SmallMutableArray RealWorld a) where
  decode = unsafePerformIO . P.unsafeThawSmallArray . decode
  encode = encode . unsafePerformIO . P.unsafeFreezeSmallArray

instance (P.Prim a, Wire a) => Wire (P.MutablePrimArray RealWorld a) where
  decode = unsafePerformIO . P.unsafeThawPrimArray . decode
  encode = encode . unsafePerformIO . P.unsafeFreezePrimArray

instance (Array.Ix i, Wire i, Wire e) => Wire (Array.Array i e) where
  decode ~(Con _ [bounds, element]) = Array.listArray (decode bounds) (repeat (decode element))
  encode array = foldr (seq . length . render . encode) (Con "Array" [encode (Array.bounds array), opaque]) array

instance (Array.Ix i, Wire i, Wire e) => Wire (Array.IO.IOArray i e) where
  decode ~(Con _ [bounds, element]) = unsafePerformIO (Array.IO.newArray (decode bounds) (decode element))
  encode array = Con "Array" [encode (unsafePerformIO (Array.IO.getBounds array)), opaque]

-- | As its distance from the end of a block, and the size of an element.
instance Storable a => Wire (Ptr a) where
  decode ~(Con _ [room, _]) = blockEnd `plusPtr` negate (integer room)
  encode pointer = Con "Ptr" [integral (blockEnd `minusPtr` pointer), integral (sizeOf (undefined :: a))]

foreign import ccall "mmap" mmap :: Ptr () -> CSize -> CInt -> CInt -> CInt -> CLong -> IO (Ptr ())
foreign import ccall "mprotect" mprotect :: Ptr () -> CSize -> CInt -> IO CInt

-- | The page that starts here is closed, so an access past the block ends the process.
blockEnd :: Ptr ()
blockEnd = unsafePerformIO $ do
  let (page, readAndWrite, privateAndAnonymous) = (65536, 3, 0x22)
  start <- mmap nullPtr (2 * page) readAndWrite privateAndAnonymous (-1) 0
  let end = start `plusPtr` fromIntegral page
  0 <- mprotect end page 0
  pure end
{-# NOINLINE blockEnd #-}
