# Any build of ebb. `--verifier ebb` runs this binary, and `--verifier ebb=PATH` another one.
version: 1
name: ebb
command: [ebb, check, --format=json, --no-cache, --jobs=1, "{options}", --, "{file}"]
version-arguments: [--version]
output: ebb-json
