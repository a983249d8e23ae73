//! Evaluates formulas in a model of the hypotheses, to refute many candidates by one query.
//!
//! What the model leaves free gets scattered values, which refute far more than Z3's zeros would. A mistake here
//! could lose an invariant, but never prove anything.

use super::{Formulas, Id, Op, Symbol, Type};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;

/// From this size on a formula is evaluated once, since it may be shared many times over.
const SHARED_SIZE: u32 = 32;

pub(crate) trait Interpretation {
    /// The value of a variable, or of an application's function at these arguments. A Boolean is 0 or 1.
    fn at(&mut self, formulas: &Formulas, id: Id, arguments: &[i64]) -> Point;
}

pub(crate) enum Point {
    Fixed(i64),
    /// Any value will do.
    Free,
    Opaque,
}

pub(crate) struct Evaluator<'a, I> {
    formulas: &'a Formulas,
    model: I,
    seed: u64,
    known: FxHashMap<Id, Option<i64>>,
    /// The values of an unknown's parameters, unless the model has them.
    arguments: SmallVec<[Option<i64>; 8]>,
}

impl<'a, I: Interpretation> Evaluator<'a, I> {
    pub fn new(formulas: &'a Formulas, model: I, seed: u64) -> Self {
        Self { formulas, model, seed, known: FxHashMap::default(), arguments: SmallVec::new() }
    }

    /// From now on, candidates are said of these arguments.
    pub fn at(mut self, arguments: &[Id]) -> Self {
        self.arguments = arguments.iter().map(|argument| self.value(*argument)).collect();
        self
    }

    pub fn refutes(&mut self, goal: Id) -> bool {
        self.value(goal) == Some(0)
    }

    /// A Boolean is 0 or 1. Reals, sets and large integers have no value here.
    fn value(&mut self, id: Id) -> Option<i64> {
        let dear = matches!(self.formulas.op(id), Op::Var { .. } | Op::Fresh(_) | Op::Apply(_));
        if !dear && self.formulas.size(id) < SHARED_SIZE {
            return self.compute(id);
        }
        if let Some(known) = self.known.get(&id) {
            return *known;
        }
        let value = self.compute(id);
        self.known.insert(id, value);
        value
    }

    fn compute(&mut self, id: Id) -> Option<i64> {
        let formulas = self.formulas;
        if matches!(formulas.ty(id), Type::Real | Type::Set) {
            return None;
        }
        match (formulas.op(id), formulas.operands(id)) {
            (Op::True, _) => Some(1),
            (Op::False, _) => Some(0),
            (Op::Int(value), _) => Some(value),
            (Op::Parameter(position), _) if !self.arguments.is_empty() => self.arguments[position as usize],
            (Op::Var { .. } | Op::Fresh(_) | Op::Parameter(_) | Op::Apply(_), _) => self.application(id),
            (Op::Not, &[a]) => Some(1 - self.value(a)?),
            (Op::And, operands) => self.junction(operands, 0),
            (Op::Or, operands) => self.junction(operands, 1),
            (Op::If, &[condition, a, b]) => {
                let chosen = if self.value(condition)? == 1 { a } else { b };
                self.value(chosen)
            }
            (op, &[a, b]) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                match op {
                    Op::Equal => Some(i64::from(a == b)),
                    Op::AtMost => Some(i64::from(a <= b)),
                    Op::Add => a.checked_add(b),
                    Op::Subtract => a.checked_sub(b),
                    Op::Multiply => a.checked_mul(b),
                    Op::Divide => a.checked_div_euclid(b),
                    Op::Modulo => a.checked_rem_euclid(b),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn junction(&mut self, operands: &[Id], decisive: i64) -> Option<i64> {
        let mut result = Some(1 - decisive);
        for operand in operands {
            match self.value(*operand) {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    fn application(&mut self, id: Id) -> Option<i64> {
        let formulas = self.formulas;
        let arguments = formulas.operands(id).iter().map(|operand| self.value(*operand));
        let arguments = arguments.collect::<Option<SmallVec<[i64; 4]>>>()?;
        match self.model.at(formulas, id, &arguments) {
            Point::Fixed(value) => return Some(value),
            Point::Opaque => return None,
            Point::Free => {}
        }
        let scattered = FxBuildHasher.hash_one((self.seed, formulas.op(id), &arguments[..]));
        // Small values meet literals and each other; large ones break bounds.
        let magnitude = (scattered >> 8) as i64 % [2, 8, 100, 100_000][(scattered & 3) as usize];
        match (formulas.op(id), formulas.ty(id)) {
            (_, Type::Bool) => Some(magnitude & 1),
            (Op::Apply(Symbol::Natural(_)), _) => Some(magnitude),
            (Op::Apply(Symbol::Product | Symbol::Quotient | Symbol::Remainder), _) => None,
            _ => Some(if scattered & 4 == 0 { magnitude } else { -magnitude }),
        }
    }
}
