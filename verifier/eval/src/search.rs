//! Counterexamples that run. The search is seeded and bounded by steps, so its answer repeats.

use crate::Semantics;
use crate::contract::{Contracts, Specs};
use crate::machine::{Linker, Machine, Observer, Stop, subexpressions};
use crate::samples::{Call, Sampler};
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Code, Definition, Expr, ExprKind, Owner};
use ebb_haskell::program::GlobalId;
use ebb_syntax::Span;
use num_bigint::BigInt;
use std::ops::Range;
use std::time::Instant;

const RUN_STEPS: u64 = 10_000;
/// For all the runs of one module.
const SEARCH_STEPS: u64 = 600_000;
/// What drawing a call counts as, even if it fails.
const DRAW_STEPS: u64 = 100;
const ROUNDS: i32 = 600;
/// The first rounds have the least values, which read better than the model's.
const HINTED_ROUNDS: Range<i32> = 4..8;
const MAX_RESULT_LENGTH: usize = 80;

/// An obligation that the checker could not prove.
#[derive(Clone, Debug)]
pub struct Failure {
    pub span: Span,
    pub is_termination: bool,
    /// What the solver's model gives some variables, the outermost first: a value, or a length.
    pub model: Vec<(&'static str, BigInt)>,
}

/// A call that meets the preconditions, and failed when it was run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// An expression in the scope of the module.
    pub call: String,
    /// What it did, as the rest of a sentence: "reaches this and crashes: divide by zero".
    pub effect: String,
}

struct Search<'a> {
    contracts: Contracts<'a>,
    failures: &'a [Failure],
    found: Vec<Option<Counterexample>>,
}

/// Gives a counterexample for each failure that some call reaches. `failures` must be all those of the module,
/// since a run that goes wrong is blamed on one of them only if it passed no other, or crashed right there.
pub fn counterexamples(
    program: &Program,
    failures: &[Failure],
    deadline: Option<Instant>,
) -> Vec<Option<Counterexample>> {
    let (mut linker, specs) = (Linker::new(program), Specs::of(program));
    linker.most_work = SEARCH_STEPS;
    let contracts = Contracts { linker: &linker, specs: &specs };
    let mut sampler = Sampler::new(contracts, 0);
    let mut search = Search { contracts, failures, found: vec![None; failures.len()] };
    let mut tried = rustc_hash::FxHashSet::default();
    for round in 0..ROUNDS {
        for (entry, hints) in search.entries(&sampler.entries, round) {
            let is_late = deadline.is_some_and(|deadline| Instant::now() > deadline);
            if linker.afford(DRAW_STEPS).is_none() || is_late || search.found.iter().all(Option::is_some) {
                return search.found;
            }
            let size = (round / 2).isqrt().min(4 + round % 6);
            if let Some(call) = sampler.call(entry, size, &hints)
                && tried.insert(call.show(program))
            {
                search.run(&call);
            }
        }
    }
    search.found
}

impl<'a> Search<'a> {
    /// The functions that hold an open failure, and in some rounds those that use them too.
    fn entries(&self, callable: &[GlobalId], round: i32) -> Vec<(GlobalId, Vec<Option<BigInt>>)> {
        let code = self.contracts.linker.program.code();
        let open = self.failures.iter().zip(&self.found).filter(|(_, found)| found.is_none());
        let mut entries = Vec::new();
        for (failure, _) in open {
            let holder = code.definitions.iter().find(|definition| definition.span.contains(failure.span));
            if let Some(definition) = holder
                && let Owner::Value(global) = definition.owner
                && callable.contains(&global)
            {
                entries.push((
                    global,
                    if HINTED_ROUNDS.contains(&round) { hints(code, definition, failure) } else { Vec::new() },
                ));
            }
        }
        if entries.is_empty() || round % 3 == 2 {
            entries.extend(callable.iter().map(|global| (*global, Vec::new())));
        }
        entries.dedup();
        entries
    }

