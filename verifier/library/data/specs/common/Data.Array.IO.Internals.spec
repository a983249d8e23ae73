module spec Data.Array.IO.Internals where

behaviour castIOUArray : coerces
