//! Ways to propose a metric. A new one is a file here and a line in [`ALL`].

mod auto;
mod lexicographic;
mod linear;
mod paper;
mod size_change;
mod structural;

pub use paper::default;

use crate::checker::{Metrics, Rule};
use crate::problem::Problem;
use ebb_logic::Term;

pub const AUTO: &dyn Strategy = &auto::Auto;

/// In the order in which `auto` tries them.
const ALL: &[&dyn Strategy] = &[
    &paper::Paper,
    &structural::Structural,
    &lexicographic::Lexicographic,
    &linear::Linear,
    &size_change::SizeChange,
    AUTO,
];

pub trait Strategy {
    fn name(&self) -> &'static str;
    fn summary(&self) -> &'static str;
    /// The terms that it builds each member's metric from, which a refusal names.
    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>>;
    /// A proposal need not be right: the checker has the last word.
    fn propose(&self, problem: &mut Problem, effort: Effort) -> Option<Metrics>;
    fn rule(&self) -> Rule {
        Rule::Liberal
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Quick,
    /// Asked for once, after quick proposals have failed under the strongest invariants.
    Thorough,
}

/// Each strategy's name and summary.
pub fn strategies() -> Vec<(&'static str, &'static str)> {
    ALL.iter().map(|strategy| (strategy.name(), strategy.summary())).collect()
}

pub fn named(name: &str) -> Option<&'static dyn Strategy> {
    ALL.iter().copied().find(|strategy| strategy.name() == name)
}
