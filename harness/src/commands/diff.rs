//! `ebb diff`

use super::success_if;
use crate::diff::{self, Memory, Policy};
use crate::report::Templates;
use crate::run::Run;
use crate::terminal::print;
use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "\
Exit codes: 0 if nothing regressed, 1 on a regression, 2 on bad input.

Examples:
  ebb diff before after
  ebb diff before after --format markdown --allow hint,witness >> \"$GITHUB_STEP_SUMMARY\"
  ebb diff before after --time-percent 15 --resources-percent 5";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Diff {
    /// A run's directory, or its run.json
    old: PathBuf,
    /// The run to judge against it
    new: PathBuf,
    /// What to print
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    policy: Policy,
}

#[derive(ValueEnum, Clone, Copy)]
enum Format {
    Human,
    #[value(alias = "md")]
    Markdown,
    Html,
    Json,
}

impl Diff {
    pub fn run(self) -> Result<ExitCode> {
        let (old, new) = (Run::load(&self.old)?, Run::load(&self.new)?);
        ensure!(
            old.verifier.is_some() == new.verifier.is_some(),
            "one of the runs only counted, so it has no verdicts to compare with the other's"
        );
        let diff = diff::Diff::between(&old, &new, &Memory::default(), &self.policy);
        print(&match self.format {
            Format::Human => diff.to_string(),
            Format::Markdown => Templates::built_in()?.render("diff.md", &diff)?,
            Format::Html => Templates::built_in()?.render("diff.html", &diff)?,
            Format::Json => serde_json::to_string_pretty(&diff)? + "\n",
        })?;
        Ok(success_if(diff.regressions == 0))
    }
}
