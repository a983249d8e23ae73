module spec Data.Array.IO where

behaviour hGetArray, hPutArray : partial
