module spec Data.Proxy where

behaviour asProxyTypeOf : ignores 2
