module spec Control.Monad.Reader.Class where

behaviour ask : calls reader
behaviour reader : calls ask (>>=) return
