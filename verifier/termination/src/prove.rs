//! From a group to a verified metric, or to a refusal.

use crate::checker::{self, Metrics, Rule};
use crate::explain;
use crate::group::{Group, Proof, ProvedBy, Refusal, Settings};
use crate::problem::Problem;
use crate::strategies::{self, Effort, Strategy};
use ebb_logic::{Solver, System, Term};

/// How many guesses one proposal may put to the solver. Counts, not time, keep verdicts the same on every machine.
const GUESSES: usize = 1_000;
/// The same where a failure is no error: to find out that a hint or a `lazy` mark is needless.
const IDLE_GUESSES: usize = 100;

pub fn prove(group: &Group, system: &System, solver: &mut Solver, settings: &Settings) -> Result<Proof, Refusal> {
    let Some(strategy) = strategies::named(settings.strategy) else {
        let message = format!("there is no strategy `{}`", settings.strategy);
        return Err(Refusal { calls: (0..group.calls.len()).collect(), message, undecided: true });
    };
    let problem = &mut Problem::new(group, system, solver, settings.ignore_hints);
    let metrics = if group.members.iter().any(|member| member.hint.is_some()) {
        follow_hints(problem, strategy, settings)?
    } else {
        search(problem, strategy, settings).ok_or_else(|| explain::no_metric(problem, strategy, settings))?
    };
    let by: Vec<_> = metrics.iter().enumerate().map(|(member, tuple)| proved_by(problem, member, tuple)).collect();
    let needless = if settings.report_needless { needless(problem, strategy, &by, settings) } else { Vec::new() };
    Ok(Proof { metrics, by, needless })
}

/// Tries cheap proposals, then stronger invariants, then dear proposals.
fn search(problem: &mut Problem, strategy: &dyn Strategy, settings: &Settings) -> Option<Metrics> {
    let guesses = if settings.explain { GUESSES } else { IDLE_GUESSES };
    loop {
        if let Some(metrics) = attempt(problem, strategy, Effort::Quick, guesses) {
            return Some(metrics);
        }
        if !(settings.explain && problem.strengthen()) {
            break;
        }
    }
    if explain::repeating_calls(problem).is_empty() {
        attempt(problem, strategy, Effort::Thorough, guesses)
    } else {
        None
    }
}

fn attempt(problem: &mut Problem, strategy: &dyn Strategy, effort: Effort, guesses: usize) -> Option<Metrics> {
    problem.allowance = Some(guesses);
    let proposal = strategy.propose(problem, effort);
    problem.allowance = None;
    let mut metrics = proposal?;
    if !checker::accepts(problem, &metrics, strategy.rule()) {
        return None;
    }
    for index in (0..metrics.iter().map(Vec::len).max().unwrap_or(0)).rev() {
        let without =
            |tuple: &Vec<Term>| [&tuple[..index.min(tuple.len())], tuple.get(index + 1..).unwrap_or(&[])].concat();
        let shorter: Metrics = metrics.iter().map(without).collect();
        if shorter.iter().any(|tuple| !tuple.is_empty()) && checker::accepts(problem, &shorter, strategy.rule()) {
            metrics = shorter;
        }
    }
    let width = metrics.iter().map(Vec::len).max().unwrap_or(0).max(1);
    metrics.iter_mut().for_each(|tuple| tuple.resize(width, Term::int(0)));
    Some(metrics)
}

/// A member without a hint has the default metric. If that is what fails, the strategy has its turn.
fn follow_hints(problem: &mut Problem, strategy: &dyn Strategy, settings: &Settings) -> Result<Metrics, Refusal> {
    let group = problem.group;
    let metric =
        |member: usize| group.members[member].hint.clone().unwrap_or_else(|| strategies::default(problem, member));
    let metrics: Metrics = (0..group.members.len()).map(metric).collect();
    let failing = loop {
        let failing = problem.nonlinearly(|problem| checker::failing_calls(problem, &metrics, Rule::Liberal));
        if failing.is_empty() {
            return Ok(metrics);
        }
        if !problem.strengthen() {
            break failing;
        }
    };
    let undecided = problem.undecided;
    let is_hinted = |member: usize| group.members[member].hint.is_some();
    let is_wrong = !checker::is_well_formed(problem, &metrics)
        || failing.iter().any(|&call| is_hinted(group.calls[call].caller) && is_hinted(group.calls[call].callee));
    if !is_wrong && let Some(found) = search(problem, strategy, settings) {
        return Ok(found);
    }
    let working = if settings.explain { search(problem, strategies::AUTO, settings) } else { None };
    let message = explain::wrong_hint(problem, &metrics, &failing, working.as_ref(), settings);
    Err(Refusal { calls: failing, message, undecided })
}

fn proved_by(problem: &Problem, member: usize, tuple: &[Term]) -> ProvedBy {
    let declared = &problem.group.members[member];
    let mut ghosts = declared.parameters.iter().filter(|parameter| parameter.ghost);
    if ghosts.any(|ghost| tuple.iter().any(|term| term.mentions(ghost.variable))) {
        ProvedBy::Witness
    } else if declared.hint.as_deref() == Some(tuple) {
        ProvedBy::Hint
    } else if strategies::default(problem, member) == tuple {
        ProvedBy::Default
    } else {
        ProvedBy::Inferred
    }
}

fn needless(
    problem: &mut Problem,
    strategy: &dyn Strategy,
    by: &[ProvedBy],
    settings: &Settings,
) -> Vec<(usize, String)> {
    if !by.iter().any(|by| matches!(by, ProvedBy::Hint | ProvedBy::Witness)) {
        return Vec::new();
    }
    problem.bars_ghosts = true;
    let Some(found) = attempt(problem, strategy, Effort::Quick, IDLE_GUESSES) else { return Vec::new() };
    let note = |(member, by): (usize, &ProvedBy)| {
        let help = match by {
            ProvedBy::Hint => "hint",
            ProvedBy::Witness => "ghost parameter",
            ProvedBy::Default | ProvedBy::Inferred => return None,
        };
        let (name, metric) = (&problem.group.members[member].name, explain::tuple(&found[member], settings));
        Some((member, format!("`{name}` needs no {help}: ebb finds the metric {metric}")))
    };
    by.iter().enumerate().filter_map(note).collect()
}
