//! Evaluates formulas in a model of the hypotheses, to refute many candidates by one query.
//!
//! What the model leaves free gets scattered values, which refute far more than Z3's zeros would. A mistake here
//! could lose an invariant, but never prove anything.

use super::session::{Session, SymbolKey, symbol_key};
use super::z3::Model;
use crate::digest::Digest;
use crate::formula::{Formulas, Id, Op, Symbol, Type};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) struct Evaluator<'a> {
    formulas: &'a Formulas,
    session: &'a Session,
    model: Model,
    seed: u64,
    points: FxHashMap<SymbolKey, Option<Vec<i64>>>,
    applications: FxHashMap<Id, Option<i64>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(formulas: &'a Formulas, session: &'a Session, model: Model, seed: u64) -> Self {
        Self { formulas, session, model, seed, points: FxHashMap::default(), applications: FxHashMap::default() }
    }

    pub fn refutes(&mut self, goal: Id) -> bool {
        self.value(goal) == Some(0)
    }

    /// A Boolean is 0 or 1. Reals, sets and large integers have no value here.
    fn value(&mut self, id: Id) -> Option<i64> {
        let formulas = self.formulas;
        if matches!(formulas.ty(id), Type::Real | Type::Set) {
            return None;
        }
        match (formulas.op(id), formulas.operands(id)) {
            (Op::True, _) => Some(1),
            (Op::False, _) => Some(0),
            (Op::Int(value), _) => Some(value),
            (Op::Var { .. } | Op::Fresh(_) | Op::Parameter(_) | Op::Apply(_), _) => {
                if let Some(known) = self.applications.get(&id) {
                    return *known;
                }
                let value = self.application(id);
                self.applications.insert(id, value);
                value
            }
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
        let (key, arity) = (symbol_key(formulas, id), arguments.len());
        let points = self.points.entry(key).or_insert_with(|| match self.session.declaration(&key) {
            Some(declaration) => self.model.points(declaration, arity),
            None => Some(Vec::new()),
        });
        if let Some(point) = points.as_ref()?.chunks(arity + 1).find(|point| point[..arity] == arguments[..]) {
            return Some(point[arity]);
        }
        let scattered = Digest::of((self.seed, key, &arguments[..])).short();
        // Small values meet literals and each other; large ones break bounds.
        let magnitude = (scattered >> 8) as i64 % [2, 8, 100, 100_000][(scattered & 3) as usize];
        match key {
            (_, Type::Bool, _) => Some(magnitude & 1),
            (Op::Apply(Symbol::Natural(_)), ..) => Some(magnitude),
            (Op::Apply(Symbol::Product | Symbol::Quotient | Symbol::Remainder), ..) => None,
            _ => Some(if scattered & 4 == 0 { magnitude } else { -magnitude }),
        }
    }
}
