module spec Data.Char where

digitToInt :: c:{v:Char | ('0' <= v && v <= '9') || ('a' <= v && v <= 'f') || ('A' <= v && v <= 'F')}
  -> {v:Int | 0 <= v && v <= 15 && (c <= '9' => v = c - 48)}
