//! `ebb merge`

use super::bench::conclude;
use crate::report::{self, Templates};
use crate::run::{Run, directory, shard};
use anyhow::Result;
use clap::Args;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Exit codes are those of `ebb bench`.\n\nExample:\n  ebb merge shard-* --out ebb-run")]
pub struct Merge {
    /// The runs of `ebb bench --shard`, all of them
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// The directory of the whole run
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
}

impl Merge {
    pub fn run(self) -> Result<ExitCode> {
        let (mut parts, mut files) = (Vec::new(), Vec::new());
        for path in self.runs {
            let mut part = Run::load(&path)?;
            files.extend(directory::stored_pages(&mut part, &path));
            parts.push((path, part));
        }
        let run = shard::merge(&parts)?;
        files.extend(report::of_run(&run, &Templates::built_in()?)?);
        let mut output = directory::open(&self.out)?;
        output.replace_all(&files)?;
        conclude(&run, &output)
    }
}
