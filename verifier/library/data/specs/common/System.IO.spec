module spec System.IO where

behaviour fixIO : loops
