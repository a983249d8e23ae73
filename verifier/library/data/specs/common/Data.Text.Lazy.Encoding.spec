module spec Data.Text.Lazy.Encoding where

use encoding
