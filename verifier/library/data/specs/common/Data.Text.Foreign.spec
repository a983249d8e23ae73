module spec Data.Text.Foreign where

behaviour fromPtr, peekCStringLen, unsafeCopyToPtr : partial
