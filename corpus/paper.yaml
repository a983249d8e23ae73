# The 39 modules of Vazou, Seidel and Jhala, "From Safety To Termination And Back", with the figures of its table.
version: 1
name: paper
description: >-
  The 39 modules of "From Safety To Termination And Back" (Vazou, Seidel and Jhala), unedited, with their own
  annotations. The libraries are the work of their own authors, and the annotations that of LiquidHaskell's.
source:
  git: https://github.com/ucsd-progsys/liquidhaskell
  commit: 3e5e609c682777017051e4e462035fe9906a5c1a # tag pldi14
counting: paper
options:
  dialect: 2013
  define: [__GLASGOW_HASKELL__=706]
  include: [include]
reference:
  name: the paper
  notes:
    - >-
      LetRec differs by design. The paper counts the binders in recursive groups of GHC 7.6's Core, among them the
      dictionaries, derived methods and list comprehensions that GHC generates. ebb counts the recursive binders
      written in the source.
    - >-
      The paper says that the default metric proves 67% of its recursive binders. Its table alone shows only 64%,
      because about 3% have both a hint and a witness. Its share includes the binders that GHC generates, none of
      which has a hint, so the share of those written in the source is lower.
    - >-
      The paper's times are whole seconds of one run on a Xeon X5660 in 2013. Its rows add up to 2219; its own total
      of 2240 fits a sum taken before they were cut.
