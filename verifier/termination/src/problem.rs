//! A group with the solver that answers questions about its calls.

use crate::group::{Group, Parameter};
use ebb_logic::{Answer, NodeId, NodeKind, Solver, System, Term, TermKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Problem<'p, 's> {
    pub group: &'p Group,
    pub system: &'p System,
    pub solver: &'p mut Solver<'s>,
    /// Ghost parameters may not appear in a metric.
    pub bars_ghosts: bool,
    /// The lowest node at or above every member's entry and every call.
    pub top: NodeId,
    /// The solver gave up on some question.
    pub undecided: bool,
    /// What is bound between `top` and a call, and so may differ from one call to the next.
    varying: FxHashSet<Var>,
    answers: FxHashMap<(usize, Term), bool>,
}

impl<'p, 's> Problem<'p, 's> {
    pub fn new(group: &'p Group, system: &'p System, solver: &'p mut Solver<'s>, bars_ghosts: bool) -> Self {
        let nodes = group.members.iter().map(|member| member.entry).chain(group.calls.iter().map(|call| call.node));
        let top = nodes.reduce(|a, b| common_ancestor(system, a, b)).unwrap_or(NodeId::ROOT);
        let parameters = group.members.iter().flat_map(|member| &member.parameters);
        let mut varying: FxHashSet<Var> = parameters.map(|parameter| parameter.variable).collect();
        for call in &group.calls {
            for node in ancestors(system, call.node).take_while(|&node| node != top) {
                if let NodeKind::Bind(variable) = system.node(node).kind {
                    varying.insert(variable);
                }
            }
        }
        let answers = FxHashMap::default();
        Self { group, system, solver, bars_ghosts, top, undecided: false, varying, answers }
    }

    /// The parameters that a metric may mention.
    pub fn parameters(&self, member: usize) -> impl Iterator<Item = &'p Parameter> + use<'p> {
        let bars_ghosts = self.bars_ghosts;
        self.group.members[member].parameters.iter().filter(move |parameter| !(bars_ghosts && parameter.ghost))
    }

    /// Whether the term means something at the member's entry.
    pub fn is_in_scope(&self, member: usize, term: &Term) -> bool {
        match term.kind() {
            TermKind::Unknown(..) => false,
            TermKind::Var(variable) => {
                !self.varying.contains(variable) || self.parameters(member).any(|it| it.variable == *variable)
            }
            _ => term.operands().all(|operand| self.is_in_scope(member, operand)),
        }
    }

    pub fn is_constant(&self, term: &Term) -> bool {
        match term.kind() {
            TermKind::Var(variable) => !self.varying.contains(variable),
            _ => term.operands().all(|operand| self.is_constant(operand)),
        }
    }

    /// A term over the callee's parameters, on the call's arguments.
    pub fn after(&self, call: usize, term: &Term) -> Term {
        let call = &self.group.calls[call];
        let parameters = &self.group.members[call.callee].parameters;
        term.substitute(&|variable| {
            let position = parameters.iter().position(|parameter| parameter.variable == variable)?;
            call.arguments.get(position).cloned()
        })
    }

    /// Whether the claim follows from what is known at the call.
    pub fn holds(&mut self, call: usize, claim: Term) -> bool {
        if claim.is_true() {
            return true;
        }
        let key = (call, claim);
        if let Some(&known) = self.answers.get(&key) {
            return known;
        }
        let answer = self.solver.holds(self.group.calls[call].node, &key.1);
        self.undecided |= answer == Answer::Unknown;
        self.answers.insert(key, answer == Answer::Valid);
        answer == Answer::Valid
    }

    /// Asks for stronger invariants at the calls, and says whether there may be any.
    pub fn strengthen(&mut self) -> bool {
        let changed = self.group.calls.iter().fold(false, |changed, call| self.solver.strengthen(call.node) | changed);
        if changed {
            self.answers.retain(|_, valid| *valid);
            self.undecided = false;
        }
        changed
    }
}

/// The node itself, then each node above it.
pub fn ancestors(system: &System, node: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(node), |&node| (node != NodeId::ROOT).then(|| system.node(node).parent))
}

fn common_ancestor(system: &System, mut a: NodeId, mut b: NodeId) -> NodeId {
    while a != b {
        let later = if a > b { &mut a } else { &mut b };
        *later = system.node(*later).parent;
    }
    a
}
