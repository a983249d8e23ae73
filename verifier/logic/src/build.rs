//! Constructors of terms, which simplify lightly, and traversals.

use crate::{Binary, FunctionId, Term, TermKind, Unary, UnknownId, Var};
use num_bigint::BigInt;

impl Term {
    pub fn var(variable: Var) -> Self {
        Self::new(TermKind::Var(variable))
    }

    pub fn bool(value: bool) -> Self {
        Self::new(TermKind::Bool(value))
    }

    pub fn int(value: impl Into<BigInt>) -> Self {
        Self::new(TermKind::Int(value.into()))
    }

    pub fn apply(function: FunctionId, arguments: Vec<Term>) -> Self {
        Self::new(TermKind::Apply(function, arguments))
    }

    pub fn unknown(unknown: UnknownId, arguments: Vec<Term>) -> Self {
        Self::new(TermKind::Unknown(unknown, arguments))
    }

    pub fn and(terms: impl IntoIterator<Item = Term>) -> Self {
        Self::junction(terms, true)
    }

    pub fn or(terms: impl IntoIterator<Item = Term>) -> Self {
        Self::junction(terms, false)
    }

    /// The conjunction if `unit` is true, else the disjunction.
    fn junction(terms: impl IntoIterator<Item = Term>, unit: bool) -> Self {
        let mut parts = Vec::new();
        for term in terms {
            match term.kind() {
                TermKind::Bool(value) if *value == unit => {}
                TermKind::Bool(_) => return term,
                TermKind::And(inner) if unit => parts.extend(inner.iter().cloned()),
                TermKind::Or(inner) if !unit => parts.extend(inner.iter().cloned()),
                _ => parts.push(term),
            }
        }
        match parts.len() {
            0 => Self::bool(unit),
            1 => parts.remove(0),
            _ if unit => Self::new(TermKind::And(parts)),
            _ => Self::new(TermKind::Or(parts)),
        }
    }

    pub fn binary(operator: Binary, left: Term, right: Term) -> Self {
        use TermKind::{Bool, Int};
        match (operator, left.kind(), right.kind()) {
            (Binary::Add, Int(a), Int(b)) => Self::int(a + b),
            (Binary::Subtract, Int(a), Int(b)) => Self::int(a - b),
            (Binary::Multiply, Int(a), Int(b)) => Self::int(a * b),
            (Binary::Equal, Int(a), Int(b)) => Self::bool(a == b),
            (Binary::Less, Int(a), Int(b)) => Self::bool(a < b),
            (Binary::LessOrEqual, Int(a), Int(b)) => Self::bool(a <= b),
            (Binary::Add | Binary::Subtract, _, Int(zero)) if *zero == BigInt::ZERO => left,
            (Binary::Add, Int(zero), _) if *zero == BigInt::ZERO => right,
            (Binary::Equal, Bool(a), Bool(b)) => Self::bool(a == b),
            (Binary::Implies, Bool(true), _) => right,
            (Binary::Implies, Bool(false), _) | (Binary::Implies, _, Bool(true)) => Self::bool(true),
            (Binary::Implies, _, Bool(false)) => Self::negation(left),
            (Binary::Equal | Binary::LessOrEqual | Binary::Subset | Binary::Implies, ..) if left == right => {
                Self::bool(true)
            }
            (Binary::Less, ..) if left == right => Self::bool(false),
            _ => Self::new(TermKind::Binary(operator, left, right)),
        }
    }

    pub fn ite(condition: Term, then: Term, otherwise: Term) -> Self {
        match condition.kind() {
            TermKind::Bool(true) => then,
            TermKind::Bool(false) => otherwise,
            _ if then == otherwise => then,
            _ => Self::new(TermKind::If(condition, then, otherwise)),
        }
    }

    pub fn negation(term: Term) -> Self {
        match term.kind() {
            TermKind::Bool(value) => Self::bool(!value),
            TermKind::Unary(Unary::Not, inner) => inner.clone(),
            _ => Self::new(TermKind::Unary(Unary::Not, term)),
        }
    }

    pub fn implies(premise: Term, conclusion: Term) -> Self {
        Self::binary(Binary::Implies, premise, conclusion)
    }

