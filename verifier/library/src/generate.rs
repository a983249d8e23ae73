//! Writes the interfaces of installed packages, by building and running `generator/` with the user's GHC.

use crate::format::HEADER;
use std::path::Path;
use std::process::Command;
use std::{fmt, fs, io};

/// The packages whose interfaces are built in.
pub const PACKAGES: &[&str] = &[
    "array",
    "base",
    "bytestring",
    "containers",
    "deepseq",
    "ghc-bignum",
    "ghc-prim",
    "mtl",
    "primitive",
    "text",
    "transformers",
    "vector",
];

const SOURCES: [(&str, &str); 2] =
    [("Main.hs", include_str!("../generator/Main.hs")), ("Render.hs", include_str!("../generator/Render.hs"))];
/// The generator uses GHC's API, which changes with each major version.
const GHC_SERIES: &str = "9.0.";

/// Which GHC to ask, and what of.
#[derive(Clone, Copy, Debug)]
pub struct Generation<'a> {
    pub ghc: &'a Path,
    /// Searched as well as GHC's global and user databases.
    pub databases: &'a [&'a Path],
    pub packages: &'a [&'a str],
    /// Dependencies to leave out, usually [`PACKAGES`].
    pub known: &'a [&'a str],
}

#[derive(Debug)]
pub enum GenerateError {
    Io { action: String, cause: io::Error },
    UnsupportedGhc { version: String },
    Failed { action: String, output: String },
}

impl Generation<'_> {
    /// The text of an interface file for the packages and what they depend on.
    pub fn run(self) -> Result<String, GenerateError> {
        let ask = |flag| output(Command::new(self.ghc).arg(flag), &format!("run `{}`", self.ghc.display()));
        let version = ask("--numeric-version")?.trim().to_owned();
        if !version.starts_with(GHC_SERIES) {
            return Err(GenerateError::UnsupportedGhc { version });
        }
        let unwritable = |cause| GenerateError::Io { action: "write a temporary folder".to_owned(), cause };
        let folder = tempfile::tempdir().map_err(unwritable)?;
        let program = folder.path().join("generate");
        let mut build = Command::new(self.ghc);
        build.args(["-v0", "-O0", "-dynamic", "-package-env", "-", "-package", "ghc", "-i", "-o"]).arg(&program);
        for (name, text) in SOURCES {
            let path = folder.path().join(name);
            fs::write(&path, text).map_err(unwritable)?;
            build.arg(path);
        }
        output(&mut build, "build the generator")?;
        let mut generate = Command::new(program);
        generate.arg(ask("--print-libdir")?.trim()).args([self.known.join(" "), self.packages.join(" ")]);
        Ok(format!("{HEADER}\n{}", output(generate.args(self.databases), "read the packages")?))
    }
}

fn output(command: &mut Command, action: &str) -> Result<String, GenerateError> {
    let action = action.to_owned();
    match command.output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        Ok(output) => Err(GenerateError::Failed { action, output: String::from_utf8_lossy(&output.stderr).into() }),
        Err(cause) => Err(GenerateError::Io { action, cause }),
    }
}

impl fmt::Display for GenerateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io { action, cause } => write!(f, "cannot {action}: {cause}"),
            Self::UnsupportedGhc { version } => {
                write!(f, "writing interfaces needs GHC {GHC_SERIES}x, and this is GHC {version}")
            }
            Self::Failed { action, output } => write!(f, "cannot {action}: {}", output.trim()),
        }
    }
}

impl std::error::Error for GenerateError {}
