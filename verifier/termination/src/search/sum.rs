//! Linear forms, by which equal candidates are recognised and printed plainly.

use ebb_logic::{Binary, Term, TermKind};
use num_bigint::{BigInt, Sign};

/// Multiples of terms that are not themselves linear, and a constant.
#[derive(Clone, Default)]
pub struct Sum {
    pub parts: Vec<(Term, BigInt)>,
    pub constant: BigInt,
}

impl Sum {
    pub fn of(term: &Term) -> Sum {
        let mut sum = Sum::default();
        sum.add(term, &BigInt::from(1));
        sum
    }

    pub fn difference(left: &Term, right: &Term) -> Sum {
        let mut sum = Sum::of(left);
        sum.add(right, &BigInt::from(-1));
        sum
    }

    pub fn add(&mut self, term: &Term, factor: &BigInt) {
        match term.kind() {
            TermKind::Int(value) => self.constant += value * factor,
            TermKind::Binary(Binary::Add, a, b) => {
                self.add(a, factor);
                self.add(b, factor);
            }
            TermKind::Binary(Binary::Subtract, a, b) => {
                self.add(a, factor);
                self.add(b, &-factor);
            }
            TermKind::Binary(Binary::Multiply, a, b) => match (a.kind(), b.kind()) {
                (TermKind::Int(value), _) => self.add(b, &(value * factor)),
                (_, TermKind::Int(value)) => self.add(a, &(value * factor)),
                _ => self.add_part(term, factor),
            },
            _ => self.add_part(term, factor),
        }
    }

    fn add_part(&mut self, term: &Term, factor: &BigInt) {
        match self.parts.iter_mut().find(|(part, _)| part == term) {
            Some((_, known)) => *known += factor,
            None => self.parts.push((term.clone(), factor.clone())),
        }
        self.parts.retain(|(_, factor)| factor.sign() != Sign::NoSign);
    }

    /// The sign, if it is a constant.
    pub fn sign(&self) -> Option<Sign> {
        self.parts.is_empty().then(|| self.constant.sign())
    }

    /// What is added comes before what is taken away.
    pub fn term(&self) -> Term {
        let side = |sign: Sign| {
            let parts = self.parts.iter().filter(move |(_, factor)| factor.sign() == sign);
            let scaled = parts.map(|(part, factor)| match factor.magnitude() {
                one if *one == 1u8.into() => part.clone(),
                factor => Term::binary(Binary::Multiply, Term::int(factor.clone()), part.clone()),
            });
            scaled.chain((self.constant.sign() == sign).then(|| Term::int(self.constant.magnitude().clone())))
        };
        side(Sign::Minus).fold(side(Sign::Plus).fold(Term::int(0), Term::sum), Term::difference)
    }
}

impl PartialEq for Sum {
    fn eq(&self, other: &Sum) -> bool {
        self.constant == other.constant
            && self.parts.len() == other.parts.len()
            && self.parts.iter().all(|part| other.parts.contains(part))
    }
}
