module spec Data.Functor where

(<$>) :: (a -> b) -> xs:[a] -> {v:[b] | len v = len xs}
(<$>) :: (a -> b) -> x:Maybe a -> {v:Maybe b | isJust v <=> isJust x}
behaviour (<$>) : keeps 2
behaviour (<$>), (<&>) : calls fmap
behaviour void, ($>) : calls (<$)
