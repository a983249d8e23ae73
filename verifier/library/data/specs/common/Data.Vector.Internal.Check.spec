module spec Data.Vector.Internal.Check where

behaviour check* : partial
behaviour error, internalError : throws
