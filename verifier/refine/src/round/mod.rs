//! One round: solves the constraints, proves termination, and says what follows.

mod audit;
mod failures;
mod planning;
mod termination;

use crate::binders::name_of;
use crate::generate::{Constraints, Plan};
use crate::specs::Specs;
use crate::{Fault, Finding, Outcome};
use ebb_haskell::Program;
use ebb_logic::{Failure, NodeKind, Solver, Statistics};
use ebb_syntax::Span;
use ebb_termination::{Analysis, Binder};
use std::time::Instant;

pub struct Round<'r, 'p> {
    specs: &'r Specs<'p>,
    program: &'p Program,
    analysis: &'r Analysis,
    constraints: &'r Constraints,
    plan: &'r Plan,
    solver: Solver<'r>,
    failures: Vec<Failure>,
    /// One for each of the constraints' groups.
    verdicts: Vec<termination::Verdict>,
}

/// An error, with the binders around it.
struct Placed {
    finding: Finding,
    within: Vec<Binder>,
}

impl<'r, 'p> Round<'r, 'p> {
    pub fn new(
        specs: &'r Specs<'p>,
        analysis: &'r Analysis,
        constraints: &'r Constraints,
        plan: &'r Plan,
        solver: Solver<'r>,
    ) -> Self {
        let program = specs.theory.program;
        Self { specs, program, analysis, constraints, plan, solver, failures: Vec::new(), verdicts: Vec::new() }
    }

    /// Gives the plan for another round. If none is needed, the outcome is complete.
    pub fn run(mut self, outcome: &mut Outcome) -> Option<Plan> {
        let next = self.solve(outcome).filter(|next| next != self.plan);
        if next.is_none() && outcome.stopped.is_none() {
            self.report(outcome);
        }
        self.count_work(outcome);
        // The next round has most of its constraints in common with this one.
        if outcome.cache.is_some() || next.is_some() {
            outcome.cache = Some(self.solver.saved_cache());
        }
        if next.is_none() && outcome.stopped.is_none() {
            self.describe(outcome);
        }
        next.filter(|_| outcome.stopped.is_none())
    }

    fn solve(&mut self, outcome: &mut Outcome) -> Option<Plan> {
        let clock = Instant::now();
        let solved = self.solver.solve();
        outcome.times.solving += clock.elapsed();
        self.failures = solved.map_err(|stop| outcome.stopped = Some(stop)).ok()?;
        self.plan_after_failures().or_else(|| {
            let clock = Instant::now();
            self.verdicts = self.constraints.groups.iter().map(|group| self.judge(group)).collect();
            outcome.times.termination += clock.elapsed();
            Some(self.plan_after_termination())
        })
    }

    fn report(&mut self, outcome: &mut Outcome) {
        let mut errors = self.failed_obligations();
        errors.extend(self.failed_terminations());
        errors.extend(self.unmarked_loops(outcome));
        errors.extend(self.endless_arguments());
        self.excuse_expected(errors, outcome);
        self.report_recursive(outcome);
        self.audit(outcome);
        outcome.findings.sort_by_key(|finding| (!finding.fault.is_error(), finding.span));
    }

    fn count_work(&self, outcome: &mut Outcome) {
        let (ours, earlier) = (self.solver.statistics(), outcome.statistics);
        outcome.statistics = Statistics {
            queries: earlier.queries + ours.queries,
            resources: earlier.resources + ours.resources,
            ..ours
        };
        let nodes = self.specs.theory.system.nodes.iter();
        outcome.constraints = nodes.filter(|node| matches!(node.kind, NodeKind::Head(_))).count() as u64;
        outcome.stopped = outcome.stopped.take().or(self.solver.stopped());
    }

    /// Asks what only explains the verdict. The work is already counted, so its cost and its limits are not.
    fn describe(&mut self, outcome: &mut Outcome) {
        let theory = &self.specs.theory;
        for failure in self.failures.iter().take(failures::MOST_EXPLAINED).filter(|_| self.specs.settings.models) {
            let place = self.constraints.obligations.get(&failure.node).map(|obligation| obligation.span);
            let model = crate::models::model(&theory.system, &mut self.solver, failure.node, theory.length);
            outcome.models.extend(place.zip(model));
        }
        if self.specs.settings.types {
            outcome.types = crate::inferred::types(self.program, &theory.system, self.constraints, &mut self.solver);
        }
    }

    /// A finding goes by the top-level binder in which it stands.
    fn finding(&self, fault: Fault, span: Span, within: &[Binder], message: String) -> Finding {
        Finding { fault, span, binder: within.first().map(|&binder| name_of(self.program, binder)), message }
    }

    fn error(&self, fault: Fault, span: Span, within: &[Binder], message: String) -> Placed {
        Placed { finding: self.finding(fault, span, within, message), within: within.to_vec() }
    }
}
