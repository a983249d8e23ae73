//! Turns the checker's outcome into the public report.

use crate::{Diagnostic, Kind, ProvedBy, Recursive, Report, Severity, Status, Trusted, Typed, Verdict};
use ebb_haskell::{Program, SourceFile};
use ebb_logic::Stop;
use ebb_refine::{Fault, Inferred, Outcome, RecursiveBinder};
use ebb_syntax::Span;
use std::path::Path;

pub fn diagnostic(
    root: &Path,
    files: &[SourceFile],
    kind: Kind,
    severity: Severity,
    span: Option<Span>,
    message: String,
) -> Diagnostic {
    let Some((span, file)) = span.and_then(|span| Some((span, files.get(span.file.0 as usize)?))) else {
        return Diagnostic::new(kind, severity, root.display().to_string(), message);
    };
    Diagnostic {
        line: span.start.line.max(1),
        column: span.start.column.max(1),
        end_line: span.end.line.max(1),
        end_column: span.end.column.max(1),
        ..Diagnostic::new(kind, severity, file.path.display().to_string(), message)
    }
}

pub fn report(path: &Path, program: &Program, outcome: &Outcome) -> Report {
    let root = program.module(program.root());
    let mut report = Report::empty(path, Some(root.name.as_str()));
    if let Some(stop) = &outcome.stopped {
        let (kind, message) = match stop {
            Stop::Timeout => (Kind::Timeout, "the time limit was reached".to_owned()),
            Stop::Internal(cause) => (Kind::Internal, cause.clone()),
        };
        report.add(diagnostic(path, program.files(), kind, Severity::Error, None, message));
    }
    for finding in outcome.findings.iter().filter(|_| outcome.stopped.is_none()) {
        let (kind, severity) = classify(finding.fault);
        let located = diagnostic(path, program.files(), kind, severity, Some(finding.span), finding.message.clone());
        report.add(Diagnostic { binder: finding.binder.clone(), ..located });
    }
    // One obligation that fails decides, whatever Z3 left open of the others.
    if outcome.stopped.is_none() && report.diagnostics.iter().any(|each| each.kind.verdict() == Verdict::Unsafe) {
        report.verdict = Verdict::Unsafe;
    }
    report.recursive = outcome.recursive.iter().map(recursive).collect();
    for trust in &outcome.trusted {
        let line = trust.span.filter(|span| Some(span.file) == root.file).map(|span| span.start.line);
        report.trusted.push(Trusted { kind: trust.kind.to_owned(), name: trust.name.clone(), line });
    }
    report.trusted.dedup();
    report.types = outcome.types.iter().map(typed).collect();
    let (stats, loading) = (&mut report.stats, program.timings());
    (stats.constraints, stats.queries) = (outcome.constraints, outcome.statistics.queries);
    (stats.resources, stats.budget_cuts) = (outcome.statistics.resources, outcome.statistics.budget_cuts);
    let stages = [
        ("parse", loading.parse),
        ("infer", loading.infer),
        ("constraints", outcome.times.constraints),
        ("solve", outcome.times.solving),
        ("termination", outcome.times.termination),
    ];
    stats.stages = stages.iter().map(|(stage, time)| ((*stage).to_owned(), time.as_secs_f64())).collect();
    report
}

fn typed(inferred: &Inferred) -> Typed {
    let Span { start, end, .. } = inferred.span;
    Typed {
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
        refined: inferred.ty.clone(),
        serious: inferred.serious,
    }
}

fn classify(fault: Fault) -> (Kind, Severity) {
    let kind = match fault {
        Fault::Vacuous => return (Kind::Vacuous, Severity::Warning),
        Fault::Needless => return (Kind::Needless, Severity::Note),
        Fault::Refinement => Kind::Refinement,
        Fault::Termination => Kind::Termination,
        Fault::Totality => Kind::Totality,
        Fault::Laziness => Kind::Laziness,
        Fault::Spec => Kind::Spec,
        Fault::Unsupported => Kind::Unsupported,
        Fault::Limit => Kind::Limit,
        Fault::Solver => Kind::Solver,
    };
    (kind, Severity::Error)
}

fn recursive(binder: &RecursiveBinder) -> Recursive {
    let (status, by, metric) = match &binder.status {
        ebb_refine::Status::Proved { by, metric } => {
            let by = match by {
                ebb_termination::ProvedBy::Default => ProvedBy::Default,
                ebb_termination::ProvedBy::Hint => ProvedBy::Hint,
                ebb_termination::ProvedBy::Witness => ProvedBy::Witness,
                ebb_termination::ProvedBy::Inferred => ProvedBy::Inferred,
            };
            (Status::Proved, Some(by), Some(metric.clone()))
        }
        ebb_refine::Status::Serious => (Status::Serious, None, None),
        ebb_refine::Status::Unproved => (Status::Unproved, None, None),
        ebb_refine::Status::Unchecked => (Status::Unchecked, None, None),
    };
    Recursive { name: binder.name.clone(), path: binder.path.clone(), line: binder.span.start.line, status, by, metric }
}
