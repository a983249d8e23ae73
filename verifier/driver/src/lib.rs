//! ebb's verifier: one Haskell module in, one [`Report`] out.

mod cache;
mod loading;
mod options;
mod report;
mod reporting;
mod running;

pub use ebb_eval::{EvalOptions, Evaluation, Outcome, Semantics};
pub use options::{Dialect, Options};
pub use report::{Diagnostic, Kind, ProvedBy, Recursive, Report, Severity, Stats, Status, Trusted, Typed, Verdict};
pub use running::evaluate;

use std::path::Path;
use std::time::Instant;

/// Deeply nested code needs a deep stack. Only the part that is used takes memory.
const STACK_BYTES: usize = 1 << 30;

/// Verifies the module in the file at `path`.
pub fn check(path: &Path, options: &Options) -> Report {
    let started = Instant::now();
    let mut report = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || check_here(path, options, started)).map(|thread| thread.join()) {
            Ok(Ok(report)) => report,
            Ok(Err(panic)) => {
                let cause =
                    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Report::failure(path, Kind::Internal, format!("ebb crashed: {}", cause.unwrap_or("no cause is known")))
            }
            Err(error) => Report::failure(path, Kind::Memory, format!("cannot start the checker: {error}")),
        }
    });
    report.seconds = started.elapsed().as_secs_f64();
    report
}

fn check_here(path: &Path, options: &Options, started: Instant) -> Report {
    let mut settings = options.settings(started);
    if strategies().iter().all(|(name, _)| *name != settings.strategy) {
        return Report::failure(path, Kind::Unsupported, format!("there is no strategy `{}`", settings.strategy));
    }
    let program = match ebb_haskell::load(path, &loading::Disk, &loading::load_options(options)) {
        Ok(program) => program,
        Err(failure) => return loading::failure_report(path, &failure),
    };
    let entry = options.cache.as_deref().map(|directory| cache::Entry::of(directory, path, options));
    settings.cache = entry.as_ref().map(cache::Entry::read);
    let deadline = settings.deadline;
    let outcome = ebb_refine::verify(&program, settings);
    if let (Some(entry), Some(results)) = (&entry, &outcome.cache) {
        entry.write(results);
    }
    let mut report = reporting::report(path, &program, &outcome);
    if report.verdict == Verdict::Unsafe && !options.no_counterexamples {
        running::add_counterexamples(&mut report, &outcome, path, options, deadline);
    }
    if options.dumps("core") {
        report.dumps.push(program.show_code(program.code()));
    }
    if options.dumps("syntax") {
        report.dumps.insert(0, loading::syntax_dump(&program, options));
    }
    report.dumps.extend(outcome.dump);
    report
}

/// The name and a one-line description of each termination strategy.
pub fn strategies() -> Vec<(&'static str, &'static str)> {
    ebb_termination::strategies()
}

/// The version of Z3 that is linked.
pub fn solver_version() -> String {
    ebb_logic::z3_version().to_string()
}
