//! `ebb report`

use crate::report::{self, Templates};
use crate::run::{Run, directory};
use crate::terminal::print;
use anyhow::Result;
use clap::Args;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Examples:\n  ebb report ebb-run\n  ebb report ebb-run --templates my-templates --out site")]
pub struct Report {
    /// A run's directory, or its run.json
    run: PathBuf,
    /// Where to write [default: the run's directory]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Tera templates: each replaces the built-in one of its name, or makes a further file
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// Leave out source text: the pages of types, and all but each message's first line
    #[arg(long, requires = "out")]
    no_source: bool,
}

impl Report {
    pub fn run(self) -> Result<ExitCode> {
        let mut run = Run::load(&self.run)?;
        if self.no_source {
            run.drop_source_text();
        }
        let templates = self.templates.as_deref().map_or_else(Templates::built_in, Templates::from_directory)?;
        let pages = directory::stored_pages(&mut run, &self.run);
        let mut files = report::of_run(&run, &templates)?;
        let mut output = directory::open(self.out.as_ref().unwrap_or(&directory::home(&self.run)))?;
        if self.out.is_some() {
            files.extend(pages);
            output.replace_all(&files)?;
        } else {
            output.write(&files)?;
        }
        print(&format!("Report: {}\n", output.path(report::PAGE).display()))?;
        Ok(ExitCode::SUCCESS)
    }
}
