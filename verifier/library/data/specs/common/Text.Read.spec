module spec Text.Read where

behaviour read : partial
