//! The `ebb` command: checks modules, and measures verifiers on corpora.

mod cache;
mod commands;
mod comparison;
mod corpus;
mod count;
mod diff;
mod embedded;
mod git;
mod history;
mod interrupt;
mod native;
mod options;
mod output;
mod parallel;
mod process;
mod report;
mod run;
mod snippet;
mod sources;
mod statistics;
mod terminal;
mod verifiers;
mod watch;
mod wording;
mod yaml;

use clap::Parser;
use std::io::ErrorKind;
use std::process::ExitCode;

// Terms are many and short-lived, and the system's allocator took a quarter of a cached check.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const BAD_INPUT: u8 = 2;
// What a shell reports for a process that SIGINT or SIGPIPE ended.
const INTERRUPTED: u8 = 130;
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    match commands::Command::parse().run() {
        Ok(code) => code,
        Err(error) if error.downcast_ref().is_some_and(|io: &std::io::Error| io.kind() == ErrorKind::BrokenPipe) => {
            ExitCode::from(CLOSED_PIPE)
        }
        Err(error) => {
            terminal::note(format_args!("error: {error:#}"));
            ExitCode::from(if error.is::<interrupt::Interrupted>() { INTERRUPTED } else { BAD_INPUT })
        }
    }
}
