//! `ebb interfaces`

use crate::output::{Output, file_name};
use crate::terminal::print;
use anyhow::Result;
use clap::Args;
use ebb_library::{Generation, INTERFACE_EXTENSION, PACKAGES};
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  ebb interfaces split --out interfaces && ebb check -i interfaces .
  ebb interfaces aeson --package-db ~/.cabal/store/ghc-9.0.2/package.db";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Interfaces {
    /// Installed packages; their dependencies are included, unless they are built in
    #[arg(required = true, value_name = "PACKAGE")]
    packages: Vec<String>,
    /// The directory to write to, and then to give to `ebb check -i`
    #[arg(short, long, value_name = "DIR", default_value = "interfaces")]
    out: PathBuf,
    /// The compiler that built the packages
    #[arg(long, value_name = "PROGRAM", default_value = "ghc")]
    ghc: PathBuf,
    /// A package database to search besides GHC's own
    #[arg(long, value_name = "DIR")]
    package_db: Vec<PathBuf>,
}

impl Interfaces {
    pub fn run(self) -> Result<ExitCode> {
        let packages: Vec<_> = self.packages.iter().map(String::as_str).collect();
        let databases: Vec<_> = self.package_db.iter().map(PathBuf::as_path).collect();
        let text = Generation { ghc: &self.ghc, databases: &databases, packages: &packages, known: PACKAGES }.run()?;
        let name = format!("{}.{INTERFACE_EXTENSION}", file_name(&packages.join("-")));
        let mut output = Output::open(&self.out, "set of interfaces")?;
        let path = output.path(&name);
        output.write(&vec![(name, text)])?;
        print(&format!("Wrote {}; check with -i {}\n", path.display(), self.out.display()))?;
        Ok(ExitCode::SUCCESS)
    }
}
