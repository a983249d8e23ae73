# LiquidHaskell as a GHC plugin, for a `ghc` that can see the package `liquidhaskell`.
# `--verifier liquidhaskell=PATH` names another `ghc`, or a script that wraps one.
version: 1
name: liquidhaskell
command:
  - ghc
  - --make
  - -O0
  - -no-link
  - -fforce-recomp
  - -fplugin=LiquidHaskell
  - -outputdir
  - "{scratch}"
  - -i{include}
  - -I{include}
  - -D{define}
  - -X{extension}
  - "{options}"
  - "{file}"
version-arguments: [--version]
translate:
  --no-termination: -fplugin-opt=LiquidHaskell:--no-termination
  --no-totality: -fplugin-opt=LiquidHaskell:--no-totality
  --dialect=2013: -fplugin-opt=LiquidHaskell:--no-totality
# Every failure exits 1, and an error in an annotation or in the Haskell prints no verdict.
verdicts:
  - {verdict: UNSAFE, exit: 1, matches: '\*\*\*\* LIQUID: UNSAFE'}
  - {verdict: ERROR, exit: 1, matches: '(?m)^\S.*: error:'}
  - {verdict: SAFE, exit: 0, matches: '\*\*\*\* LIQUID: SAFE'}
constraints: 'SAFE \((\d+) constraints checked\)'
diagnostics:
  pattern: '(?m)^(?<path>\S.*?):\(?(?<line>\d+)[:,](?<column>\d+)\S*: error:.*\n[ •]*(?<message>.+(?:\n(?: *[^ |\d\n].*))*)'
  kinds:
    - {kind: termination, matches: '^Termination Error'}
    - {kind: refinement, matches: '^Liquid Type Mismatch'}
    - {kind: parse, matches: '^Cannot parse specification|^parse error'}
    - {kind: spec, matches: '^Illegal type specification|^Specified type|^Unknown'}
    - {kind: import, matches: '^Could not (find|load) module'}
