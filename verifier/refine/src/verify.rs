//! Runs rounds of generating and solving until the plan no longer changes.
//!
//! The first round supposes that every binder terminates, and checks each local binding where it stands. A binder
//! that is not proved becomes serious, and a binding that fails is checked where it is demanded. Both only grow, so
//! the rounds end, and only the last one is reported.

use crate::generate::{Constraints, MOST_NODES, Plan, generate};
use crate::round::Round;
use crate::specs::Specs;
use crate::{Fault, Finding, Outcome, Settings};
use ebb_haskell::Program;
use ebb_logic::{Limits, Solver};
use ebb_termination::Analysis;
use std::time::Instant;

pub fn verify(program: &Program, mut settings: Settings) -> Outcome {
    let mut outcome =
        Outcome { findings: settings.obey_pragmas(program), cache: settings.cache.take(), ..Outcome::default() };
    let mut clock = Instant::now();
    let mut specs = Specs::new(program, &settings);
    let analysis = Analysis::of(program, &mut |global| specs.behaviours(global));
    let mut plan = Plan::default();
    let mut may_defer = true;
    loop {
        specs.orders_lists |= plan.orders_lists;
        let constraints = settled(&mut specs, &analysis, &plan);
        outcome.times.constraints += std::mem::replace(&mut clock, Instant::now()).elapsed();
        // A local signature cannot mention a binding that has been moved to where it is demanded.
        if !specs.errors.is_empty() && !plan.failures.is_empty() {
            specs.errors.clear();
            plan.failures.clear();
            may_defer = false;
            continue;
        }
        outcome.findings.append(&mut specs.errors);
        if constraints.is_too_large {
            let span = program.code().definitions.first().map(|definition| definition.span).unwrap_or_default();
            outcome.findings.push(Finding::error(
                Fault::Limit,
                span,
                format!("the module needs more than {MOST_NODES} constraints"),
            ));
        }
        if outcome.findings.iter().any(|finding| finding.fault.is_error()) {
            return outcome;
        }
        let system = &specs.theory.system;
        outcome.dump = settings.dump_constraints.then(|| system.to_string());
        let mut solver = Solver::new(
            system,
            Limits { deadline: settings.deadline, jobs: settings.jobs.max(1), ..Limits::default() },
        );
        outcome.cache.iter().for_each(|cache| solver.load_cache(cache));
        let mut round = Round::new(&specs, &analysis, &constraints, solver);
        let next = round.solve(&plan, may_defer, &mut outcome);
        if next.as_ref().is_some_and(|next| *next == plan) {
            round.report(&plan, &mut outcome);
        }
        round.finish(&mut outcome);
        if next.as_ref() == Some(&plan) && outcome.stopped.is_none() {
            round.describe(&mut outcome);
        }
        match next {
            Some(next) if next != plan && outcome.stopped.is_none() => (plan, clock) = (next, Instant::now()),
            _ => return outcome,
        }
    }
}

/// Generates until no measure or invariant comes into use on the way, so that each has its facts everywhere.
fn settled(specs: &mut Specs, analysis: &Analysis, plan: &Plan) -> Constraints {
    loop {
        crate::uses::Uses::of(specs.theory.program, specs);
        specs.complete_qualifiers();
        let revision = specs.theory.revision;
        let constraints = generate(specs, analysis, plan);
        if specs.theory.revision == revision || !specs.errors.is_empty() {
            return constraints;
        }
    }
}
