module spec Control.Arrow where

behaviour loop : loops
