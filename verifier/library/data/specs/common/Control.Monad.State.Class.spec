module spec Control.Monad.State.Class where

behaviour get, put : calls state
behaviour state : calls get put (>>) (>>=) return
