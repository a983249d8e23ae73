//! What a check finds.

use ebb_logic::{Statistics, Stop};
use ebb_syntax::Span;
use ebb_termination::ProvedBy;
use std::collections::BTreeSet;
use std::time::Duration;

#[derive(Debug, Default)]
pub struct Outcome {
    pub findings: Vec<Finding>,
    pub recursive: Vec<RecursiveBinder>,
    pub trusted: BTreeSet<Trust>,
    /// Why there is no verdict.
    pub stopped: Option<Stop>,
    pub constraints: u64,
    pub statistics: Statistics,
    pub times: Times,
    pub cache: Option<Vec<u8>>,
    pub dump: Option<String>,
    pub types: Vec<crate::Inferred>,
    /// By the place of a failed obligation.
    pub models: Vec<(Span, crate::Model)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Times {
    pub constraints: Duration,
    pub solving: Duration,
    pub termination: Duration,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub fault: Fault,
    pub span: Span,
    pub binder: Option<String>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    Refinement,
    Termination,
    Totality,
    Laziness,
    Spec,
    Unsupported,
    Limit,
    Solver,
    /// Only a warning.
    Vacuous,
    /// Only a note.
    Needless,
}

#[derive(Clone, Debug)]
pub struct RecursiveBinder {
    pub name: String,
    pub path: String,
    pub span: Span,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Proved { by: ProvedBy, metric: String },
    Serious,
    Unproved,
    Unchecked,
}

/// Something that the verdict rests on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trust {
    pub kind: &'static str,
    pub span: Option<Span>,
    pub name: String,
}

impl Finding {
    pub fn error(fault: Fault, span: Span, message: impl Into<String>) -> Self {
        Self { fault, span, binder: None, message: message.into() }
    }

    pub fn spec(span: Span, message: impl Into<String>) -> Self {
        Self::error(Fault::Spec, span, message)
    }

    pub fn unsupported(span: Span, what: &str) -> Self {
        Self::error(Fault::Unsupported, span, format!("ebb does not support {what}"))
    }
}

impl Fault {
    pub fn is_error(self) -> bool {
        !matches!(self, Self::Vacuous | Self::Needless)
    }
}
