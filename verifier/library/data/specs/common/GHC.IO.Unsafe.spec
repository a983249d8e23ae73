module spec GHC.IO.Unsafe where

-- They make a value of an action that may fail or never end.
behaviour unsafe* : partial
