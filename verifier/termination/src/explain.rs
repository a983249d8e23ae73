//! Why a group was not proved, in the user's words.

use crate::blame::stubborn_calls;
use crate::checker::{self, Metrics};
use crate::group::{Refusal, Settings, SizeKind};
use crate::problem::Problem;
use crate::search::{Descent, Facts, Graph, atoms};
use crate::strategies::Strategy;
use ebb_logic::{Binary, Term, TermKind};

const MOST_GUESSES: usize = 500;
const MOST_SHOWN: usize = 6;
const MOST_PRECONDITIONS: usize = 24;

pub fn tuple(terms: &[Term], settings: &Settings) -> String {
    format!("[{}]", terms.iter().map(settings.show).collect::<Vec<_>>().join(", "))
}

/// The calls by which a member may pass itself its own parameters. No metric falls there.
pub fn repeating_calls(problem: &mut Problem) -> Vec<usize> {
    let calls = &problem.group.calls;
    let repeats = |&call: &usize| {
        let unchanged = |variable| Term::equal(problem.after(call, &Term::var(variable)), Term::var(variable));
        let same = Term::and(problem.parameters(calls[call].caller).map(|parameter| unchanged(parameter.variable)));
        calls[call].caller == calls[call].callee && !problem.holds(call, Term::negation(same))
    };
    (0..calls.len()).filter(repeats).collect()
}

pub fn no_metric(problem: &mut Problem, strategy: &dyn Strategy, settings: &Settings) -> Refusal {
    let undecided_before = std::mem::take(&mut problem.undecided);
    let repeating = repeating_calls(problem);
    let undecided = problem.undecided || (undecided_before && repeating.is_empty());
    if !settings.explain {
        return Refusal { calls: (0..problem.group.calls.len()).collect(), message: String::new(), undecided };
    }
    problem.allowance = Some(MOST_GUESSES);
    let tried = strategy.candidates(problem);
    let calls = if repeating.is_empty() { stubborn_calls(problem, strategy, &tried) } else { repeating.clone() };
    let member = calls.first().map_or(0, |&call| problem.group.calls[call].caller);
    let name = &problem.group.members[member].name;
    let mut message = format!("`{name}` may not terminate: ");
    message += if repeating.is_empty() { "no metric falls at this call" } else { "this call may repeat its arguments" };
    if tried[member].is_empty() {
        message += "; no parameter has a size";
    } else {
        let shown: Vec<_> =
            tried[member].iter().take(MOST_SHOWN).map(|it| format!("`{}`", (settings.show)(it))).collect();
        let more = if tried[member].len() > MOST_SHOWN { " and more" } else { "" };
        message += &format!("; strategy `{}` tried {}{more}", strategy.name(), shown.join(", "));
    }
    problem.allowance = Some(MOST_GUESSES);
    if let Some(preconditions) = missing_precondition(problem, &tried, &repeating) {
        let nat = if preconditions[member].conjuncts().iter().all(is_nat) { " (`Nat`)" } else { "" };
        message +=
            &format!("; it terminates given the precondition `{}`{nat}", (settings.show)(&preconditions[member]));
    }
    Refusal { calls, message, undecided }
}

pub fn wrong_hint(
    problem: &Problem,
    metrics: &Metrics,
    failing: &[usize],
    working: Option<&Metrics>,
    settings: &Settings,
) -> String {
    let members = &problem.group.members;
    let member = failing.first().map_or(0, |&call| problem.group.calls[call].caller);
    let (name, metric) = (&members[member].name, tuple(&metrics[member], settings));
    let mut message = if checker::is_well_formed(problem, metrics) {
        format!("`{name}` may not terminate: its metric {metric} may not fall at this call, or may be negative")
    } else {
        format!("the metrics of `{name}`'s group must be integers, over parameters and the finite values in scope")
    };
    match working {
        Some(working) if members.len() == 1 => message += &format!("; {} works", tuple(&working[0], settings)),
        Some(working) => {
            let each =
                members.iter().zip(working).map(|(it, terms)| format!("{} for `{}`", tuple(terms, settings), it.name));
            message += &format!("; these work: {}", each.collect::<Vec<_>>().join(", "));
        }
        None => {}
    }
    message
}

fn is_nat(condition: &Term) -> bool {
    matches!(condition.kind(), TermKind::Binary(Binary::LessOrEqual, bound, value)
        if *bound == Term::int(0) && matches!(value.kind(), TermKind::Var(_)))
}

/// A condition for each member that every call keeps, and under which some tuple of the candidates falls.
fn missing_precondition(problem: &mut Problem, tried: &[Vec<Term>], repeating: &[usize]) -> Option<Vec<Term>> {
    let plain = Graph::of(problem);
    if Descent::over(tried).run(problem, &plain).is_ok() {
        return None;
    }
    preconditions(problem, tried).into_iter().take(MOST_PRECONDITIONS).find(|guess| {
        let mut graph = plain.clone();
        graph.edges.iter_mut().for_each(|edge| edge.given = guess[edge.from].clone());
        // A condition that merely rules out the recursion, or a call that repeats its arguments, explains nothing.
        graph
            .edges
            .iter()
            .any(|edge| (repeating.is_empty() || repeating.contains(&edge.call)) && !edge.is_dead(problem))
            && graph.edges.iter().all(|edge| edge.ensures(problem, problem.after(edge.call, &guess[edge.to])))
            && Descent::over(tried).run(problem, &graph).is_ok()
    })
}

/// The plainest first: lower bounds on integers, then that a list is not empty, then an order between two terms.
fn preconditions(problem: &Problem, tried: &[Vec<Term>]) -> Vec<Vec<Term>> {
    let values = atoms::sizes(problem, &|kind| kind == SizeKind::Value);
    let above = |least: u8, term: &Term| Term::less(Term::int(least), term.clone());
    let bounds: [&dyn Fn(&Term) -> Term; 3] =
        [&|term| Term::at_most(Term::int(0), term.clone()), &|term| above(0, term), &|term| above(1, term)];
    let together =
        |bound: &dyn Fn(&Term) -> Term| values.iter().map(|terms| Term::and(terms.iter().map(bound))).collect();
    let ([own], [candidates]) = (&values[..], tried) else { return bounds.map(together).into() };
    let enclosing = Facts::at_calls(problem).constants(problem).into_iter();
    let integers: Vec<Term> = own.iter().cloned().chain(enclosing.filter(|it| is_named(problem, it)).take(2)).collect();
    let mut guesses: Vec<Vec<Term>> = Vec::new();
    for bound in bounds {
        guesses.extend(integers.iter().map(|term| vec![bound(term)]));
        guesses.extend((own.len() > 1).then(|| together(bound)));
    }
    let lengths = atoms::sizes(problem, &|kind| kind == SizeKind::Declared).concat();
    guesses.extend(lengths.iter().map(|length| vec![above(0, length)]));
    guesses.extend(candidates.iter().map(|term| vec![atoms::is_not_negative(term)]));
    guesses
}

fn is_named(problem: &Problem, term: &Term) -> bool {
    matches!(term.kind(), TermKind::Var(variable) if problem.system.variables[variable.0 as usize].name.is_some())
}
