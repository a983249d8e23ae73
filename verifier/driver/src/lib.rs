//! ebb's verifier: one Haskell module in, one [`Report`] out.

mod options;
mod report;

pub use options::{Dialect, Options};
pub use report::{Diagnostic, Kind, ProvedBy, Recursive, Report, Severity, Stats, Status, Trusted, Verdict};

use std::path::Path;

/// Verifies the module in the file at `path`.
pub fn check(path: &Path, _options: &Options) -> Report {
    Report::failure(path, Kind::Unsupported, "this build has no checker".to_owned())
}

/// The name and a one-line description of each termination strategy.
pub fn strategies() -> Vec<(&'static str, &'static str)> {
    vec![("paper", "the user's hint, else the first parameter with a size"), ("auto", "the same as `paper`")]
}
