//! Linear ranking functions: the distance to a bound that a guard or an invariant names, and weighted sums.

use super::{Effort, Strategy};
use crate::checker::Metrics;
use crate::group::SizeKind;
use crate::problem::Problem;
use crate::search::{Descent, Facts, Graph, atoms, phases};
use ebb_logic::Term;

pub struct Linear;

impl Strategy for Linear {
    fn name(&self) -> &'static str {
        "linear"
    }

    fn summary(&self) -> &'static str {
        "linear ranking functions and tuples of them, from guards and invariants, split by phase"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        near_candidates(problem, &Facts::at_calls(problem))
    }

    fn propose(&self, problem: &mut Problem, effort: Effort) -> Option<Metrics> {
        let graph = Graph::of(problem);
        let near = self.candidates(problem);
        if effort == Effort::Quick {
            return Descent::over(&near).run(problem, &graph).ok().or_else(|| {
                let mut bounded = near;
                atoms::extend(&mut bounded, atoms::gaps(problem, &Facts::at_calls(problem)));
                Descent::over(&bounded).run(problem, &graph).ok()
            });
        }
        let facts = Facts::everywhere(problem);
        let mut far = near.clone();
        atoms::extend(&mut far, near_candidates(problem, &facts));
        atoms::extend(&mut far, atoms::gaps(problem, &facts));
        let moving = atoms::moving(problem, near.clone());
        atoms::extend(&mut far, moving.iter().map(|terms| atoms::pairs(terms, Term::sum).collect()).collect());
        atoms::extend(&mut far, moving.iter().map(|terms| atoms::distances(terms)).collect());
        if let Ok(metrics) = Descent::over(&far).run(problem, &graph) {
            return Some(metrics);
        }
        let mut signed = near.clone();
        let negated =
            |terms: &Vec<Term>| terms.iter().map(|term| Term::difference(Term::int(0), term.clone())).collect();
        atoms::extend(
            &mut signed,
            atoms::sizes(problem, &|kind| kind == SizeKind::Value).iter().map(negated).collect(),
        );
        for split in phases::splits(problem, &Facts::at_calls(problem)) {
            let phased = split.graph(problem);
            if let Ok(metrics) = Descent::over(&signed).run(problem, &phased) {
                return Some(split.join(&phased, &metrics));
            }
        }
        let bases = atoms::bases(problem, &near);
        Descent::over(&near).with_stages().with_weights(&bases).run(problem, &graph).ok()
    }
}

/// Sizes, and the differences that comparisons keep from being negative.
fn near_candidates(problem: &Problem, facts: &Facts) -> Vec<Vec<Term>> {
    let mut candidates = facts.differences(problem);
    atoms::extend(&mut candidates, atoms::sizes(problem, &|_| true));
    atoms::share(problem, &mut candidates);
    candidates
}
