module spec Data.Tree where

behaviour unfoldTree, unfoldForest, unfoldTreeM, unfoldForestM, unfoldTreeM_BF, unfoldForestM_BF : loops
flatten, levels :: Tree a -> {v:_ | len v > 0}
