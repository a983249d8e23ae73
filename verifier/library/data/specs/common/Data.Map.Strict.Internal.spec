module spec Data.Map.Strict.Internal where

use map $KEYS=mapKeySet $ELEMENTS=
