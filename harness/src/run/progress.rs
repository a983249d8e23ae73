//! Shows how far a run has come: a bar on a terminal, and plain lines elsewhere.

use crate::terminal;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    /// A line for each module where there is no terminal.
    EachModule,
    /// Only a bar, on a terminal.
    Quiet,
}

pub struct Progress {
    bar: ProgressBar,
    lines: bool,
}

impl Progress {
    pub fn new(title: &str, length: usize, verbosity: Verbosity) -> Self {
        let lines = verbosity == Verbosity::EachModule && !std::io::stderr().is_terminal();
        if lines && length > 0 {
            terminal::note(title);
        }
        let style = ProgressStyle::with_template("{prefix} [{bar:30}] {pos}/{len} {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(length as u64).with_style(style).with_prefix(title.to_owned());
        bar.tick();
        Self { bar: bar.with_finish(ProgressFinish::AndClear), lines }
    }

    pub fn advance(&self, done: String) {
        self.bar.inc(1);
        if self.lines {
            terminal::note(format_args!("[{}/{}] {done}", self.bar.position(), self.bar.length().unwrap_or_default()));
        }
        self.bar.set_message(done);
    }
}
