module spec Data.Dynamic where

behaviour fromDyn, fromDynamic : coerces
behaviour dynApp : partial
