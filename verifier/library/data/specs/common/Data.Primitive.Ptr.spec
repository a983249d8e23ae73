module spec Data.Primitive.Ptr where

behaviour index*, read* : coerces
behaviour index*, read*, write*, copy*, move*, set* : partial
