module spec GHC.Unicode where

isDigit :: c:Char -> {v:Bool | v <=> ('0' <= c && c <= '9')}
isOctDigit :: c:Char -> {v:Bool | v <=> ('0' <= c && c <= '7')}
isHexDigit :: c:Char -> {v:Bool | v <=> (('0' <= c && c <= '9') || ('a' <= c && c <= 'f') || ('A' <= c && c <= 'F'))}
isAsciiLower :: c:Char -> {v:Bool | v <=> ('a' <= c && c <= 'z')}
isAsciiUpper :: c:Char -> {v:Bool | v <=> ('A' <= c && c <= 'Z')}
isAscii :: c:Char -> {v:Bool | v <=> c < 128}
isLatin1 :: c:Char -> {v:Bool | v <=> c < 256}
