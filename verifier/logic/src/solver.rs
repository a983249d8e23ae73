//! The solver's public face. So far it decides only literal truths.

use crate::{Answer, Cause, Failure, Limits, NodeId, NodeKind, Sort, Statistics, Stop, System, Term, UnknownId, Value};

pub struct Solver<'a> {
    system: &'a System,
}

impl<'a> Solver<'a> {
    pub fn new(system: &'a System, _limits: Limits) -> Self {
        Self { system }
    }

    /// The heads that fail, in the order of their nodes.
    pub fn solve(&mut self) -> Result<Vec<Failure>, Stop> {
        let open = |kind: &NodeKind| matches!(kind, NodeKind::Head(term) if !term.is_true());
        let nodes = self.system.nodes.iter().enumerate().filter(|(_, node)| open(&node.kind));
        Ok(nodes.map(|(index, _)| Failure { node: NodeId(index as u32), cause: Cause::Undecided }).collect())
    }

    pub fn holds(&mut self, _node: NodeId, term: &Term) -> Answer {
        if term.is_true() { Answer::Valid } else { Answer::Unknown }
    }

    pub fn strengthen(&mut self, _node: NodeId) -> bool {
        false
    }

    pub fn model(&mut self, _node: NodeId, _assumption: &Term, _terms: &[Term]) -> Option<Vec<Value>> {
        None
    }

    pub fn solution(&mut self, _unknown: UnknownId) -> Term {
        Term::bool(true)
    }

    pub fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}

/// Values for `Var(0)`, `Var(1)`, … of the given sorts that make the term true.
pub fn satisfy(_sorts: &[Sort], _term: &Term) -> Option<Vec<Value>> {
    None
}
