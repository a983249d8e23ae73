module spec Control.Monad.Fail where

fail :: {message:String | false} -> Control.Monad.ST.ST s a
