module spec Control.DeepSeq where

force :: x:a -> {v:a | v = x}
deepseq :: b -> x:a -> {v:a | v = x}
