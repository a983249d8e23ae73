//! `ebb history`

use crate::diff::Policy;
use crate::history::page;
use crate::history::store::{self, Store};
use crate::output::Output;
use crate::report;
use crate::terminal::print;
use anyhow::Result;
use clap::Args;
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(Args)]
#[command(after_help = "Example:\n  ebb history --history ebb-history.db --out history")]
pub struct History {
    /// The SQLite file that `ebb track` wrote
    #[arg(long, value_name = "FILE", default_value = store::DEFAULT_FILE)]
    history: PathBuf,
    /// The report's directory
    #[arg(short, long, value_name = "DIR", default_value = "ebb-history")]
    out: PathBuf,
    #[command(flatten)]
    policy: Policy,
}

impl History {
    pub fn run(self) -> Result<ExitCode> {
        let files = page::render(&Store::open(&self.history)?, &self.policy)?;
        let mut output = Output::open(&self.out, "history")?;
        output.replace_all(&files)?;
        print(&format!("Report: {}\n", output.path(report::PAGE).display()))?;
        Ok(ExitCode::SUCCESS)
    }
}
