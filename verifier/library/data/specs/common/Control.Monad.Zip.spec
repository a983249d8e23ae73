module spec Control.Monad.Zip where

behaviour mzip : calls mzipWith
behaviour mzipWith : calls mzip (>>=) return
behaviour munzip : calls (>>=) return
