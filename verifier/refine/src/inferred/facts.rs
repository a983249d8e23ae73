//! What the constraints say of a value, as far as it can be said in the user's names.

use crate::explain::is_internal;
use crate::rtype::{NU, RType, nu, replace_all};
use ebb_logic::{Binary, NodeId, NodeKind, Solver, System, Term, TermKind, UnknownId, Var};
use rustc_hash::FxHashMap;

/// How far up the path the facts about a value are looked for.
const MOST_HYPOTHESES: usize = 120;
/// How many unnamed values deep an equality is followed.
const REWRITES: usize = 4;

pub struct Facts<'a, 's> {
    pub system: &'a System,
    solver: &'a mut Solver<'s>,
    convergence: Var,
    solutions: FxHashMap<UnknownId, Term>,
    /// At the node in hand: terms that hold unnamed variables, each with an equal one that has none.
    equals: FxHashMap<Term, Term>,
    /// The binders of the type in hand, each with its name and whether a fact has used it.
    bound: Vec<(Var, String, bool)>,
}

impl<'a, 's> Facts<'a, 's> {
    pub fn new(system: &'a System, solver: &'a mut Solver<'s>, convergence: Var) -> Self {
        Facts {
            system,
            solver,
            convergence,
            solutions: FxHashMap::default(),
            equals: FxHashMap::default(),
            bound: Vec::new(),
        }
    }

    /// Moves to a node, and gives what holds there of the term, over [`NU`].
    pub fn at(&mut self, node: NodeId, term: Option<&Term>, ty: &RType) -> Vec<Term> {
        self.equals.clear();
        if term.is_none() && ty.is_trivial() {
            return Vec::new();
        }
        let system = self.system;
        let path = std::iter::successors(Some(node), |node| (*node != NodeId::ROOT).then(|| system.node(*node).parent));
        let assumed = path
            .filter_map(|node| if let NodeKind::Assume(fact) = &system.node(node).kind { Some(fact) } else { None });
        let hypotheses: Vec<&Term> = assumed.flat_map(Term::conjuncts).take(MOST_HYPOTHESES).collect();
        self.learn_equalities(&hypotheses, term);
        let Some(term) = term else { return Vec::new() };
        let is_variable = matches!(term.kind(), TermKind::Var(_));
        let mut facts = if is_variable { Vec::new() } else { self.readable(&Term::equal(nu(), term.clone())) };
        if matches!(term.kind(), TermKind::Var(_) | TermKind::Apply(..)) {
            for hypothesis in hypotheses.into_iter().rev().filter(|hypothesis| holds_part(hypothesis, term)) {
                let about = self.solved(hypothesis).rewrite(&mut |part| (part == term).then(nu));
                facts.extend(self.readable(&about).into_iter().filter(|fact| fact.mentions(NU)));
            }
        }
        facts
    }

    /// The conjuncts that speak only of what has a name.
    pub fn readable(&mut self, refinement: &Term) -> Vec<Term> {
        let solved = self.solved(refinement);
        let conjuncts = solved.conjuncts().iter().map(|fact| self.renamed(fact));
        conjuncts.filter(|fact| !fact.is_true() && self.is_readable(fact) && !self.is_obvious(fact)).collect()
    }

    pub fn name(&self, variable: Var) -> Option<String> {
        let bound = self.bound.iter().rev().find(|(known, ..)| *known == variable).map(|(_, name, _)| name.clone());
        bound.or_else(|| self.own_name(variable).map(str::to_owned))
    }

    /// Brings a type's binder into scope, and gives its name.
    pub fn bind(&mut self, variable: Var) -> String {
        let name = self.own_name(variable).map_or_else(|| format!("x{}", self.bound.len() + 1), str::to_owned);
        self.bound.push((variable, name.clone(), false));
        name
    }

    /// Ends the innermost binder's scope, and says whether it was used.
    pub fn unbind(&mut self) -> bool {
        self.bound.pop().is_some_and(|(.., is_used)| is_used)
    }

    pub fn note_use(&mut self, fact: &Term) {
        self.bound.iter_mut().for_each(|(variable, _, is_used)| *is_used |= fact.mentions(*variable));
    }

    fn own_name(&self, variable: Var) -> Option<&'static str> {
        self.system.variables[variable.0 as usize].name.filter(|_| variable != NU)
    }

    fn solved(&mut self, term: &Term) -> Term {
        term.rewrite(&mut |part| {
            let TermKind::Unknown(unknown, arguments) = part.kind() else { return None };
            let solution = self.solutions.entry(*unknown).or_insert_with(|| self.solver.solution(*unknown));
            Some(replace_all(solution, &self.system.unknowns[unknown.0 as usize].parameters, arguments))
        })
    }

    fn renamed(&self, term: &Term) -> Term {
        if self.equals.is_empty() { term.clone() } else { term.rewrite(&mut |part| self.equals.get(part).cloned()) }
    }

    /// The value in hand is left as it is, or its own facts would become tautologies.
    fn learn_equalities(&mut self, hypotheses: &[&Term], own: Option<&Term>) {
        for _ in 0..REWRITES {
            let known = self.equals.len();
            for hypothesis in hypotheses.iter().rev() {
                let TermKind::Binary(Binary::Equal, left, right) = hypothesis.kind() else { continue };
                for (hidden, other) in [(left, right), (right, left)] {
                    let is_own =
                        own.is_some_and(|own| matches!(own.kind(), TermKind::Var(_)) && holds_part(hypothesis, own));
                    if matches!(hidden.kind(), TermKind::Var(_) | TermKind::Apply(..))
                        && !is_own
                        && !self.equals.contains_key(hidden)
                        && !self.is_readable(hidden)
                        && let other = self.renamed(other)
                        && self.is_readable(&other)
                    {
                        self.equals.insert(hidden.clone(), other);
                    }
                }
            }
            if self.equals.len() == known {
                break;
            }
        }
    }

    /// Such as `v == v` and `len v >= 0`.
    fn is_obvious(&self, fact: &Term) -> bool {
        let TermKind::Binary(operator @ (Binary::Equal | Binary::LessOrEqual), left, right) = fact.kind() else {
            return false;
        };
        let is_natural =
            matches!(right.kind(), TermKind::Apply(function, _) if self.system.functions[function.0 as usize].natural);
        left == right || *operator == Binary::LessOrEqual && *left == Term::int(0) && is_natural
    }

    fn is_readable(&self, term: &Term) -> bool {
        let mut is_named = true;
        term.visit(&mut |part| {
            if let TermKind::Var(variable) = *part.kind() {
                is_named &= variable == NU
                    || self.own_name(variable).is_some()
                    || self.bound.iter().any(|(known, ..)| *known == variable);
            }
        });
        is_named && !is_internal(self.system, term, self.convergence)
    }
}

fn holds_part(whole: &Term, wanted: &Term) -> bool {
    let mut found = false;
    whole.visit(&mut |part| found |= part == wanted);
    found
}
