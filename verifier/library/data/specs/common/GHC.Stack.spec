module spec GHC.Stack where

errorWithStackTrace :: {message:String | false} -> a
