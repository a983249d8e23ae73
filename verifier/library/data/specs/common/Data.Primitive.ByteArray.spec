module spec Data.Primitive.ByteArray where

behaviour index*, read*, foldrByteArray : coerces
behaviour index*, read*, write*, copy*, move*, clone*, set*, fill*, compare*, freeze*, thaw*, shrink* : partial
