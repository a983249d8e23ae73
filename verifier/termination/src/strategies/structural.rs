//! One parameter of each member whose structure shrinks at every call.

use super::{Effort, Strategy};
use crate::checker::Metrics;
use crate::group::SizeKind;
use crate::problem::Problem;
use crate::search::{Falls, Graph, atoms, find_column};
use ebb_logic::Term;

pub struct Structural;

impl Strategy for Structural {
    fn name(&self) -> &'static str {
        "structural"
    }

    fn summary(&self) -> &'static str {
        "an argument that is a smaller structure at every call, also through map and folds"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        atoms::sizes(problem, &|kind| matches!(kind, SizeKind::Declared | SizeKind::Automatic))
    }

    fn propose(&self, problem: &mut Problem, _: Effort) -> Option<Metrics> {
        let (sizes, graph) = (self.candidates(problem), Graph::of(problem));
        let column = find_column(problem, &graph, &graph.edges, &sizes, Falls::Everywhere)?;
        Some(column.into_iter().map(|size| vec![size]).collect())
    }
}
