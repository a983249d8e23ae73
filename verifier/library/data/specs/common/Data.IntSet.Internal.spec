module spec Data.IntSet.Internal where

measure intSetElts :: IntSet -> Set Int

use set $TYPE=IntSet $ELEMENTS=intSetElts
