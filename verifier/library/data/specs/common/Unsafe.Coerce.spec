module spec Unsafe.Coerce where

behaviour unsafeCoerce, unsafeCoerce#, unsafeCoerceAddr, unsafeCoerceUnlifted, unsafeEqualityProof : coerces
