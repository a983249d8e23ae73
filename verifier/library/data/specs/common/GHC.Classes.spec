module spec GHC.Classes where

behaviour (==) : calls (/=)
behaviour (/=) : calls (==)
behaviour compare : calls (==) (<=)
behaviour (<), (<=), (>), (>=) : calls compare
behaviour max, min : calls (<=)
