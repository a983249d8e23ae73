module spec Text.Printf where

behaviour printf, hPrintf : partial
behaviour error*, perror : throws
