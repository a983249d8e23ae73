//! Constructors of formulas. Each gives an equivalent of what is asked for, in a form that makes equal things equal.

use super::{Formulas, Id, Ids, Op, Symbol, Type};
use num_bigint::BigInt;

/// A larger junction is left nested, so that a chain of them shares its links.
const FLATTENED: usize = 12;

impl Formulas {
    /// Builds a formula with operands, whose types must fit the operator.
    pub fn make(&mut self, op: Op, ty: Type, operands: &[Id]) -> Id {
        match (op, operands) {
            (Op::And, _) => self.and(operands),
            (Op::Or, _) => self.or(operands),
            (Op::Not, &[a]) => self.not(a),
            (Op::If, &[condition, a, b]) => self.ite(condition, a, b),
            (Op::Equal, &[a, b]) => self.equal(a, b),
            (Op::AtMost, &[a, b]) => self.at_most(a, b),
            (Op::Add, &[a, b]) => self.add(a, b),
            (Op::Subtract, &[a, b]) => self.subtract(a, b),
            (Op::Multiply | Op::Apply(Symbol::Product), &[a, b]) => self.multiply(a, b),
            (Op::Divide | Op::Apply(Symbol::Quotient), &[a, b]) => self.division(Op::Divide, Symbol::Quotient, a, b),
            (Op::Modulo | Op::Apply(Symbol::Remainder), &[a, b]) => self.division(Op::Modulo, Symbol::Remainder, a, b),
            (Op::ToReal, &[a]) => match self.integer(a) {
                Some(value) => self.numeral(Type::Real, &value, &BigInt::from(1)),
                None => self.intern(op, ty, operands),
            },
            (Op::Member, &[element, set]) => match self.op(set) {
                Op::Empty => Id::FALSE,
                Op::Singleton => self.equal(element, self.operands(set)[0]),
                _ => self.intern(op, ty, operands),
            },
            (Op::Union, &[a, b]) if self.op(a) == Op::Empty || a == b => b,
            (Op::Union | Op::Difference, &[a, b]) if self.op(b) == Op::Empty => a,
            (Op::Difference, &[a, b]) if a == b => self.intern(Op::Empty, ty, &[]),
            _ => self.intern(op, ty, operands),
        }
    }

    /// The same operator over other operands.
    pub fn remake(&mut self, id: Id, operands: &[Id]) -> Id {
        if operands == self.operands(id) { id } else { self.make(self.op(id), self.ty(id), operands) }
    }

    pub fn bool(value: bool) -> Id {
        if value { Id::TRUE } else { Id::FALSE }
    }

    pub fn int(&mut self, value: i64) -> Id {
        self.intern(Op::Int(value), Type::Int, &[])
    }

    pub fn not(&mut self, a: Id) -> Id {
        match self.op(a) {
            Op::True => Id::FALSE,
            Op::False => Id::TRUE,
            Op::Not => self.operands(a)[0],
            _ => self.intern(Op::Not, Type::Bool, &[a]),
        }
    }

    pub fn and(&mut self, operands: &[Id]) -> Id {
        self.junction(Op::And, Id::TRUE, Id::FALSE, operands)
    }

    pub fn or(&mut self, operands: &[Id]) -> Id {
        self.junction(Op::Or, Id::FALSE, Id::TRUE, operands)
    }

    fn junction(&mut self, op: Op, unit: Id, zero: Id, operands: &[Id]) -> Id {
        if operands.contains(&zero) {
            return zero;
        }
        let mut parts = Ids::new();
        for operand in operands.iter().filter(|operand| **operand != unit) {
            let inner = self.operands(*operand);
            let flatten = self.op(*operand) == op && inner.len() <= FLATTENED;
            for part in if flatten { inner } else { std::slice::from_ref(operand) } {
                if parts.len() > 4 * FLATTENED || !parts.contains(part) {
                    parts.push(*part);
                }
            }
        }
        match parts[..] {
            [] => unit,
            [only] => only,
            _ => self.intern(op, Type::Bool, &parts),
        }
    }

    pub fn implies(&mut self, premise: Id, conclusion: Id) -> Id {
        let refuted = self.not(premise);
        self.or(&[refuted, conclusion])
    }

