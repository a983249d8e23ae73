module spec Data.Bifunctor where

behaviour bimap : calls first second
behaviour first, second : calls bimap
