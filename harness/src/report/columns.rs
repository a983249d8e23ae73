//! Every figure that is reported of a module. A new entry in [`COLUMNS`] reaches the CSV and the manifests'
//! `reference`; to show it in a table too, name it in `view.rs`.

use crate::run::Module;
use crate::statistics::{greatest, least, median};
use ebb_verifier::{Kind, ProvedBy, Stats, Status};

pub struct Column {
    pub key: &'static str,
    pub heading: &'static str,
    pub meaning: &'static str,
    source: Source,
}

enum Source {
    Count(fn(&Module) -> u32),
    Seconds(fn(&Module) -> Option<f64>),
    PeakMemory,
    Binders,
    Proved(ProvedBy),
    WithStatus(Status),
    Trusted(&'static str),
    AllTrusted,
    Diagnosed(Kind),
    Constraints,
    Solver(fn(&Stats) -> u64),
}

use Source::*;

const fn column(key: &'static str, heading: &'static str, source: Source, meaning: &'static str) -> Column {
    Column { key, heading, meaning, source }
}

/// In the order of `results.csv`, which is promised: add at the end.
#[rustfmt::skip]
pub const COLUMNS: &[Column] = &[
    column("loc", "LOC", Count(|it| it.counts.loc), "lines of code, without comments and annotations"),
    column("specs", "Specs", Count(|it| it.counts.specs), "signatures, aliases, data declarations and measures"),
    column("spec_lines", "Spec lines", Count(|it| it.counts.spec_lines), "their lines"),
    column("annots", "Annot.", Count(|it| it.counts.annots), "other annotations, such as invariants and hints"),
    column("annot_lines", "Annot. lines", Count(|it| it.counts.annot_lines), "their lines"),
    column("qualifs", "Qualif.", Count(|it| it.counts.qualifs), "qualifiers"),
    column("qualif_lines", "Qualif. lines", Count(|it| it.counts.qualif_lines), "their lines"),
    column("letrec", "LetRec", Binders, "recursive binders written in the source"),
    column("serious", "Serious", Count(|it| it.counts.serious), "functions marked as possibly diverging"),
    column("hints", "Hint", Count(|it| it.counts.hints), "termination hints"),
    column("witnesses", "Witness", Count(|it| it.counts.witnesses), "functions with a ghost parameter for termination"),
    column("seconds", "Time (s)", Seconds(Module::seconds), "wall time of the whole process, the median of the repeats"),
    column("seconds_min", "Least (s)", Seconds(|it| least(&it.sampled(|usage| usage.seconds))), "the least wall time"),
    column("seconds_max", "Most (s)", Seconds(|it| greatest(&it.sampled(|usage| usage.seconds))), "the most wall time"),
    column("cpu_seconds", "CPU (s)", Seconds(|it| median(&it.sampled(|usage| usage.cpu_seconds))), "user and system time"),
    column("peak_mb", "Peak (MB)", PeakMemory, "the most resident memory"),
    column("constraints", "Constraints", Constraints, "obligations checked"),
    column("queries", "Queries", Solver(|stats| stats.queries), "questions put to Z3"),
    column("resources", "Resources", Solver(|stats| stats.resources), "Z3's count of its work, which repeats exactly"),
    column("by_default", "Default", Proved(ProvedBy::Default), "binders proved by the default metric"),
    column("by_hint", "Hint", Proved(ProvedBy::Hint), "binders proved by the user's hint"),
    column("by_witness", "Witness", Proved(ProvedBy::Witness), "binders proved by a ghost parameter"),
    column("by_inferred", "Inferred", Proved(ProvedBy::Inferred), "binders proved by a metric that ebb found"),
    column("left_serious", "Serious", WithStatus(Status::Serious), "binders marked lazy, and not proved"),
    column("unproved", "Unproved", WithStatus(Status::Unproved), "binders with no proof of termination"),
    column("unchecked", "Unchecked", WithStatus(Status::Unchecked), "binders whose termination was not checked"),
    column("assumptions", "Assumptions", Trusted("assume"), "assumed specs and facts"),
    column("stubs", "Stubs", Trusted("stub"), "definitions whose body is only a stand-in"),
    column("unchecked_functions", "Unchecked", Trusted("unchecked"), "functions that were let through"),
    column("error_calls", "Error calls", Trusted("error"), "calls of error that may be reached"),
    column("believed_lazy", "Believed lazy", Trusted("lazy"), "results believed although they may diverge"),
    column("trusted", "All trusted", AllTrusted, "the whole trusted list, with imports, invariants and flags"),
    column("vacuous", "Vacuous", Diagnosed(Kind::Vacuous), "functions proved from a contradiction"),
    column("needless", "Needless", Diagnosed(Kind::Needless), "hints, witnesses, marks and assumptions that may go"),
];

/// Panics on a key that is not in the table: keys come from ebb's own code.
pub fn named(key: &str) -> &'static Column {
    COLUMNS.iter().find(|column| column.key == key).unwrap_or_else(|| panic!("no column {key}"))
}

impl Column {
    /// Absent if it was not measured. Only a verifier that speaks ebb's format lists binders and what it trusts.
    pub fn value(&self, module: &Module, speaks_ebb: bool) -> Option<f64> {
        let listed = || module.findings.as_ref().filter(|findings| speaks_ebb && findings.is_complete());
        let count = match self.source {
            Count(count) => count(module) as usize,
            Seconds(seconds) => return seconds(module),
            PeakMemory => return greatest(&module.sampled(|usage| usage.peak_mb)),
            Binders => listed()?.recursive.len(),
            Proved(by) => {
                listed()?.recursive.iter().filter(|it| it.status == Status::Proved && it.by == Some(by)).count()
            }
            WithStatus(status) => listed()?.recursive.iter().filter(|it| it.status == status).count(),
            Trusted(kind) => listed()?.trusted.iter().filter(|it| it.kind == kind).count(),
            AllTrusted => listed()?.trusted.len(),
            Diagnosed(kind) => listed()?.diagnostics.iter().filter(|it| it.kind == kind).count(),
            Constraints => module.findings.as_ref().filter(|it| it.is_complete())?.stats.as_ref()?.constraints as usize,
            Solver(count) => count(listed()?.stats.as_ref()?) as usize,
        };
        Some(count as f64)
    }

    /// The sum of the values that there are; for memory, the greatest.
    pub fn total(&self, values: impl Iterator<Item = Option<f64>>) -> Option<f64> {
        values.flatten().reduce(|a, b| if matches!(self.source, PeakMemory) { a.max(b) } else { a + b })
    }

    pub fn over<'a>(&self, modules: impl IntoIterator<Item = &'a Module>, speaks_ebb: bool) -> Option<f64> {
        self.total(modules.into_iter().map(|module| self.value(module, speaks_ebb)))
    }

    /// Whether two runs of one input give the same value, so that a difference means something.
    pub fn repeats(&self) -> bool {
        !matches!(self.source, Seconds(_) | PeakMemory)
    }

    pub fn show(&self, value: Option<f64>) -> String {
        match (value, &self.source) {
            (None, _) => "–".to_owned(),
            (Some(value), Seconds(_)) => format!("{value:.2}"),
            (Some(value), _) => format!("{value:.0}"),
        }
    }
}
