//! Comparisons that the constraints hold, restated over parameters and named variables of the enclosing scope.

use super::atoms;
use super::sum::Sum;
use crate::checker;
use crate::problem::{Problem, ancestors};
use crate::samples::is_product;
use ebb_logic::{Binary, NodeId, NodeKind, Term, TermKind, Unary, Var};
use num_bigint::{BigInt, Sign};
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_DIFFERENCES: usize = 24;
/// How long a chain of equations is followed.
const MOST_REWRITES: usize = 5;
/// How many terms may be visited to restate one.
const MOST_VISITS: usize = 400;
/// How many hypotheses of the enclosing scope are read, the nearest first.
const MOST_ENCLOSING: usize = 200;
/// How many conjuncts of an inferred invariant are read.
const MOST_CONJUNCTS: usize = 40;

pub struct Facts {
    /// For each member, its hypotheses: guards first, the nearest to a call first.
    hypotheses: Vec<Vec<Term>>,
    enclosing: Vec<Term>,
    /// What each variable or application is said to equal, in whichever branch.
    equals: FxHashMap<Term, Vec<Term>>,
    /// What is bound within the group, on the way to a call or not.
    inner: FxHashSet<Var>,
}

/// `lesser <= greater`, or either way round if it came from an equation.
struct Comparison {
    lesser: Term,
    greater: Term,
    is_equation: bool,
}

impl Facts {
    /// What is assumed on the way to each call.
    pub fn at_calls(problem: &Problem) -> Facts {
        let mut nodes = vec![Vec::new(); problem.group.members.len()];
        let mut seen = FxHashSet::default();
        for call in &problem.group.calls {
            let path = ancestors(problem.system, call.node).take_while(|&node| node != problem.top);
            nodes[call.caller].extend(path.filter(|&node| seen.insert((call.caller, node))));
        }
        Facts::of(problem, &nodes)
    }

    /// What is assumed anywhere in each member's body, and its inferred invariants.
    pub fn everywhere(problem: &mut Problem) -> Facts {
        let system = problem.system;
        let mut owners: FxHashMap<NodeId, usize> = FxHashMap::default();
        let mut nodes = vec![Vec::new(); problem.group.members.len()];
        let parameters = problem.group.members.iter().enumerate();
        let firsts: FxHashMap<Var, usize> =
            parameters.filter_map(|(member, it)| Some((it.parameters.first()?.variable, member))).collect();
        for (index, node) in system.nodes.iter().enumerate().skip(problem.top.0 as usize + 1) {
            let starts = if let NodeKind::Bind(variable) = &node.kind { firsts.get(variable) } else { None };
            if let Some(&member) = starts.or_else(|| owners.get(&node.parent)) {
                owners.insert(NodeId(index as u32), member);
                nodes[member].push(NodeId(index as u32));
            }
        }
        let mut facts = Facts::of(problem, &nodes);
        for (member, hypotheses) in facts.hypotheses.iter_mut().enumerate() {
            let mut invariants = Vec::new();
            for hypothesis in hypotheses.iter() {
                if let TermKind::Unknown(unknown, arguments) = hypothesis.kind()
                    && arguments.first().is_some_and(|it| problem.is_in_scope(member, it) && !problem.is_constant(it))
                {
                    let formals = &system.unknowns[unknown.0 as usize].parameters;
                    let actual =
                        |variable| arguments.get(formals.iter().position(|formal| *formal == variable)?).cloned();
                    let solution = problem.solver.solution(*unknown).substitute(&actual);
                    invariants.extend(solution.conjuncts().iter().take(MOST_CONJUNCTS).cloned());
                }
            }
            hypotheses.extend(invariants);
        }
        facts
    }

    fn of(problem: &Problem, nodes: &[Vec<NodeId>]) -> Facts {
        let assumed = |node: NodeId| match &problem.system.node(node).kind {
            NodeKind::Assume(term) => term.conjuncts(),
            _ => &[],
        };
        let bound = |node: &NodeId| match problem.system.node(*node).kind {
            NodeKind::Bind(variable) => Some(variable),
            _ => None,
        };
        let hypotheses: Vec<Vec<Term>> =
            nodes.iter().map(|nodes| nodes.iter().copied().flat_map(assumed).cloned().collect()).collect();
        let enclosing: Vec<Term> =
            ancestors(problem.system, problem.top).flat_map(assumed).take(MOST_ENCLOSING).cloned().collect();
        let mut equals: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        hypotheses.iter().flatten().chain(&enclosing).for_each(|fact| record_equations(fact, &mut equals));
        Facts { hypotheses, enclosing, equals, inner: nodes.iter().flatten().filter_map(bound).collect() }
    }