groups:
  # Their folders stay off the search path, where they would hide the built-in base.
  - name: base
    modules:
      - name: GHC.List
        path: include/GHC/List.lhs
        directory: include
        reference: {loc: 310, specs: 29, spec_lines: 34, annots: 8, annot_lines: 8, qualifs: 3, qualif_lines: 3, letrec: 37, serious: 5, hints: 1, witnesses: 0, seconds: 23}
      - name: Data.List
        path: benchmarks/base-4.5.1.0/Data/List.hs
        directory: benchmarks/base-4.5.1.0
        reference: {loc: 504, specs: 10, spec_lines: 18, annots: 7, annot_lines: 7, qualifs: 0, qualif_lines: 0, letrec: 50, serious: 2, hints: 5, witnesses: 3, seconds: 38}
  - name: containers
    directory: benchmarks/esop2013-submission
    options: {include: [benchmarks/esop2013-submission]}
    modules:
      - name: Data.Set.Splay
        path: Splay.hs
        reference: {loc: 149, specs: 27, spec_lines: 37, annots: 5, annot_lines: 5, qualifs: 0, qualif_lines: 0, letrec: 17, serious: 0, hints: 4, witnesses: 3, seconds: 25}
      - name: Data.Map.Base
        path: Base.hs
        reference: {loc: 1396, specs: 123, spec_lines: 173, annots: 12, annot_lines: 12, qualifs: 0, qualif_lines: 0, letrec: 88, serious: 0, hints: 9, witnesses: 2, seconds: 219}
  - name: bytestring
    directory: benchmarks/bytestring-0.9.2.1
    options: {include: [benchmarks/bytestring-0.9.2.1]}
    modules:
      - name: Data.ByteString
        path: Data/ByteString.T.hs
        reference: {loc: 1035, specs: 94, spec_lines: 117, annots: 10, annot_lines: 10, qualifs: 5, qualif_lines: 10, letrec: 49, serious: 2, hints: 7, witnesses: 21, seconds: 249}
      - name: Data.ByteString.Char8
        path: Data/ByteString/Char8.hs
        reference: {loc: 503, specs: 20, spec_lines: 26, annots: 5, annot_lines: 5, qualifs: 0, qualif_lines: 0, letrec: 9, serious: 0, hints: 5, witnesses: 2, seconds: 19}
      - name: Data.ByteString.Fusion
        path: Data/ByteString/Fusion.T.hs
        reference: {loc: 447, specs: 27, spec_lines: 42, annots: 0, annot_lines: 0, qualifs: 8, qualif_lines: 8, letrec: 23, serious: 0, hints: 0, witnesses: 6, seconds: 55}
      - name: Data.ByteString.Internal
        path: Data/ByteString/Internal.hs
        reference: {loc: 272, specs: 44, spec_lines: 101, annots: 1, annot_lines: 1, qualifs: 10, qualif_lines: 10, letrec: 5, serious: 0, hints: 0, witnesses: 0, seconds: 12}
      - name: Data.ByteString.Lazy
        path: Data/ByteString/Lazy.hs
        reference: {loc: 673, specs: 69, spec_lines: 89, annots: 24, annot_lines: 24, qualifs: 24, qualif_lines: 96, letrec: 59, serious: 4, hints: 20, witnesses: 1, seconds: 338}
      - name: Data.ByteString.Lazy.Char8
        path: Data/ByteString/Lazy/Char8.hs
        reference: {loc: 406, specs: 13, spec_lines: 19, annots: 4, annot_lines: 4, qualifs: 0, qualif_lines: 0, letrec: 7, serious: 0, hints: 4, witnesses: 0, seconds: 20}
      - name: Data.ByteString.Lazy.Internal
        path: Data/ByteString/Lazy/Internal.hs
        reference: {loc: 55, specs: 18, spec_lines: 43, annots: 2, annot_lines: 2, qualifs: 0, qualif_lines: 0, letrec: 8, serious: 0, hints: 0, witnesses: 0, seconds: 2}
      - name: Data.ByteString.Unsafe
        path: Data/ByteString/Unsafe.hs
        reference: {loc: 110, specs: 13, spec_lines: 19, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 3}
  - name: text
    directory: benchmarks/text-0.11.2.3
    options: {include: [benchmarks/text-0.11.2.3]}
    modules:
      - name: Data.Text
        path: Data/Text.hs
        reference: {loc: 801, specs: 73, spec_lines: 153, annots: 6, annot_lines: 6, qualifs: 1, qualif_lines: 5, letrec: 35, serious: 0, hints: 3, witnesses: 11, seconds: 221}
      - name: Data.Text.Array
        path: Data/Text/Array.hs
        reference: {loc: 167, specs: 35, spec_lines: 87, annots: 2, annot_lines: 2, qualifs: 7, qualif_lines: 9, letrec: 1, serious: 0, hints: 0, witnesses: 1, seconds: 7}
      - name: Data.Text.Encoding
        path: Data/Text/Encoding.hs
        reference: {loc: 189, specs: 8, spec_lines: 25, annots: 1, annot_lines: 1, qualifs: 8, qualif_lines: 10, letrec: 4, serious: 1, hints: 0, witnesses: 3, seconds: 197}
      - name: Data.Text.Foreign
        path: Data/Text/Foreign.hs
        reference: {loc: 84, specs: 7, spec_lines: 11, annots: 0, annot_lines: 0, qualifs: 2, qualif_lines: 2, letrec: 7, serious: 0, hints: 0, witnesses: 2, seconds: 6}
      - name: Data.Text.Fusion
        path: Data/Text/Fusion.hs
        reference: {loc: 177, specs: 2, spec_lines: 2, annots: 3, annot_lines: 3, qualifs: 9, qualif_lines: 22, letrec: 5, serious: 3, hints: 0, witnesses: 0, seconds: 106}
      - name: Data.Text.Fusion.Size
        path: Data/Text/Fusion/Size.hs
        reference: {loc: 112, specs: 10, spec_lines: 22, annots: 1, annot_lines: 1, qualifs: 2, qualif_lines: 2, letrec: 7, serious: 0, hints: 0, witnesses: 0, seconds: 6}
      - name: Data.Text.Internal
        path: Data/Text/Internal.hs
        reference: {loc: 55, specs: 22, spec_lines: 49, annots: 10, annot_lines: 12, qualifs: 9, qualif_lines: 23, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 5}
      - name: Data.Text.Lazy
        path: Data/Text/Lazy.hs
        reference: {loc: 801, specs: 74, spec_lines: 150, annots: 12, annot_lines: 12, qualifs: 1, qualif_lines: 5, letrec: 50, serious: 0, hints: 12, witnesses: 1, seconds: 215}
      - name: Data.Text.Lazy.Builder
        path: Data/Text/Lazy/Builder.hs
        reference: {loc: 147, specs: 6, spec_lines: 31, annots: 1, annot_lines: 1, qualifs: 2, qualif_lines: 4, letrec: 4, serious: 0, hints: 1, witnesses: 1, seconds: 28}
      - name: Data.Text.Lazy.Encoding
        path: Data/Text/Lazy/Encoding.hs
        reference: {loc: 127, specs: 2, spec_lines: 2, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 4, serious: 0, hints: 0, witnesses: 0, seconds: 11}
      - name: Data.Text.Lazy.Fusion
        path: Data/Text/Lazy/Fusion.hs
        reference: {loc: 84, specs: 4, spec_lines: 11, annots: 1, annot_lines: 1, qualifs: 0, qualif_lines: 0, letrec: 3, serious: 1, hints: 0, witnesses: 0, seconds: 9}
      - name: Data.Text.Lazy.Internal
        path: Data/Text/Lazy/Internal.hs
        reference: {loc: 66, specs: 19, spec_lines: 38, annots: 5, annot_lines: 5, qualifs: 2, qualif_lines: 4, letrec: 5, serious: 0, hints: 0, witnesses: 0, seconds: 3}
      - name: Data.Text.Lazy.Search
        path: Data/Text/Lazy/Search.hs
        reference: {loc: 104, specs: 13, spec_lines: 68, annots: 5, annot_lines: 5, qualifs: 0, qualif_lines: 0, letrec: 6, serious: 0, hints: 5, witnesses: 0, seconds: 161}
      - name: Data.Text.Private
        path: Data/Text/Private.hs
        reference: {loc: 25, specs: 2, spec_lines: 4, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 1, serious: 0, hints: 0, witnesses: 1, seconds: 2}
      - name: Data.Text.Search
        path: Data/Text/Search.hs
        reference: {loc: 61, specs: 5, spec_lines: 15, annots: 0, annot_lines: 0, qualifs: 2, qualif_lines: 2, letrec: 4, serious: 0, hints: 0, witnesses: 3, seconds: 20}
      - name: Data.Text.Unsafe
        path: Data/Text/Unsafe.hs
        reference: {loc: 74, specs: 10, spec_lines: 33, annots: 5, annot_lines: 5, qualifs: 2, qualif_lines: 7, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 6}
      - name: Data.Text.UnsafeChar
        path: Data/Text/UnsafeChar.hs
        reference: {loc: 51, specs: 8, spec_lines: 11, annots: 0, annot_lines: 0, qualifs: 2, qualif_lines: 2, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 4}
  - name: vector-algorithms
    directory: benchmarks/vector-algorithms-0.5.4.2
    options: {include: [benchmarks/vector-algorithms-0.5.4.2]}
    modules:
      - name: Data.Vector.Algorithms.AmericanFlag
        path: Data/Vector/Algorithms/AmericanFlag.hs
        reference: {loc: 270, specs: 7, spec_lines: 17, annots: 2, annot_lines: 2, qualifs: 3, qualif_lines: 3, letrec: 7, serious: 0, hints: 2, witnesses: 7, seconds: 44}
      - name: Data.Vector.Algorithms.Combinators
        path: Data/Vector/Algorithms/Combinators.hs
        reference: {loc: 26, specs: 0, spec_lines: 0, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 0}
      - name: Data.Vector.Algorithms.Common
        path: Data/Vector/Algorithms/Common.hs
        reference: {loc: 33, specs: 25, spec_lines: 82, annots: 0, annot_lines: 0, qualifs: 9, qualif_lines: 9, letrec: 1, serious: 0, hints: 0, witnesses: 0, seconds: 3}
      - name: Data.Vector.Algorithms.Heap
        path: Data/Vector/Algorithms/Heap.hs
        reference: {loc: 170, specs: 11, spec_lines: 31, annots: 1, annot_lines: 1, qualifs: 0, qualif_lines: 0, letrec: 4, serious: 0, hints: 1, witnesses: 2, seconds: 53}
      - name: Data.Vector.Algorithms.Insertion
        path: Data/Vector/Algorithms/Insertion.hs
        reference: {loc: 51, specs: 4, spec_lines: 14, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 2, serious: 0, hints: 0, witnesses: 1, seconds: 4}
      - name: Data.Vector.Algorithms.Intro
        path: Data/Vector/Algorithms/Intro.hs
        reference: {loc: 142, specs: 13, spec_lines: 35, annots: 3, annot_lines: 3, qualifs: 0, qualif_lines: 0, letrec: 6, serious: 0, hints: 3, witnesses: 2, seconds: 26}
      - name: Data.Vector.Algorithms.Merge
        path: Data/Vector/Algorithms/Merge.hs
        reference: {loc: 71, specs: 0, spec_lines: 0, annots: 3, annot_lines: 3, qualifs: 1, qualif_lines: 1, letrec: 4, serious: 0, hints: 3, witnesses: 4, seconds: 25}
      - name: Data.Vector.Algorithms.Optimal
        path: Data/Vector/Algorithms/Optimal.hs
        reference: {loc: 183, specs: 3, spec_lines: 12, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 0, serious: 0, hints: 0, witnesses: 0, seconds: 36}
      - name: Data.Vector.Algorithms.Radix
        path: Data/Vector/Algorithms/Radix.hs
        reference: {loc: 195, specs: 4, spec_lines: 16, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 5, serious: 0, hints: 0, witnesses: 3, seconds: 8}
      - name: Data.Vector.Algorithms.Search
        path: Data/Vector/Algorithms/Search.hs
        reference: {loc: 78, specs: 3, spec_lines: 15, annots: 0, annot_lines: 0, qualifs: 0, qualif_lines: 0, letrec: 3, serious: 0, hints: 0, witnesses: 3, seconds: 10}
