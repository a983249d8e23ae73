-- | UTF-16. A character takes one code unit or two, and the writer is proved to have room for whichever it is.
module Ebb.Utf16 where

import Ebb.Array (Array, size)
import qualified Ebb.Array as Array

{-@ type Point = {v:Nat | v <= 1114111} @-}
{-@ type Unit = {v:Nat | v <= 65535} @-}
{-@ type High = {v:Int | 55296 <= v && v < 56320} @-}
{-@ type Low = {v:Int | 56320 <= v && v < 57344} @-}
{-@ predicate Width P = (if P < 65536 then 1 else 2) @-}

-- | The first @used@ units of the array hold text.
{-@ data Text = Text { units :: Array Unit, used :: {v:Nat | v <= size units} } @-}
data Text = Text { units :: Array Int, used :: Int }

{-@ width :: p:Point -> {v:Int | v = Width p} @-}
width :: Int -> Int
width point = if point < 0x10000 then 1 else 2

{-@ highSurrogate :: {p:Point | p >= 65536} -> High @-}
highSurrogate :: Int -> Int
highSurrogate point = 0xD800 + (point - 0x10000) `div` 0x400

{-@ lowSurrogate :: {p:Point | p >= 65536} -> Low @-}
lowSurrogate :: Int -> Int
lowSurrogate point = 0xDC00 + (point - 0x10000) `mod` 0x400

{-@ combine :: High -> Low -> {v:Point | v >= 65536} @-}
combine :: Int -> Int -> Int
combine high low = 0x10000 + (high - 0xD800) * 0x400 + (low - 0xDC00)

-- | Writes a character without a check: its type asks the caller for the room.
{-@ write :: array:Array Unit -> at:Nat -> {p:Point | at + Width p <= size array}
          -> {v:Array Unit | size v = size array} @-}
write :: Array Int -> Int -> Int -> Array Int
write array at point
  | point < 0x10000 = Array.set array at point
  | otherwise = Array.set (Array.set array at (highSurrogate point)) (at + 1) (lowSurrogate point)

{-@ grow :: array:Array Unit -> {v:Array Unit | size v = 2 * size array + 2} @-}
grow :: Array Int -> Array Int
grow array = Array.loop 0 (size array) larger (\i target -> Array.set target i (Array.get array i))
  where
    larger = Array.new (2 * size array + 2) 0

{-@ empty :: {v:Text | used v = 0} @-}
empty :: Text
empty = Text (Array.new 0 0) 0

{-@ snoc :: t:Text -> p:Point -> {v:Text | used v = used t + Width p} @-}
snoc :: Text -> Int -> Text
snoc (Text array n) point
  | end <= size array = Text (write array n point) end
  | otherwise = Text (write (grow array) n point) end
  where
    end = n + width point

{-@ appendPoints :: points:[Point] -> t:Text
                 -> {v:Text | used t + len points <= used v && used v <= used t + 2 * len points} @-}
appendPoints :: [Int] -> Text -> Text
appendPoints [] text = text
appendPoints (point : points) text = appendPoints points (snoc text point)

{-@ encode :: points:[Point] -> {v:Text | len points <= used v && used v <= 2 * len points} @-}
encode :: [Int] -> Text
encode points = appendPoints points empty

-- | The characters from a place on. A surrogate without its partner reads as U+FFFD.
{-@ decodeFrom :: t:Text -> at:{Nat | at <= used t} -> {v:[Point] | len v <= used t - at} / [used t - at] @-}
decodeFrom :: Text -> Int -> [Int]
decodeFrom text at
  | at == used text = []
  | unit < 0xD800 || unit >= 0xE000 = unit : decodeFrom text (at + 1)
  | unit < 0xDC00 && at + 1 < used text && 0xDC00 <= next && next < 0xE000 =
      combine unit next : decodeFrom text (at + 2)
  | otherwise = 0xFFFD : decodeFrom text (at + 1)
  where
    unit = Array.get (units text) at
    next = Array.get (units text) (at + 1)

{-@ decode :: t:Text -> {v:[Point] | len v <= used t} @-}
decode :: Text -> [Int]
decode text = decodeFrom text 0

-- | Maps with a state. The room is measured for the character that comes out, which may be the wider one.
{-@ mapAccum :: (s -> Point -> (s, Point)) -> s -> [Point] -> Text -> (s, Text) @-}
mapAccum :: (s -> Int -> (s, Int)) -> s -> [Int] -> Text -> (s, Text)
mapAccum _ state [] text = (state, text)
mapAccum step state (point : points) (Text array n) =
  mapAccum step next points (Text (write roomy n mapped) (n + width mapped))
  where
    (next, mapped) = step state point
    roomy = if n + width mapped <= size array then array else grow array
