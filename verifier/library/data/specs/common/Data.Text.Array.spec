module spec Data.Text.Array where

behaviour unsafe*, copy*, new, equal, toList : partial
