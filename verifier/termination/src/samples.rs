//! Values that a call can have, which refute most wrong guesses without the solver.

use ebb_logic::{Binary, Term, TermKind, Unary, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many guesses fail at a call before it is worth asking for values.
const PATIENCE: usize = 6;
const MOST_SAMPLES: usize = 16;

#[derive(Default)]
pub struct Samples {
    /// The terms beneath the arithmetic and logic of the guesses so far, in the order in which they came.
    leaves: Vec<Term>,
    known: FxHashSet<Term>,
    values: Vec<FxHashMap<Term, i128>>,
    failures: usize,
}

impl Samples {
    pub fn refute(&self, claim: &Term) -> bool {
        self.values.iter().any(|values| evaluate(claim, values) == Some(0))
    }

    /// Notes a guess that failed. Gives the terms to ask values for, if another sample is wanted.
    pub fn note_failure(&mut self, claim: &Term) -> Option<Vec<Term>> {
        self.add_leaves(claim);
        self.failures += 1;
        (self.failures > PATIENCE && self.failures <= PATIENCE + MOST_SAMPLES).then(|| self.leaves.clone())
    }

    pub fn add(&mut self, values: Vec<Value>) {
        let number = |value| match value {
            Value::Int(value) => i128::try_from(value).ok(),
            Value::Bool(value) => Some(i128::from(value)),
            Value::Real(..) | Value::Opaque => None,
        };
        self.values
            .push(self.leaves.iter().zip(values).filter_map(|(leaf, it)| Some((leaf.clone(), number(it)?))).collect());
    }

    /// New leaves call for new samples.
    pub fn expect<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        let known = self.leaves.len();
        terms.for_each(|term| self.add_leaves(term));
        if self.leaves.len() > known {
            self.failures = self.failures.min(PATIENCE);
        }
    }

    fn add_leaves(&mut self, term: &Term) {
        match term.kind() {
            TermKind::Var(_) | TermKind::Apply(..) | TermKind::Binary(Binary::Divide | Binary::Modulo, ..) => {
                if self.known.insert(term.clone()) {
                    self.leaves.push(term.clone());
                }
            }
            _ => term.operands().for_each(|operand| self.add_leaves(operand)),
        }
    }
}

/// A truth is 0 or 1.
fn evaluate(term: &Term, values: &FxHashMap<Term, i128>) -> Option<i128> {
    let value = |term| evaluate(term, values);
    let junction = |parts: &[Term], deciding: i128| {
        let mut result = Some(1 - deciding);
        for part in parts {
            match evaluate(part, values) {
                Some(found) if found == deciding => return Some(deciding),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    };
    match term.kind() {
        TermKind::Int(number) => number.try_into().ok(),
        TermKind::Bool(truth) => Some(i128::from(*truth)),
        TermKind::Unary(Unary::Not, inner) => 1i128.checked_sub(value(inner)?),
        TermKind::And(parts) => junction(parts, 0),
        TermKind::Or(parts) => junction(parts, 1),
        TermKind::If(condition, then, otherwise) => value(if value(condition)? == 0 { otherwise } else { then }),
        TermKind::Binary(Binary::Add, a, b) => value(a)?.checked_add(value(b)?),
        TermKind::Binary(Binary::Subtract, a, b) => value(a)?.checked_sub(value(b)?),
        TermKind::Binary(Binary::Multiply, a, b) if !is_product(term) => value(a)?.checked_mul(value(b)?),
        TermKind::Binary(Binary::Equal, a, b) => Some(i128::from(value(a)? == value(b)?)),
        TermKind::Binary(Binary::Less, a, b) => Some(i128::from(value(a)? < value(b)?)),
        TermKind::Binary(Binary::LessOrEqual | Binary::Implies, a, b) => Some(i128::from(value(a)? <= value(b)?)),
        _ => values.get(term).copied(),
    }
}

/// Whether the term multiplies two variable terms.
pub fn is_product(term: &Term) -> bool {
    let is_number = |term: &Term| matches!(term.kind(), TermKind::Int(_));
    matches!(term.kind(), TermKind::Binary(Binary::Multiply, a, b) if !is_number(a) && !is_number(b))
}
