module spec Data.Bifoldable where

behaviour bifold, bifoldl, bifoldr : calls bifoldMap
behaviour bifoldMap : calls bifoldr mappend mempty
behaviour bifoldl1, bifoldr1, bimaximum*, biminimum* : partial
