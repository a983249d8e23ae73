module spec Control.Concurrent.Chan where

-- The list never ends, and what reads it may be what writes the channel.
behaviour getChanContents : partial