    fn run(&mut self, call: &Call<'a>) {
        let program = self.contracts.linker.program;
        let mut machine = Machine::new(self.contracts.linker, Semantics::Lazy, RUN_STEPS);
        machine.observer = Observer::watching(self.failures.iter().map(|failure| failure.span));
        let outcome = call.run(&mut machine);
        let passed: Vec<usize> = (0..self.failures.len()).filter(|place| machine.observer.watched[*place].1).collect();
        let (blamed, effect) = match outcome {
            _ if machine.overflowed => return,
            Ok(value) if self.contracts.holds(&value, &call.postcondition) == Some(false) => {
                let shown = Some(value.show(program)).filter(|shown| shown.len() <= MAX_RESULT_LENGTH);
                let result = shown.map_or_else(|| "a value that".to_owned(), |shown| format!("`{shown}`, which"));
                (self.sole(&passed), format!("reaches this and returns {result} breaks its type"))
            }
            Err(Stop::Crash(message, site)) => {
                let there = passed.iter().copied().filter(|place| is_at(site, self.failures[*place].span));
                (or_else(there.collect(), || self.sole(&passed)), format!("reaches this and crashes: {message}"))
            }
            Err(Stop::Circular) => (self.loops(&self.sole(&passed)), "never returns: a value needs itself".to_owned()),
            Err(Stop::OutOfFuel) => {
                let Some(cycle) = machine.find_cycle() else { return };
                let on_the_way =
                    |place: &usize| cycle.through.iter().any(|span| span.contains(self.failures[*place].span));
                let blamed = self.loops(&passed).into_iter().filter(on_the_way).collect();
                (blamed, format!("never ends: the call `{}` comes back to itself", cycle.call))
            }
            _ => return,
        };
        for place in blamed {
            self.found[place]
                .get_or_insert_with(|| Counterexample { call: call.show(program), effect: effect.clone() });
        }
    }

    /// The checker proved all else that the run passed, so these are why it went wrong. Those of one line count as one.
    fn sole(&self, passed: &[usize]) -> Vec<usize> {
        let unsafe_ones: Vec<usize> = passed.iter().copied().filter(|at| !self.failures[*at].is_termination).collect();
        let suspects = or_else(unsafe_ones, || passed.to_vec());
        let line = |place: &usize| self.failures[*place].span.start.line;
        let is_one_place = suspects.iter().all(|place| line(place) == line(&suspects[0]));
        if is_one_place { suspects } else { Vec::new() }
    }

    fn loops(&self, places: &[usize]) -> Vec<usize> {
        places.iter().copied().filter(|place| self.failures[*place].is_termination).collect()
    }
}

/// The model's value for each parameter, under its own name or one that a pattern gives it.
fn hints(code: &Code, definition: &Definition, failure: &Failure) -> Vec<Option<BigInt>> {
    let mut hints = Vec::new();
    let mut body = &definition.body;
    while let ExprKind::Lambda(parameter, inner) = &body.kind {
        let aliases = subexpressions(inner).filter_map(|expr| {
            let ExprKind::Let(bindings, _) = &expr.kind else { return None };
            let Bindings::Single(binding) = &**bindings else { return None };
            matches!(binding.value.kind, ExprKind::Local(named, _) if named == *parameter).then_some(binding.local)
        });
        let mut names = aliases.chain([*parameter]).filter_map(|local| code.locals[local.0 as usize].name);
        let entry = names.find_map(|name| failure.model.iter().find(|(known, _)| name == *known));
        hints.push(entry.map(|(_, value)| value.clone()));
        body = inner;
    }
    hints
}

/// Whether the failure is the crashing expression itself, or its function or one of its arguments.
fn is_at(site: Option<&Expr>, failure: Span) -> bool {
    site.is_some_and(|site| match &site.kind {
        _ if site.span == failure => true,
        ExprKind::Apply(function, arguments) => arguments.iter().chain([&**function]).any(|part| part.span == failure),
        _ => false,
    })
}

fn or_else(places: Vec<usize>, otherwise: impl FnOnce() -> Vec<usize>) -> Vec<usize> {
    if places.is_empty() { otherwise() } else { places }
}
