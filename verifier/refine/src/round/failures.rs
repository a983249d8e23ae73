//! Failed obligations as errors.

use super::{Placed, Round};
use crate::binders::name_of;
use crate::explain::{explain, summary};
use crate::{Fault, Outcome, Trust};
use ebb_logic::Cause;
use rustc_hash::FxHashSet;

/// The most failed obligations that are explained in full.
pub const MOST_EXPLAINED: usize = 30;

impl Round<'_, '_> {
    /// One for each place.
    pub(super) fn failed_obligations(&mut self) -> Vec<Placed> {
        let (mut errors, mut seen) = (Vec::new(), FxHashSet::default());
        let (system, convergence) = (&self.specs.theory.system, self.constraints.convergence);
        for failure in self.failures.clone() {
            let Some(obligation) = self.constraints.obligations.get(&failure.node) else { continue };
            if !seen.insert(obligation.span) {
                continue;
            }
            let reason = obligation.reason;
            let (fault, message) = match failure.cause {
                Cause::Undecided => (Fault::Solver, format!("Z3 could not decide whether {}", summary(reason))),
                Cause::Invalid if errors.len() >= MOST_EXPLAINED => (reason.fault(), summary(reason)),
                Cause::Invalid => explain(system, &mut self.solver, failure.node, obligation, convergence),
            };
            errors.push(self.error(fault, obligation.span, &obligation.within, message));
        }
        errors
    }

    /// A binder marked `fail` must have an error, which is then not reported.
    pub(super) fn excuse_expected(&self, mut errors: Vec<Placed>, outcome: &mut Outcome) {
        for (binder, mark) in self.specs.expected_failures() {
            let name = name_of(self.program, binder);
            if errors.iter().any(|error| error.within.contains(&binder)) {
                errors.retain(|error| error.finding.fault == Fault::Solver || !error.within.contains(&binder));
                outcome.trusted.insert(Trust { kind: "unchecked", span: Some(mark), name });
            } else {
                let message = format!("`{name}` is marked `fail`, but it verifies");
                outcome.findings.push(self.finding(Fault::Refinement, mark, &[binder], message));
            }
        }
        outcome.findings.extend(errors.into_iter().map(|error| error.finding));
    }
}
