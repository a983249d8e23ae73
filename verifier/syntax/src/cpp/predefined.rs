//! What GHC and Cabal give to CPP. It describes the compiler whose libraries ebb has built in, on a 64-bit machine.

pub const MACROS: &[&str] = &[
    "__GLASGOW_HASKELL__ 900",
    "MIN_VERSION_GLASGOW_HASKELL(major,minor,patch,build) ((major)*100+(minor) <= __GLASGOW_HASKELL__)",
];

const MACHINE: &str = "\
#define WORD_SIZE_IN_BITS 64
#define WORD_SIZE_IN_BITS_FLOAT 64.0
#define SIZEOF_VOID_P 8
#define SIZEOF_HSINT 8
#define SIZEOF_HSWORD 8
#define SIZEOF_HSPTR 8
#define SIZEOF_HSCHAR 4
#define SIZEOF_HSFLOAT 4
#define SIZEOF_HSDOUBLE 8
";

/// `base` by the first `__GLASGOW_HASKELL__` that has it.
const BASE: &[(i64, [i64; 3])] = &[
    (704, [4, 5, 1]),
    (706, [4, 6, 0]),
    (708, [4, 7, 0]),
    (710, [4, 8, 2]),
    (800, [4, 9, 1]),
    (802, [4, 10, 1]),
    (804, [4, 11, 1]),
    (806, [4, 12, 0]),
    (808, [4, 13, 0]),
    (810, [4, 14, 3]),
    (900, [4, 15, 1]),
    (902, [4, 16, 4]),
    (904, [4, 17, 2]),
    (906, [4, 18, 2]),
    (908, [4, 19, 1]),
    (910, [4, 20, 0]),
];

const PACKAGES: &[(&str, [i64; 3])] = &[
    ("array", [0, 5, 4]),
    ("bytestring", [0, 10, 12]),
    ("containers", [0, 6, 4]),
    ("deepseq", [1, 4, 5]),
    ("ghc_prim", [0, 7, 0]),
    ("mtl", [2, 2, 2]),
    ("primitive", [0, 7, 3]),
    ("text", [1, 2, 5]),
    ("transformers", [0, 5, 6]),
    ("vector", [0, 12, 3]),
];

pub fn header(name: &str) -> Option<&'static str> {
    match name {
        "MachDeps.h" => Some(MACHINE),
        "ghcconfig.h" | "ghcautoconf.h" | "ghcplatform.h" | "ghcversion.h" | "HsBaseConfig.h" | "cabal_macros.h" => {
            Some("")
        }
        _ => None,
    }
}

pub fn version(package: &str, compiler: i64) -> Option<[i64; 3]> {
    if package == "base" {
        return Some(BASE.iter().rfind(|(since, _)| *since <= compiler).map_or([4, 0, 0], |(_, version)| *version));
    }
    PACKAGES.iter().find(|(name, _)| *name == package).map(|(_, version)| *version)
}