    pub fn ite(&mut self, condition: Id, a: Id, b: Id) -> Id {
        match (condition, a, b) {
            (Id::TRUE, ..) => a,
            (Id::FALSE, ..) => b,
            (_, Id::TRUE, Id::FALSE) => condition,
            _ if a == b => a,
            _ => self.intern(Op::If, self.ty(a), &[condition, a, b]),
        }
    }

    pub fn equal(&mut self, a: Id, b: Id) -> Id {
        match (self.op(a), self.op(b)) {
            _ if a == b => Id::TRUE,
            (Op::Int(_), Op::Int(_)) => Id::FALSE,
            (Op::True, _) => b,
            (_, Op::True) => a,
            (Op::False, _) => self.not(b),
            (_, Op::False) => self.not(a),
            _ => self.commutative(Op::Equal, Type::Bool, a, b),
        }
    }

    pub fn at_most(&mut self, a: Id, b: Id) -> Id {
        match (self.op(a), self.op(b)) {
            _ if a == b => Id::TRUE,
            (Op::Int(a), Op::Int(b)) => Self::bool(a <= b),
            (Op::Int(..=0), Op::Apply(Symbol::Natural(_))) => Id::TRUE,
            _ => self.intern(Op::AtMost, Type::Bool, &[a, b]),
        }
    }

    pub fn less(&mut self, a: Id, b: Id) -> Id {
        let reversed = self.at_most(b, a);
        self.not(reversed)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.op(a), self.op(b)) {
            (Op::Int(0), _) => b,
            (_, Op::Int(0)) => a,
            (Op::Int(x), Op::Int(y)) => self.wide(i128::from(x) + i128::from(y)),
            _ => self.commutative(Op::Add, self.ty(a), a, b),
        }
    }

    pub fn subtract(&mut self, a: Id, b: Id) -> Id {
        match (self.op(a), self.op(b)) {
            (_, Op::Int(0)) => a,
            (Op::Int(x), Op::Int(y)) => self.wide(i128::from(x) - i128::from(y)),
            _ => self.intern(Op::Subtract, self.ty(a), &[a, b]),
        }
    }

    fn multiply(&mut self, a: Id, b: Id) -> Id {
        let (a, b) = if self.is_literal(b) { (b, a) } else { (a, b) };
        match (self.op(a), self.op(b)) {
            (Op::Int(0), _) => a,
            (Op::Int(1), _) => b,
            (Op::Int(x), Op::Int(y)) => self.wide(i128::from(x) * i128::from(y)),
            _ if self.is_literal(a) => self.intern(Op::Multiply, self.ty(a), &[a, b]),
            _ => self.commutative(Op::Apply(Symbol::Product), self.ty(a), a, b),
        }
    }

    fn division(&mut self, op: Op, uninterpreted: Symbol, a: Id, b: Id) -> Id {
        let linear = match (self.op(a), self.op(b)) {
            (Op::Int(x), Op::Int(y)) if y != 0 => {
                let (x, y) = (i128::from(x), i128::from(y));
                return self.wide(if op == Op::Divide { x.div_euclid(y) } else { x.rem_euclid(y) });
            }
            (_, Op::Int(y)) => y != 0,
            (_, Op::Numeral(index)) => self.numeral_at(index).0 != BigInt::ZERO,
            _ => false,
        };
        self.intern(if linear { op } else { Op::Apply(uninterpreted) }, self.ty(a), &[a, b])
    }

    fn commutative(&mut self, op: Op, ty: Type, a: Id, b: Id) -> Id {
        let operands = if self.digest(a) <= self.digest(b) { [a, b] } else { [b, a] };
        self.intern(op, ty, &operands)
    }

    fn wide(&mut self, value: i128) -> Id {
        match i64::try_from(value) {
            Ok(small) => self.int(small),
            Err(_) => self.numeral(Type::Int, &value.into(), &BigInt::from(1)),
        }
    }

    fn is_literal(&self, id: Id) -> bool {
        matches!(self.op(id), Op::Int(_) | Op::Numeral(_))
    }

    fn integer(&self, id: Id) -> Option<BigInt> {
        match self.op(id) {
            Op::Int(value) => Some(value.into()),
            Op::Numeral(index) => Some(self.numeral_at(index).0.clone()),
            _ => None,
        }
    }
}
