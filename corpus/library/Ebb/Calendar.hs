-- | Dates of the Gregorian calendar. The type admits no 31st of April.
module Ebb.Calendar where

{-@ type Month = {v:Int | 1 <= v && v <= 12} @-}
{-@ type Weekday = {v:Nat | v < 7} @-}
{-@ predicate Leap Y = Y mod 4 = 0 && (Y mod 100 /= 0 || Y mod 400 = 0) @-}
{-@ predicate Short M = M = 4 || M = 6 || M = 9 || M = 11 @-}
{-@ predicate Days Y M = (if M = 2 then (if Leap Y then 29 else 28) else (if Short M then 30 else 31)) @-}

{-@ data Date = Date { year :: Int, month :: Month, day :: {v:Int | 1 <= v && v <= Days year month} } @-}
data Date = Date { year :: Int, month :: Int, day :: Int }
  deriving (Eq, Ord, Show)

{-@ isLeap :: y:Int -> {v:Bool | v <=> Leap y} @-}
isLeap :: Int -> Bool
isLeap y = y `mod` 4 == 0 && (y `mod` 100 /= 0 || y `mod` 400 == 0)

{-@ daysIn :: y:Int -> m:Month -> {v:Int | v = Days y m} @-}
daysIn :: Int -> Int -> Int
daysIn y m
  | m == 2 = if isLeap y then 29 else 28
  | m == 4 || m == 6 || m == 9 || m == 11 = 30
  | otherwise = 31

date :: Int -> Int -> Int -> Maybe Date
date y m d
  | 1 <= m && m <= 12 && 1 <= d && d <= daysIn y m = Just (Date y m d)
  | otherwise = Nothing

{-@ tomorrow :: d:Date -> {v:Date | year d <= year v && year v <= year d + 1} @-}
tomorrow :: Date -> Date
tomorrow (Date y m d)
  | d < daysIn y m = Date y m (d + 1)
  | m < 12 = Date y (m + 1) 1
  | otherwise = Date (y + 1) 1 1

yesterday :: Date -> Date
yesterday (Date y m d)
  | d > 1 = Date y m (d - 1)
  | m > 1 = Date y (m - 1) (daysIn y (m - 1))
  | otherwise = Date (y - 1) 12 31

{-@ addDays :: n:Int -> Date -> Date / [if n < 0 then 0 - n else n] @-}
addDays :: Int -> Date -> Date
addDays n start
  | n > 0 = addDays (n - 1) (tomorrow start)
  | n < 0 = addDays (n + 1) (yesterday start)
  | otherwise = start

-- | A day that the new month lacks becomes its last.
addMonths :: Int -> Date -> Date
addMonths n (Date y m d) = Date newYear newMonth (min d (daysIn newYear newMonth))
  where
    newYear = y + (m - 1 + n) `div` 12
    newMonth = (m - 1 + n) `mod` 12 + 1

{-@ daysBefore :: Int -> m:Month -> {v:Nat | 28 * (m - 1) <= v && v <= 31 * (m - 1)} / [m] @-}
daysBefore :: Int -> Int -> Int
daysBefore _ 1 = 0
daysBefore y m = daysIn y (m - 1) + daysBefore y (m - 1)

{-@ dayOfYear :: Date -> {v:Int | v >= 1} @-}
dayOfYear :: Date -> Int
dayOfYear (Date y m d) = daysBefore y m + d

-- | Sunday is 0.
{-@ weekday :: Date -> Weekday @-}
weekday :: Date -> Int
weekday today = (past + past `div` 4 - past `div` 100 + past `div` 400 + dayOfYear today) `mod` 7
  where
    past = year today - 1

{-@ weekdayName :: Weekday -> String @-}
weekdayName :: Int -> String
weekdayName n = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"] !! n