    /// For each member, the terms that its comparisons keep from being negative, the plainest first.
    pub fn differences(&self, problem: &Problem) -> Vec<Vec<Term>> {
        let of_member = |member: usize| {
            let mut differences = Vec::new();
            for Comparison { lesser, greater, is_equation } in self.comparisons(member) {
                for (lesser, greater) in self.measured(problem, member, &lesser, &greater) {
                    differences.push(Term::difference(greater.clone(), lesser.clone()));
                    differences.extend(is_equation.then(|| Term::difference(lesser, greater)));
                }
            }
            differences.retain(|term| atoms::is_candidate(problem, member, term) && !is_erratic(term));
            differences.sort_by_key(parts);
            differences
        };
        let mut distinct = vec![Vec::new(); self.hypotheses.len()];
        atoms::extend(&mut distinct, (0..self.hypotheses.len()).map(of_member).collect());
        let mut distinct = atoms::moving(problem, distinct);
        distinct.iter_mut().for_each(|terms| terms.truncate(MOST_DIFFERENCES));
        distinct
    }

    /// The comparisons of the wanted kind that a member's parameters decide.
    pub fn conditions(&self, problem: &Problem, member: usize, is_wanted: fn(&Term) -> bool) -> Vec<Term> {
        let mut conditions = Vec::new();
        for hypothesis in self.hypotheses[member].iter().rev() {
            hypothesis.visit(&mut |term| {
                if is_wanted(term)
                    && let Some(condition) = self.restate(problem, member, term)
                    && !problem.is_constant(&condition)
                    && !has_product(&condition)
                    && !conditions.contains(&condition)
                {
                    conditions.push(condition);
                }
            });
        }
        conditions
    }

    /// The integers of the enclosing scope: those that the group speaks of, then the nearest.
    pub fn constants(&self, problem: &Problem) -> Vec<Term> {
        let mut constants = Vec::new();
        let mut consider = |term: &Term| {
            if matches!(term.kind(), TermKind::Var(_) | TermKind::Apply(..))
                && problem.is_constant(term)
                && checker::is_integer(problem, 0, term)
                && !constants.contains(term)
                && self.restate(problem, 0, term).as_ref() == Some(term)
            {
                constants.push(term.clone());
            }
        };
        self.hypotheses.iter().flatten().for_each(|fact| fact.visit(&mut consider));
        for node in ancestors(problem.system, problem.top) {
            if let NodeKind::Offer(term, _) = &problem.system.node(node).kind {
                term.visit(&mut consider);
            }
        }
        self.enclosing.iter().for_each(|fact| fact.visit(&mut consider));
        constants
    }

    fn comparisons(&self, member: usize) -> Vec<Comparison> {
        let mut found = Vec::new();
        self.hypotheses[member].iter().for_each(|fact| compare(fact, Some(true), &mut found));
        found
    }

    /// Two sides as integers: themselves, or the like sizes of two values such as pointers.
    fn measured(&self, problem: &Problem, member: usize, left: &Term, right: &Term) -> Vec<(Term, Term)> {
        let (Some(left), Some(right)) = (self.restate(problem, member, left), self.restate(problem, member, right))
        else {
            return Vec::new();
        };
        if checker::is_integer(problem, member, &left) {
            return vec![(left, right)];
        }
        let compared = problem.parameters(member).find(|it| [&left, &right].contains(&&Term::var(it.variable)));
        let sizes =
            compared.into_iter().flat_map(|parameter| parameter.sizes.iter().map(|size| (parameter.variable, size)));
        let of = |size: &Term, variable, side: &Term| size.substitute(&|it| (it == variable).then(|| side.clone()));
        sizes.map(|(variable, size)| (of(&size.term, variable, &left), of(&size.term, variable, &right))).collect()
    }

    /// The term in words that the user could write at the member's entry; failing that, in any that are in scope.
    fn restate(&self, problem: &Problem, member: usize, term: &Term) -> Option<Term> {
        [true, false].into_iter().find_map(|needs_names| {
            let mut restating = Restating { facts: self, problem, member, needs_names, open: Vec::new(), visits: 0 };
            restating.restate(term)
        })
    }
}

struct Restating<'a, 'p, 's> {
    facts: &'a Facts,
    problem: &'a Problem<'p, 's>,
    member: usize,
    needs_names: bool,
    /// The terms whose equations are being followed.
    open: Vec<Term>,
    visits: usize,
}

