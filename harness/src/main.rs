//! The `ebb` command: checks modules, and measures verifiers on corpora.

mod cache;
mod commands;
mod native;
mod options;
mod parallel;
mod snippet;
mod sources;

use clap::Parser;
use std::io::ErrorKind;
use std::process::ExitCode;

const BAD_INPUT: u8 = 2;
/// What a shell reports for a process that SIGPIPE ended.
const CLOSED_PIPE: u8 = 141;

fn main() -> ExitCode {
    match commands::Command::parse().run() {
        Ok(code) => code,
        Err(error) if error.downcast_ref().is_some_and(|io: &std::io::Error| io.kind() == ErrorKind::BrokenPipe) => {
            ExitCode::from(CLOSED_PIPE)
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(BAD_INPUT)
        }
    }
}
