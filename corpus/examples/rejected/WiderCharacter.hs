-- | The kind of fault that the paper found in a text library: room is measured for the character that goes in,
-- and the one that comes out may need two units.
module WiderCharacter where

import Ebb.Array (size)
import Ebb.Utf16 (Text (..), grow, width, write)

{-@ mapOnto :: (Point -> Point) -> [Point] -> Text -> Text @-}
mapOnto :: (Int -> Int) -> [Int] -> Text -> Text
mapOnto _ [] text = text
mapOnto change (point : points) (Text array n) =
  mapOnto change points (Text (write roomy n mapped) (n + width mapped))
  where
    mapped = change point
    roomy = if n + width point <= size array then array else grow array
