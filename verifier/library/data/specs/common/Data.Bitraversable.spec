module spec Data.Bitraversable where

behaviour bitraverse : calls bimap bitraverse
