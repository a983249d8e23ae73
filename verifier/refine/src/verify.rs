//! Runs rounds of generating and solving until the plan no longer changes.
//!
//! The first round supposes that every binder terminates, and checks each local binding where it stands. A binder
//! that is not proved becomes serious, and a binding that fails is checked where it is demanded. Both only grow, so
//! the rounds end, and only the last one is reported.

use crate::generate::{Constraints, MOST_NODES, Plan, generate};
use crate::round::Round;
use crate::specs::Specs;
use crate::uses::Uses;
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
    let uses = Uses::of(program, &mut specs);
    let mut plan = Plan::default();
    loop {
        let constraints = settled(&mut specs, &analysis, &uses, &plan);
        outcome.times.constraints += clock.elapsed();
        // Moving bindings may copy them beyond measure, or away from a local signature that mentions them.
        if (!specs.errors.is_empty() || constraints.is_too_large) && !plan.failures.is_empty() {
            specs.errors.clear();
            (plan.failures, plan.keeps_bindings, clock) = (Default::default(), true, Instant::now());
            continue;
        }
        outcome.findings.append(&mut specs.errors);
        if constraints.is_too_large {
            let span = program.code().definitions.first().map(|definition| definition.span).unwrap_or_default();
            let message = format!("the module needs more than {MOST_NODES} constraints");
            outcome.findings.push(Finding::error(Fault::Limit, span, message));
        }
        if outcome.findings.iter().any(|finding| finding.fault.is_error()) {
            return outcome;
        }
        let system = &specs.theory.system;
        outcome.dump = settings.dump_constraints.then(|| system.to_string());
        let limits = Limits { deadline: settings.deadline, jobs: settings.jobs.max(1), ..Limits::default() };
        let mut solver = Solver::new(system, limits);
        outcome.cache.iter().for_each(|cache| solver.load_cache(cache));
        match Round::new(&specs, &analysis, &constraints, &plan, solver).run(&mut outcome) {
            Some(next) => (plan, clock) = (next, Instant::now()),
            None => return outcome,
        }
    }
}

/// Generates until no measure or invariant comes into use on the way, so that each has its facts everywhere.
fn settled(specs: &mut Specs, analysis: &Analysis, uses: &Uses, plan: &Plan) -> Constraints {
    specs.orders_lists |= plan.orders_lists;
    loop {
        specs.complete_qualifiers();
        let revision = specs.theory.revision;
        let constraints = generate(specs, analysis, uses, plan);
        if specs.theory.revision == revision || !specs.errors.is_empty() {
            return constraints;
        }
    }
}
