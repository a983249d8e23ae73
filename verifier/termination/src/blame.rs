//! Which calls to hold against a group that has no metric: those that spoil the candidates which come closest.

use crate::checker;
use crate::components::components;
use crate::problem::Problem;
use crate::search::{Descent, Edge, Graph};
use crate::strategies::{self, Strategy};
use ebb_logic::Term;
use rustc_hash::FxHashSet;

/// How many of each member's candidates are compared in a mutual group.
const MOST_COMPARED: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Falls = 0,
    Stays = 1,
    Rises = 2,
}

/// The likeliest first.
pub fn stubborn_calls(problem: &mut Problem, strategy: &dyn Strategy, tried: &[Vec<Term>]) -> Vec<usize> {
    let graph = Graph::of(problem);
    let left = Descent::over(tried).run(problem, &graph).err().unwrap_or_else(|| {
        let default = (0..tried.len()).map(|member| strategies::default(problem, member)).collect();
        checker::failing_calls(problem, &default, strategy.rule())
    });
    let blamed = match tried {
        [candidates] => {
            let spoilers = |candidate: &Term| {
                let failing = checker::failing_calls(problem, &vec![vec![candidate.clone()]], strategy.rule());
                failing.into_iter().filter(|call| left.contains(call)).collect::<Vec<_>>()
            };
            let each: Vec<_> = candidates.iter().map(spoilers).filter(|calls| !calls.is_empty()).collect();
            let (fewest, mut seen) = (each.iter().map(Vec::len).min(), FxHashSet::default());
            each.into_iter()
                .filter(|calls| Some(calls.len()) == fewest)
                .flatten()
                .filter(|&call| seen.insert(call))
                .collect()
        }
        _ => {
            let edges: Vec<&Edge> = graph.edges.iter().filter(|edge| left.contains(&edge.call)).collect();
            let column = closest_column(problem, &edges, tried);
            spoilers(problem, &edges, &column)
        }
    };
    [blamed, left].into_iter().find(|calls| !calls.is_empty()).unwrap_or_else(|| (0..graph.edges.len()).collect())
}

/// Starts from the best of the members' first candidates, second candidates and so on, then changes one at a time.
fn closest_column(problem: &mut Problem, edges: &[&Edge], tried: &[Vec<Term>]) -> Vec<Term> {
    let mut cost = |column: &Vec<Term>| edges.iter().map(|edge| change(problem, edge, column) as usize).sum::<usize>();
    let nth =
        |place| tried.iter().map(|terms| terms.get(place).or(terms.first()).cloned().unwrap_or(Term::int(0))).collect();
    let mut best: Vec<Term> = (0..MOST_COMPARED).map(nth).min_by_key(&mut cost).unwrap_or_default();
    for (member, candidates) in tried.iter().enumerate() {
        for candidate in candidates.iter().take(MOST_COMPARED) {
            let mut other = best.clone();
            other[member] = candidate.clone();
            if cost(&other) < cost(&best) {
                best = other;
            }
        }
    }
    best
}

/// The calls at which the column may rise, then those that form a cycle on which it need not fall.
fn spoilers(problem: &mut Problem, edges: &[&Edge], column: &[Term]) -> Vec<usize> {
    let changes: Vec<_> = edges.iter().map(|&edge| (edge, change(problem, edge, column))).collect();
    let that = |wanted| changes.iter().filter(move |(_, change)| *change == wanted).map(|(edge, _)| *edge);
    let unsettled = that(Change::Rises).chain(that(Change::Stays));
    let cycles = components(column.len(), unsettled.map(|edge| (edge.from, edge.to)));
    let is_on_a_cycle = |edge: &&Edge| cycles.iter().any(|it| it.contains(&edge.from) && it.contains(&edge.to));
    that(Change::Rises).chain(that(Change::Stays).filter(is_on_a_cycle)).map(|edge| edge.call).collect()
}

fn change(problem: &mut Problem, edge: &Edge, column: &[Term]) -> Change {
    if edge.falls(problem, column) {
        Change::Falls
    } else if edge.never_rises(problem, column) {
        Change::Stays
    } else {
        Change::Rises
    }
}
