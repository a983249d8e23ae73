//! The command line: one file a command.

mod bench;
mod check;
mod compare;
mod diff;
mod eval;
mod history;
mod interfaces;
mod measure;
mod merge;
mod report;
mod track;

use crate::terminal::print;
use anyhow::Result;
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

/// Verify LiquidHaskell-annotated Haskell, and measure verifiers
#[derive(Parser)]
#[command(name = "ebb", version = version(), args_override_self = true, after_help = EXAMPLES)]
pub enum Command {
    /// Verify files, or every module under a directory
    Check(Box<check::Check>),
    /// Evaluate an expression lazily, eagerly or optimistically
    Eval(Box<eval::Eval>),
    /// Verify a corpus, and write its table and report
    Bench(Box<bench::Bench>),
    /// Run one corpus under several strategies or verifiers
    Compare(Box<compare::Compare>),
    /// Show what changed between two runs, and fail on a regression
    Diff(diff::Diff),
    /// Run each commit of a range into the history, or bisect it
    Track(Box<track::Track>),
    /// Render the history as a report
    History(history::History),
    /// Join the runs of `ebb bench --shard`
    Merge(merge::Merge),
    /// Render a stored run again, also with your own templates
    Report(report::Report),
    /// Write the types of installed Haskell packages, so that modules which import them can be checked
    Interfaces(interfaces::Interfaces),
    /// List the strategies that find termination metrics
    Strategies,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  ebb completions bash > ~/.local/share/bash-completion/completions/ebb")]
    Completions { shell: clap_complete::Shell },
}

const EXAMPLES: &str = "\
Examples:
  ebb check src/Queue.hs    verify one module
  ebb check .               verify a cabal or stack project
  ebb bench                 verify ebb's own corpus, and write a report to ebb-run/
  ebb help bench            the flags and examples of one command";

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Check(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Bench(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Track(command) => command.run(),
            Self::History(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Interfaces(command) => command.run(),
            Self::Strategies => {
                let rows = ebb_verifier::strategies().into_iter().map(|(name, what)| format!("{name:15}{what}\n"));
                print(&rows.collect::<String>()).map(|()| ExitCode::SUCCESS)
            }
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "ebb", &mut script);
                print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
            }
        }
    }
}

fn version() -> String {
    format!("{} (Z3 {})", crate::embedded::version(), ebb_verifier::solver_version())
}

fn success_if(holds: bool) -> ExitCode {
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
