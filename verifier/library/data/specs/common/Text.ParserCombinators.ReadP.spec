module spec Text.ParserCombinators.ReadP where

-- They never end on a parser that may consume nothing.
behaviour many*, skipMany*, sepBy*, endBy*, chain* : loops