impl Restating<'_, '_, '_> {
    fn restate(&mut self, term: &Term) -> Option<Term> {
        self.visits += 1;
        if self.visits > MOST_VISITS || self.open.contains(term) {
            return None;
        }
        if let Some(restated) = self.restate_operands(term) {
            return Some(restated);
        }
        let equals = self.facts.equals.get(term).filter(|_| self.open.len() < MOST_REWRITES)?;
        self.open.push(term.clone());
        let restated = equals.iter().find_map(|equal| self.restate(equal));
        self.open.pop();
        restated
    }

    fn restate_operands(&mut self, term: &Term) -> Option<Term> {
        match term.kind() {
            TermKind::Unknown(..) => None,
            TermKind::Var(variable) => self.is_visible(*variable).then(|| term.clone()),
            _ => {
                let operands: Vec<Term> =
                    term.operands().map(|operand| self.restate(operand)).collect::<Option<_>>()?;
                let mut operands = operands.into_iter();
                let mut is_root = true;
                Some(term.rewrite(&mut |_| if std::mem::take(&mut is_root) { None } else { operands.next() }))
            }
        }
    }

    fn is_visible(&self, variable: Var) -> bool {
        let is_named = self.problem.system.variables[variable.0 as usize].name.is_some();
        let is_constant = self.problem.is_constant(&Term::var(variable)) && !self.facts.inner.contains(&variable);
        (is_constant && (is_named || !self.needs_names))
            || self.problem.parameters(self.member).any(|parameter| parameter.variable == variable)
    }
}

/// Solves each equation for each variable or application that it holds once.
fn record_equations(fact: &Term, equals: &mut FxHashMap<Term, Vec<Term>>) {
    match fact.kind() {
        TermKind::And(parts) => parts.iter().for_each(|part| record_equations(part, equals)),
        TermKind::Binary(Binary::Implies, _, conclusion) => record_equations(conclusion, equals),
        TermKind::Binary(Binary::Equal, left, right) => {
            let zero = Sum::difference(left, right);
            for (part, factor) in zero.parts.iter().filter(|(_, factor)| *factor.magnitude() == 1u8.into()) {
                let mut rest = Sum::of(part);
                rest.add(&zero.term(), &BigInt::from(if factor.sign() == Sign::Plus { -1 } else { 1 }));
                // What a branch finds a value to be is no definition of it.
                if !rest.parts.is_empty() {
                    equals.entry(part.clone()).or_default().push(rest.term());
                }
            }
        }
        _ => {}
    }
}

fn parts(term: &Term) -> usize {
    1 + term.operands().map(parts).sum::<usize>()
}

fn is_weak(comparison: &Term) -> bool {
    matches!(comparison.kind(), TermKind::Binary(Binary::LessOrEqual, ..))
}

/// Whether the term has a remainder, a product of quotients or a choice among three, which come of tests that bound nothing.
fn is_erratic(term: &Term) -> bool {
    match term.kind() {
        TermKind::Binary(Binary::Modulo, ..) => true,
        _ if is_product(term) && divides(term) => true,
        TermKind::If(_, _, otherwise) if matches!(otherwise.kind(), TermKind::If(..)) => true,
        _ => term.operands().any(is_erratic),
    }
}

fn has_product(term: &Term) -> bool {
    is_product(term) || term.operands().any(has_product)
}

fn divides(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Binary(Binary::Divide, ..)) || term.operands().any(divides)
}

/// `truth` is what the fact is assumed to be, if that is known.
fn compare(fact: &Term, truth: Option<bool>, found: &mut Vec<Comparison>) {
    let mut push = |lesser: &Term, greater: &Term, is_equation| {
        found.push(Comparison { lesser: lesser.clone(), greater: greater.clone(), is_equation });
    };
    match fact.kind() {
        TermKind::Binary(Binary::Less | Binary::LessOrEqual, left, right) => match truth {
            Some(false) => push(right, left, false),
            // That a measure is never negative is said of every value, and bounds no loop.
            _ if *left == Term::int(0) && matches!(right.kind(), TermKind::Apply(..)) && is_weak(fact) => {}
            _ => push(left, right, truth.is_none()),
        },
        TermKind::Binary(Binary::Equal, left, right) => {
            if truth != Some(true) {
                push(left, right, true);
            }
            fact.operands().for_each(|operand| compare(operand, None, found));
        }
        TermKind::Unary(Unary::Not, inner) => compare(inner, truth.map(|truth| !truth), found),
        TermKind::And(parts) | TermKind::Or(parts) => parts.iter().for_each(|part| compare(part, truth, found)),
        TermKind::Binary(Binary::Implies, premise, conclusion) => {
            compare(premise, None, found);
            compare(conclusion, truth, found);
        }
        TermKind::If(..) => fact.operands().for_each(|operand| compare(operand, None, found)),
        _ => {}
    }
}
