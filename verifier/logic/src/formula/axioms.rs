//! Ground facts about applications of the symbols that Z3 does not interpret. All of this is trusted.

use super::{Formulas, Id, Ids, Op, Symbol, Type};
use num_bigint::BigInt;

impl Formulas {
    /// What is true of this application, whatever its operands are.
    pub fn axioms(&mut self, id: Id) -> Id {
        let operands = Ids::from_slice(self.operands(id));
        match (self.op(id), &operands[..]) {
            (Op::Apply(Symbol::Natural(_)), _) => {
                let zero = self.constant(self.ty(id), 0);
                self.intern(Op::AtMost, Type::Bool, &[zero, id])
            }
            // The reals and the sets that formulas can name are countable, so boxing can be a bijection.
            (Op::Apply(Symbol::Box), &[value]) => self.inverse(Symbol::Unbox, id, value),
            (Op::Apply(Symbol::Unbox), &[boxed]) => self.inverse(Symbol::Box, id, boxed),
            (Op::Apply(Symbol::Product), &[a, b]) => self.product_axioms(id, a, b),
            (Op::Apply(Symbol::Quotient), &[a, b]) => self.quotient_axioms(id, a, b),
            (Op::Apply(Symbol::Remainder), &[a, b]) => self.remainder_axioms(id, a, b),
            _ => Id::TRUE,
        }
    }

    /// The equation that gives a non-linear application its arithmetic meaning.
    pub fn meaning(&mut self, id: Id) -> Option<Id> {
        let op = match self.op(id) {
            Op::Apply(Symbol::Product) => Op::Multiply,
            Op::Apply(Symbol::Quotient) => Op::Divide,
            Op::Apply(Symbol::Remainder) => Op::Modulo,
            _ => return None,
        };
        let operands = Ids::from_slice(self.operands(id));
        let interpreted = self.intern(op, self.ty(id), &operands);
        Some(self.equal(id, interpreted))
    }

    fn inverse(&mut self, symbol: Symbol, id: Id, operand: Id) -> Id {
        let back = self.intern(Op::Apply(symbol), self.ty(operand), &[id]);
        self.equal(back, operand)
    }

    fn product_axioms(&mut self, product: Id, a: Id, b: Id) -> Id {
        let ty = self.ty(product);
        let [zero, one] = [0, 1].map(|value| self.constant(ty, value));
        let swapped = self.intern(Op::Apply(Symbol::Product), ty, &[b, a]);
        let mut axioms = vec![self.equal(product, swapped)];
        let [positive, negative] = self.signs(product);
        for (a, b) in [(a, b), (b, a)] {
            let ([a_positive, a_negative], [b_positive, b_negative]) = (self.signs(a), self.signs(b));
            let rules = [
                ([self.equal(a, zero), Id::TRUE], self.equal(product, zero)),
                ([self.equal(a, one), Id::TRUE], self.equal(product, b)),
                ([self.at_most(one, a), b_positive], self.at_most(b, product)),
                ([a_positive, b_positive], positive),
                ([a_negative, b_negative], positive),
                ([a_positive, b_negative], negative),
            ];
            axioms.extend(rules.map(|(premises, conclusion)| self.rule(&premises, conclusion)));
        }
        self.and(&axioms)
    }

    fn quotient_axioms(&mut self, quotient: Id, a: Id, b: Id) -> Id {
        let ty = self.ty(quotient);
        let [zero, one] = [0, 1].map(|value| self.constant(ty, value));
        let ([a_positive, a_negative], [b_positive, _]) = (self.signs(a), self.signs(b));
        let ([positive, negative], a_natural) = (self.signs(quotient), self.at_most(zero, a));
        let mut rules = vec![
            ([self.equal(b, one), Id::TRUE], self.equal(quotient, a)),
            ([a_natural, b_positive], self.at_most(zero, quotient)),
            ([a_negative, b_positive], negative),
            ([a_natural, self.at_most(one, b)], self.at_most(quotient, a)),
            ([a_positive, self.less(one, b)], self.less(quotient, a)),
        ];
        if ty == Type::Int {
            rules.push(([a_natural, self.less(a, b)], self.equal(quotient, zero)));
            rules.push(([b_positive, self.at_most(b, a)], positive));
        } else {
            rules.push(([a_positive, b_positive], positive));
        }
        let axioms: Ids = rules.iter().map(|(premises, conclusion)| self.rule(premises, *conclusion)).collect();
        self.and(&axioms)
    }

    fn remainder_axioms(&mut self, remainder: Id, a: Id, b: Id) -> Id {
        let zero = self.int(0);
        let ([b_positive, b_negative], a_natural) = (self.signs(b), self.at_most(zero, a));
        let (natural, minus_b) = (self.at_most(zero, remainder), self.subtract(zero, b));
        let rules = [
            ([b_positive, Id::TRUE], natural),
            ([b_negative, Id::TRUE], natural),
            ([b_positive, Id::TRUE], self.less(remainder, b)),
            ([b_negative, Id::TRUE], self.less(remainder, minus_b)),
            ([a_natural, b_positive], self.at_most(remainder, a)),
            ([a_natural, self.less(a, b)], self.equal(remainder, a)),
        ];
        let axioms = rules.map(|(premises, conclusion)| self.rule(&premises, conclusion));
        self.and(&axioms)
    }

    fn rule(&mut self, premises: &[Id], conclusion: Id) -> Id {
        let mut clause: Ids = premises.iter().map(|premise| self.not(*premise)).collect();
        clause.push(conclusion);
        self.or(&clause)
    }

    /// That it is positive, and that it is negative.
    fn signs(&mut self, id: Id) -> [Id; 2] {
        let zero = self.constant(self.ty(id), 0);
        [self.less(zero, id), self.less(id, zero)]
    }

    fn constant(&mut self, ty: Type, value: i64) -> Id {
        self.numeral(ty, &value.into(), &BigInt::from(1))
    }
}
