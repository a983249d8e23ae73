module spec Data.Bits where

use signed-bits $TYPE=Int
use signed-bits $TYPE=Integer
use bits $TYPE=Int64
use bits $TYPE=Int32
use bits $TYPE=Word
use bits $TYPE=Word8
use bits $TYPE=Word16
use bits $TYPE=Word32
use bits $TYPE=Word64
shiftL, shiftR, unsafeShiftL, unsafeShiftR, setBit, clearBit, complementBit, testBit :: a -> Nat -> _
bit :: Nat -> a
countLeadingZeros, countTrailingZeros, finiteBitSize :: a -> Nat
behaviour bitSize, bitSizeMaybe, finiteBitSize, isSigned : ignores 1
bitSize :: {v:Integer | false} -> Int
bitSize :: {v:Natural | false} -> Int
complement :: {v:Natural | false} -> Natural
bitDefault :: Nat -> a
testBitDefault :: a -> Nat -> Bool

behaviour shift : calls shiftL shiftR
behaviour shiftL, shiftR : calls shift
behaviour unsafeShiftL : calls shiftL
behaviour unsafeShiftR : calls shiftR
behaviour rotate : calls rotateL rotateR
behaviour rotateL, rotateR : calls rotate
behaviour setBit : calls (.|.) bit
behaviour clearBit : calls (.&.) bit complement
behaviour complementBit : calls xor bit
behaviour zeroBits : calls clearBit bit
behaviour bitSize : calls bitSizeMaybe
