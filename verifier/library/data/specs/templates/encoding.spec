behaviour decodeASCII, decodeUtf8, decodeUtf16BE, decodeUtf16LE, decodeUtf32BE, decodeUtf32LE : partial
behaviour decodeUtf8With : partial
