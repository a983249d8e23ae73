module spec Control.Monad.Writer.Class where

behaviour tell : calls writer
behaviour writer : calls tell (>>) return
