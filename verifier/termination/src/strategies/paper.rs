//! The default metric of the paper, under the paper's rule.

use super::{Effort, Strategy};
use crate::checker::{Metrics, Rule};
use crate::group::SizeKind;
use crate::problem::Problem;
use ebb_logic::Term;

pub struct Paper;

impl Strategy for Paper {
    fn name(&self) -> &'static str {
        "paper"
    }

    fn summary(&self) -> &'static str {
        "the user's hint, else the first parameter with a size"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        (0..problem.group.members.len()).map(|member| default(problem, member)).collect()
    }

    fn propose(&self, problem: &mut Problem, _: Effort) -> Option<Metrics> {
        Some(self.candidates(problem))
    }

    fn rule(&self) -> Rule {
        Rule::Paper
    }
}

/// The size of the first parameter that is an integer or has a declared size, if any does.
pub fn default(problem: &Problem, member: usize) -> Vec<Term> {
    let mut sizes = problem.parameters(member).flat_map(|parameter| &parameter.sizes);
    let first = sizes.find(|size| matches!(size.kind, SizeKind::Value | SizeKind::Bounded | SizeKind::Declared));
    first.map(|size| size.term.clone()).into_iter().collect()
}
