//! All that the harness knows of a verifier.

mod described;
mod reading;

use crate::options::CheckOptions;
use crate::process::{Limits, Usage};
use anyhow::Result;
pub use described::{Described, Description};
use ebb_verifier::{Diagnostic, Kind, Recursive, Report, Severity, Stats, Trusted, Verdict};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

pub trait Verifier: Sync {
    fn identity(&self) -> &Identity;

    /// Fails only if nothing was measured: the verifier cannot start, or the user interrupted it.
    fn verify(&self, task: &Task, limits: Limits) -> Result<(Findings, Usage)>;

    /// A report with the inferred types, if the verifier can give them.
    fn infer_types(&self, task: &Task, limits: Limits) -> Result<Option<Report>>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub version: String,
    /// The command with its placeholders.
    pub command: Vec<String>,
    /// Whether it takes ebb's flags, and lists recursive binders and what it trusts.
    pub speaks_ebb: bool,
}

/// One module to verify. All paths are absolute.
pub struct Task<'a> {
    /// Paths in findings are made relative to this.
    pub root: &'a Path,
    pub file: PathBuf,
    pub directory: PathBuf,
    pub options: CheckOptions,
}

impl Task<'_> {
    /// Takes the root out of paths and messages, so that they read the same on every machine.
    fn relativise(&self, diagnostics: &mut [Diagnostic], trusted: &mut [Trusted]) {
        let root = format!("{}/", self.root.display());
        for diagnostic in diagnostics {
            diagnostic.path = self.relative(&diagnostic.path);
            diagnostic.message = diagnostic.message.replace(&root, "");
        }
        trusted.iter_mut().for_each(|entry| entry.name = entry.name.replace(&root, ""));
    }

    fn relative(&self, printed: &str) -> String {
        let path: PathBuf = self.directory.join(printed).components().collect();
        if path.exists() {
            path.strip_prefix(self.root).unwrap_or(&path).display().to_string()
        } else {
            printed.to_owned()
        }
    }
}

/// What a verifier said of a module.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Findings {
    pub verdict: Verdict,
    pub diagnostics: Vec<Diagnostic>,
    pub recursive: Vec<Recursive>,
    pub trusted: Vec<Trusted>,
    /// Absent if the verifier gave no figures.
    pub stats: Option<Stats>,
}

impl Identity {
    /// The name and version, without saying the name twice.
    pub fn label(&self) -> String {
        let named = self.version.to_lowercase().contains(&self.name.to_lowercase());
        if named { self.version.clone() } else { format!("{} {}", self.name, self.version).trim_end().to_owned() }
    }
}

impl Findings {
    pub fn failure(file: &Path, kind: Kind, message: String) -> Self {
        Self { stats: None, ..Report::failure(file, kind, message).into() }
    }

    /// Whether the verifier got through the module, so that an empty list means that there is nothing to list.
    pub fn is_complete(&self) -> bool {
        self.verdict <= Verdict::Unsafe
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

impl From<Report> for Findings {
    fn from(report: Report) -> Self {
        let Report { verdict, diagnostics, recursive, trusted, stats, .. } = report;
        Self { verdict, diagnostics, recursive, trusted, stats: Some(stats) }
    }
}

/// The first line of a diagnostic's message.
pub fn summary(diagnostic: &Diagnostic) -> &str {
    diagnostic.message.lines().next().unwrap_or_default()
}
