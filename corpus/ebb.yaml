version: 1
name: ebb
description: ebb's own annotated library, and the examples of the paper whose method it follows.
options: {include: [library]}
groups:
  - name: Lists and streams
    files: [library/Ebb/List.hs, library/Ebb/Sort.hs, library/Ebb/Stream.hs]
  - name: Containers
    files: [library/Ebb/Avl.hs, library/Ebb/Heap.hs, library/Ebb/Intervals.hs, library/Ebb/Queue.hs,
            library/Ebb/RedBlack.hs, library/Ebb/Ring.hs, library/Ebb/SearchTree.hs]
  - name: Arrays and text
    files: [library/Ebb/Array.hs, library/Ebb/Bytes.hs, library/Ebb/Codec.hs, library/Ebb/Layout.hs,
            library/Ebb/Rope.hs, library/Ebb/Utf16.hs]
  - name: Numbers and graphs
    files: [library/Ebb/Arithmetic.hs, library/Ebb/Calendar.hs, library/Ebb/Graph.hs, library/Ebb/Matrix.hs]
  - name: Languages
    files: [library/Ebb/Interpreter.hs, library/Ebb/Logic.hs, library/Ebb/Parser.hs, library/Ebb/Regex.hs]
  - name: The paper's accepted examples
    files: ["examples/accepted/*.hs"]
  - name: The paper's rejected examples
    files: ["examples/rejected/*.hs"]
    modules:
      - {path: examples/rejected/BadDivision.hs, expect: UNSAFE, kind: refinement, line: 6}
      - {path: examples/rejected/DivergentGhost.hs, expect: UNSAFE, line: 14}
      - {path: examples/rejected/Opening.hs, expect: UNSAFE, kind: termination, line: 6}
      - {path: examples/rejected/OpeningMarked.hs, expect: UNSAFE, line: 14}
      - {path: examples/rejected/WiderCharacter.hs, expect: UNSAFE, kind: refinement, line: 12}
