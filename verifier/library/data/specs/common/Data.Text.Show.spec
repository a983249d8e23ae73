module spec Data.Text.Show where

use packed $SIZE=tlen
