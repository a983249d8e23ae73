//! A group with the solver that answers questions about its calls.

use crate::group::{Group, Parameter};
use crate::samples::{Samples, is_product};
use ebb_logic::{Answer, NodeId, NodeKind, Solver, System, Term, TermKind, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Later guesses that hold a product get linear arithmetic.
const MOST_NONLINEAR_GUESSES: usize = 24;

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
    /// How many more guesses the solver is asked about; after that each counts as wrong. `None` while the checker asks.
    pub allowance: Option<usize>,
    /// What is bound between `top` and a call, and so may differ from one call to the next; and what may be endless.
    varying: FxHashSet<Var>,
    answers: FxHashMap<(usize, Term), bool>,
    /// By call.
    samples: Vec<Samples>,
    /// Questions get non-linear arithmetic even if they have no product of their own. It is slow, and Z3 does not
    /// always keep to its limits there, so it is for the user's metrics and not for guesses.
    is_nonlinear: bool,
    nonlinear_guesses: usize,
}

impl<'p, 's> Problem<'p, 's> {
    pub fn new(group: &'p Group, system: &'p System, solver: &'p mut Solver<'s>, bars_ghosts: bool) -> Self {
        let nodes = group.members.iter().map(|member| member.entry).chain(group.calls.iter().map(|call| call.node));
        let top = nodes.reduce(|a, b| common_ancestor(system, a, b)).unwrap_or(NodeId::ROOT);
        let parameters = group.members.iter().flat_map(|member| &member.parameters);
        let mut varying: FxHashSet<Var> = parameters.map(|parameter| parameter.variable).collect();
        varying.extend(&group.endless);
        for call in &group.calls {
            for node in ancestors(system, call.node).take_while(|&node| node != top) {
                if let NodeKind::Bind(variable) = system.node(node).kind {
                    varying.insert(variable);
                }
            }
        }
        let (answers, samples) = Default::default();
        Self {
            group,
            system,
            solver,
            bars_ghosts,
            top,
            undecided: false,
            allowance: None,
            varying,
            answers,
            samples,
            is_nonlinear: false,
            nonlinear_guesses: 0,
        }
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
        let is_guess = self.allowance.is_some();
        if is_guess && (self.samples.get(call).is_some_and(|samples| samples.refute(&key.1)) || !self.spend(1)) {
            return false;
        }
        let mut is_nonlinear = self.is_nonlinear;
        key.1.visit(&mut |part| is_nonlinear |= is_product(part));
        let is_dear_guess = is_guess && is_nonlinear;
        if is_dear_guess {
            is_nonlinear = self.nonlinear_guesses < MOST_NONLINEAR_GUESSES;
            self.nonlinear_guesses += 1;
        }
        self.solver.set_nonlinear(is_nonlinear);
        let answer = self.solver.holds(self.group.calls[call].node, &key.1);
        self.solver.set_nonlinear(true);
        if is_guess && answer == Answer::Invalid {
            self.sample(call, &key.1);
        }
        // Non-linear arithmetic is undecidable, so such a guess that is left open is one more that was not found.
        self.undecided |= answer == Answer::Unknown && !is_dear_guess;
        self.answers.insert(key, answer == Answer::Valid);
        answer == Answer::Valid
    }

    /// Takes so many guesses from the allowance, if it has them.
    pub fn spend(&mut self, guesses: usize) -> bool {
        let is_enough = self.allowance.is_none_or(|allowance| allowance >= guesses);
        self.allowance = self.allowance.map(|allowance| allowance.saturating_sub(guesses));
        is_enough
    }

    /// Values of the terms at the call, where the assumption holds.
    pub fn model(&mut self, call: usize, assumption: &Term, terms: &[Term]) -> Option<Vec<Value>> {
        self.solver.set_nonlinear(false);
        let values = self.solver.model(self.group.calls[call].node, assumption, terms);
        self.solver.set_nonlinear(true);
        values
    }

    /// Says which terms the coming guesses are made of, so that samples have values for them.
    pub fn expect(&mut self, candidates: &[Vec<Term>]) {
        self.samples.resize_with(self.group.calls.len(), Samples::default);
        for (index, call) in self.group.calls.iter().enumerate() {
            let after: Vec<Term> = candidates[call.callee].iter().map(|term| self.after(index, term)).collect();
            self.samples[index].expect(candidates[call.caller].iter().chain(&after));
        }
    }

    fn sample(&mut self, call: usize, refuted: &Term) {
        if let Some(terms) = self.samples.get_mut(call).and_then(|samples| samples.note_failure(refuted))
            && let Some(values) = self.model(call, &Term::negation(refuted.clone()), &terms)
        {
            self.samples[call].add(values);
        }
    }

    /// Gives the questions that `work` asks non-linear arithmetic.
    pub fn nonlinearly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.answers.retain(|_, valid| *valid);
        self.is_nonlinear = true;
        let result = work(self);
        self.is_nonlinear = false;
        result
    }

    /// Asks for stronger invariants at the calls, and says whether there may be any.
    pub fn strengthen(&mut self) -> bool {
        let changed = self.group.calls.iter().fold(false, |changed, call| self.solver.strengthen(call.node) | changed);
        if changed {
            self.answers.retain(|_, valid| *valid);
            self.samples.clear();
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
