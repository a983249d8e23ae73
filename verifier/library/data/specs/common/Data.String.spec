module spec Data.String where

fromString :: s:String -> {v:[a] | len v = len s}
fromString :: s:String -> {v:Data.ByteString.ByteString | bslen v = len s}
fromString :: s:String -> {v:Data.ByteString.Lazy.ByteString | bllen v = len s}
fromString :: s:String -> {v:Data.Text.Text | tlen v = len s}
fromString :: s:String -> {v:Data.Text.Lazy.Text | ltlen v = len s}
