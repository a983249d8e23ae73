module spec GHC.Read where

behaviour readsPrec, readList : calls readPrec
behaviour readPrec : calls readsPrec
behaviour readListPrec : calls readList
