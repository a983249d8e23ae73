//! Why a group was not proved, in the user's words.

use crate::checker::{self, Metrics};
use crate::group::{Refusal, Settings, SizeKind};
use crate::problem::Problem;
use crate::search::{Descent, Graph, atoms};
use crate::strategies::{self, Strategy};
use ebb_logic::{Binary, Term, TermKind};

const MOST_GUESSES: usize = 500;
const MOST_SHOWN: usize = 6;
const MOST_PRECONDITIONS: usize = 12;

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
    if let Some(preconditions) = missing_precondition(problem, &tried) {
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
        format!(
            "the metrics of `{name}`'s group must be integers, over parameters and variables of the enclosing scope"
        )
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

/// The calls that the best single candidate leaves; in a mutual group, those that no tuple of candidates settles.
fn stubborn_calls(problem: &mut Problem, strategy: &dyn Strategy, tried: &[Vec<Term>]) -> Vec<usize> {
    let members = 0..problem.group.members.len();
    let graph = Graph::of(problem);
    let mut left = match Descent::over(tried).run(problem, &graph) {
        Err(left) => left,
        Ok(_) => {
            let default = members.map(|member| strategies::default(problem, member)).collect();
            checker::failing_calls(problem, &default, strategy.rule())
        }
    };
    if let [candidates] = tried {
        let all = left.clone();
        for candidate in candidates {
            let mut failing = checker::failing_calls(problem, &vec![vec![candidate.clone()]], strategy.rule());
            failing.retain(|call| all.contains(call));
            if !failing.is_empty() && failing.len() < left.len() {
                left = failing;
            }
        }
    }
    if left.is_empty() { (0..problem.group.calls.len()).collect() } else { left }
}

/// A condition for each member that every call keeps, and under which some tuple of the candidates falls.
fn missing_precondition(problem: &mut Problem, tried: &[Vec<Term>]) -> Option<Vec<Term>> {
    let is_value = |kind| kind == SizeKind::Value;
    let values = atoms::sizes(problem, &is_value);
    let all = |bound: fn(Term, Term) -> Term| -> Vec<Term> {
        values.iter().map(|terms| Term::and(terms.iter().map(|term| bound(Term::int(0), term.clone())))).collect()
    };
    let mut guesses: Vec<Vec<Term>> = Vec::new();
    for bound in [Term::at_most as fn(Term, Term) -> Term, Term::less] {
        if let [values] = &values[..] {
            guesses.extend(values.iter().map(|term| vec![bound(Term::int(0), term.clone())]));
        }
        guesses.push(all(bound));
    }
    if let [candidates] = tried {
        guesses.extend(candidates.iter().map(|term| vec![Term::at_most(Term::int(0), term.clone())]));
    }
    let plain = Graph::of(problem);
    if Descent::over(tried).run(problem, &plain).is_ok() {
        return None;
    }
    guesses.into_iter().take(MOST_PRECONDITIONS).find(|guess| {
        let mut graph = plain.clone();
        graph.edges.iter_mut().for_each(|edge| edge.given = guess[edge.from].clone());
        // A condition that merely rules the recursion out explains nothing.
        graph.edges.iter().any(|edge| !edge.is_dead(problem))
            && graph.edges.iter().all(|edge| edge.ensures(problem, problem.after(edge.call, &guess[edge.to])))
            && Descent::over(tried).run(problem, &graph).is_ok()
    })
}
