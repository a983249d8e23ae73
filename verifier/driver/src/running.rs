//! Runs a module's code: for `ebb eval`, and to find counterexamples.

use crate::loading::{Disk, failure_report, load_options};
use crate::{Kind, Options, Report};
use ebb_eval::{EvalOptions, Evaluation, Failure};
use ebb_haskell::LoadOptions;
use ebb_refine::{Fault, Finding, Outcome};
use std::path::Path;
use std::time::Instant;

/// Evaluates an expression in the scope of the module at `path`, which need not verify.
pub fn evaluate(path: &Path, text: &str, options: &Options, how: &EvalOptions) -> Result<Evaluation, Box<Report>> {
    let loading = LoadOptions { expression: Some(text.to_owned()), ..ebb_eval::with_prelude(load_options(options)) };
    let program = ebb_haskell::load(path, &Disk, &loading).map_err(|failure| failure_report(path, &failure))?;
    let lost = || Report::failure(path, Kind::Internal, "the expression was not loaded".to_owned());
    Ok(ebb_eval::evaluate(&program, program.expression().ok_or_else(lost)?, how))
}

/// The module is loaded again, with the evaluator's prelude, so that a check which succeeds pays nothing.
pub fn add_counterexamples(
    report: &mut Report,
    outcome: &Outcome,
    path: &Path,
    options: &Options,
    deadline: Option<Instant>,
) {
    let Ok(program) = ebb_haskell::load(path, &Disk, &ebb_eval::with_prelude(load_options(options))) else { return };
    let errors: Vec<&Finding> = outcome.findings.iter().filter(|finding| finding.fault.is_error()).collect();
    let failure = |finding: &&Finding| Failure {
        span: finding.span,
        is_termination: finding.fault == Fault::Termination,
        model: outcome
            .models
            .iter()
            .find(|(span, _)| *span == finding.span)
            .map_or(Vec::new(), |(_, model)| model.clone()),
    };
    let found = ebb_eval::counterexamples(&program, &errors.iter().map(failure).collect::<Vec<_>>(), deadline);
    for (finding, example) in errors.into_iter().zip(found) {
        let start = finding.span.start;
        let mut diagnostics = report.diagnostics.iter_mut();
        let own =
            diagnostics.find(|it| (it.line, it.column) == (start.line, start.column) && it.message == finding.message);
        if let (Some(diagnostic), Some(example)) = (own, example) {
            diagnostic.message += &format!("\nrun: `{}` {}", example.call, example.effect);
            diagnostic.counterexample = Some(example.call);
        }
    }
}