    pub fn equal(left: Term, right: Term) -> Self {
        Self::binary(Binary::Equal, left, right)
    }

    pub fn less(left: Term, right: Term) -> Self {
        Self::binary(Binary::Less, left, right)
    }

    pub fn at_most(left: Term, right: Term) -> Self {
        Self::binary(Binary::LessOrEqual, left, right)
    }

    pub fn sum(left: Term, right: Term) -> Self {
        Self::binary(Binary::Add, left, right)
    }

    pub fn difference(left: Term, right: Term) -> Self {
        Self::binary(Binary::Subtract, left, right)
    }

    pub fn is_true(&self) -> bool {
        matches!(self.kind(), TermKind::Bool(true))
    }

    pub fn is_false(&self) -> bool {
        matches!(self.kind(), TermKind::Bool(false))
    }

    /// The operands of a conjunction, none for `true`, and otherwise the term itself.
    pub fn conjuncts(&self) -> &[Term] {
        match self.kind() {
            TermKind::And(parts) => parts,
            TermKind::Bool(true) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn has_unknown(&self) -> bool {
        matches!(self.kind(), TermKind::Unknown(..)) || self.operands().any(Term::has_unknown)
    }

    pub fn mentions(&self, variable: Var) -> bool {
        *self.kind() == TermKind::Var(variable) || self.operands().any(|operand| operand.mentions(variable))
    }

    /// The immediate subterms, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        let (listed, fixed): (&[Term], [Option<&Term>; 3]) = match self.kind() {
            TermKind::Var(_) | TermKind::Bool(_) | TermKind::Int(_) | TermKind::Real(..) | TermKind::EmptySet => {
                (&[], [None; 3])
            }
            TermKind::Apply(_, terms) | TermKind::Unknown(_, terms) | TermKind::And(terms) | TermKind::Or(terms) => {
                (terms, [None; 3])
            }
            TermKind::Unary(_, a) => (&[], [Some(a), None, None]),
            TermKind::Binary(_, a, b) => (&[], [Some(a), Some(b), None]),
            TermKind::If(a, b, c) => (&[], [Some(a), Some(b), Some(c)]),
        };
        listed.iter().chain(fixed.into_iter().flatten())
    }

    /// Visits every subterm, each before its operands.
    pub fn visit(&self, visitor: &mut impl FnMut(&Term)) {
        visitor(self);
        self.operands().for_each(|operand| operand.visit(visitor));
    }

    /// Replaces the outermost subterms for which `replace` answers. What is unchanged is shared.
    pub fn rewrite(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        self.rewritten(replace).unwrap_or_else(|| self.clone())
    }

    pub fn substitute(&self, replace: &impl Fn(Var) -> Option<Term>) -> Term {
        self.rewrite(&mut |term| match term.kind() {
            TermKind::Var(variable) => replace(*variable),
            _ => None,
        })
    }

    fn rewritten(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Option<Term> {
        if let Some(replacement) = replace(self) {
            return Some(replacement);
        }
        let mut changed: Option<Vec<Term>> = None;
        for (index, operand) in self.operands().enumerate() {
            if let Some(new) = operand.rewritten(replace) {
                changed.get_or_insert_with(|| self.operands().cloned().collect())[index] = new;
            }
        }
        changed.map(|operands| self.with_operands(operands))
    }

    fn with_operands(&self, operands: Vec<Term>) -> Term {
        let at = |index: usize| operands[index].clone();
        match self.kind() {
            TermKind::Apply(function, _) => Self::apply(*function, operands),
            TermKind::Unknown(unknown, _) => Self::unknown(*unknown, operands),
            TermKind::And(_) => Self::and(operands),
            TermKind::Or(_) => Self::or(operands),
            TermKind::Unary(Unary::Not, _) => Self::negation(at(0)),
            TermKind::Unary(operator, _) => Self::new(TermKind::Unary(*operator, at(0))),
            TermKind::Binary(operator, ..) => Self::binary(*operator, at(0), at(1)),
            TermKind::If(..) => Self::ite(at(0), at(1), at(2)),
            _ => self.clone(),
        }
    }
}
