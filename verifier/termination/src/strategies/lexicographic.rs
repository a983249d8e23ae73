//! Tuples of the parameters' own sizes.

use super::{Effort, Strategy};
use crate::checker::Metrics;
use crate::problem::Problem;
use crate::search::{Descent, Graph, atoms};
use ebb_logic::Term;

pub struct Lexicographic;

impl Strategy for Lexicographic {
    fn name(&self) -> &'static str {
        "lexicographic"
    }

    fn summary(&self) -> &'static str {
        "tuples of sizes, with ranks for mutually recursive functions"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        atoms::sizes(problem, &|_| true)
    }

    fn propose(&self, problem: &mut Problem, _: Effort) -> Option<Metrics> {
        let (sizes, graph) = (self.candidates(problem), Graph::of(problem));
        Descent::over(&sizes).run(problem, &graph).ok()
    }
}
