module spec Control.Monad.Primitive where

behaviour unsafe* : partial
