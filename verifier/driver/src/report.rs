//! The outcome of a check, in the shape that `--format json` prints.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    pub version: u32,
    pub module: String,
    pub path: String,
    pub verdict: Verdict,
    pub seconds: f64,
    pub diagnostics: Vec<Diagnostic>,
    pub recursive: Vec<Recursive>,
    pub trusted: Vec<Trusted>,
    pub stats: Stats,
    /// Empty unless [`crate::Options::types`] is set.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<Typed>,
    /// The stages that [`crate::Options::dump`] asked for.
    #[serde(skip)]
    pub dumps: Vec<String>,
}

/// Ordered as the exit codes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum Verdict {
    Safe,
    Unsafe,
    Error,
    Unknown,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    pub kind: Kind,
    pub severity: Severity,
    pub path: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    pub binder: Option<String>,
    /// A summary line, then perhaps lines that start with `needed:`, `known:`, `not ruled out:`, `try:` or `run:`.
    pub message: String,
    /// A call that meets the preconditions, and that reached this fault when it was run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Refinement,
    Termination,
    Totality,
    Laziness,
    Io,
    Parse,
    Import,
    Type,
    Spec,
    Unsupported,
    Limit,
    Timeout,
    Memory,
    Solver,
    Internal,
    /// A warning that code is proved from a contradiction.
    Vacuous,
    /// A note that a hint, a witness, a `lazy` mark or an assumption may go.
    Needless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A recursive binder written in the source.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recursive {
    pub name: String,
    /// The enclosing binders' names and its own, joined by dots, with an ordinal where needed: `sort.go#2`.
    pub path: String,
    pub line: u32,
    pub status: Status,
    pub by: Option<ProvedBy>,
    pub metric: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Proved,
    Serious,
    Unproved,
    Unchecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ProvedBy {
    Default,
    Hint,
    Witness,
    Inferred,
}

/// The refinement type of an expression or a binder of the checked file. Their places nest.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Typed {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    #[serde(rename = "type")]
    pub refined: String,
    /// Whether it may diverge.
    pub serious: bool,
}

/// Something that the verdict rests on and ebb did not check.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trusted {
    /// `assume`, `stub`, `unchecked`, `error`, `partial`, `lazy`, `invariant`, `inferred`, `module`, `flag` or `logic`.
    pub kind: String,
    pub name: String,
    /// Absent for what stands outside the checked file.
    pub line: Option<u32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Stats {
    pub constraints: u64,
    pub queries: u64,
    /// Z3's count of its own work, which repeats exactly for one version of Z3.
    pub resources: u64,
    /// Unknowns solved by qualifiers only because their exact solution was too large.
    pub budget_cuts: u64,
    /// Seconds by stage.
    pub stages: BTreeMap<String, f64>,
}

impl Report {
    /// The report of a check that ended, for the given cause, before it had a place to name.
    pub fn failure(path: &Path, kind: Kind, message: String) -> Self {
        let mut report = Self::empty(path, None);
        report.add(Diagnostic::new(kind, Severity::Error, report.path.clone(), message));
        report
    }

    pub(crate) fn add(&mut self, diagnostic: Diagnostic) {
        self.verdict = self.verdict.max(diagnostic.kind.verdict());
        self.diagnostics.push(diagnostic);
    }

    /// A module whose name is not known goes by its file's.
    pub(crate) fn empty(path: &Path, module: Option<&str>) -> Self {
        Self {
            version: FORMAT_VERSION,
            module: module
                .map_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), str::to_owned),
            verdict: Verdict::Safe,
            seconds: 0.0,
            diagnostics: Vec::new(),
            path: path.display().to_string(),
            recursive: Vec::new(),
            trusted: Vec::new(),
            stats: Stats::default(),
            types: Vec::new(),
            dumps: Vec::new(),
        }
    }
}

impl Diagnostic {
    /// A diagnostic at the start of the file.
    pub fn new(kind: Kind, severity: Severity, path: String, message: String) -> Self {
        Self {
            kind,
            severity,
            path,
            line: 1,
            column: 1,
            end_line: 1,
            end_column: 1,
            binder: None,
            message,
            counterexample: None,
        }
    }
}

impl Kind {
    /// The verdict of a module with an error of this kind.
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Vacuous | Self::Needless => Verdict::Safe,
            Self::Refinement | Self::Termination | Self::Totality | Self::Laziness => Verdict::Unsafe,
            Self::Io | Self::Parse | Self::Import | Self::Type | Self::Spec | Self::Unsupported | Self::Limit => {
                Verdict::Error
            }
            Self::Timeout | Self::Memory | Self::Solver | Self::Internal => Verdict::Unknown,
        }
    }
}
