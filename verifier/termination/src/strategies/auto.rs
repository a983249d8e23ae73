//! Every other strategy in turn.

use super::{Effort, Strategy};
use crate::checker::{self, Metrics, Rule};
use crate::problem::Problem;
use crate::search::atoms;
use ebb_logic::Term;

pub struct Auto;

impl Strategy for Auto {
    fn name(&self) -> &'static str {
        "auto"
    }

    fn summary(&self) -> &'static str {
        "all of the others, the cheapest first"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        let mut all = vec![Vec::new(); problem.group.members.len()];
        others().for_each(|strategy| atoms::extend(&mut all, strategy.candidates(problem)));
        all
    }

    fn propose(&self, problem: &mut Problem, effort: Effort) -> Option<Metrics> {
        let allowance = problem.allowance;
        others().find_map(|strategy| {
            problem.allowance = allowance;
            strategy.propose(problem, effort).filter(|metrics| checker::accepts(problem, metrics, Rule::Liberal))
        })
    }
}

fn others() -> impl Iterator<Item = &'static dyn Strategy> {
    super::ALL.iter().copied().filter(|strategy| strategy.name() != Auto.name())
}
