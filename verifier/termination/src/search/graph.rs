//! The calls of a group as a graph, whose nodes are members or phases of members.

use super::sum::Sum;
use crate::checker;
use crate::problem::Problem;
use ebb_logic::Term;
use num_bigint::Sign;

#[derive(Clone)]
pub struct Graph {
    /// The member of each node.
    pub members: Vec<usize>,
    pub edges: Vec<Edge>,
}

#[derive(Clone)]
pub struct Edge {
    pub call: usize,
    pub from: usize,
    pub to: usize,
    /// The edge stands for the call only where this holds.
    pub given: Term,
}

impl Graph {
    pub fn of(problem: &Problem) -> Graph {
        let calls = problem.group.calls.iter().enumerate();
        let edges = calls.map(|(call, it)| Edge { call, from: it.caller, to: it.callee, given: Term::bool(true) });
        Graph { members: (0..problem.group.members.len()).collect(), edges: edges.collect() }
    }
}

impl Edge {
    pub fn ensures(&self, problem: &mut Problem, claim: Term) -> bool {
        problem.holds(self.call, Term::implies(self.given.clone(), claim))
    }

    pub fn is_dead(&self, problem: &mut Problem) -> bool {
        self.ensures(problem, Term::bool(false))
    }

    /// The values of a column, which has a term for each node, before and after the call.
    pub fn step(&self, problem: &Problem, column: &[Term]) -> (Term, Term) {
        (column[self.from].clone(), problem.after(self.call, &column[self.to]))
    }

    pub fn falls(&self, problem: &mut Problem, column: &[Term]) -> bool {
        let (before, after) = self.step(problem, column);
        matches!(Sum::difference(&after, &before).sign(), None | Some(Sign::Minus))
            && self.ensures(problem, checker::falls(&before, &after))
    }

    pub fn never_rises(&self, problem: &mut Problem, column: &[Term]) -> bool {
        let (before, after) = self.step(problem, column);
        match Sum::difference(&after, &before).sign() {
            Some(sign) => sign != Sign::Plus,
            None => self.ensures(problem, Term::at_most(after, before)),
        }
    }
}
