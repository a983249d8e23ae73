//! Drops the comparisons that others imply. Inference keeps every qualifier that holds, and most say nothing new.

use crate::rtype::NU;
use ebb_logic::{Binary, Term, TermKind, Unary};

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const ANY: u8 = LESS | EQUAL | GREATER;

/// `left` speaks of the value, and stands to `right` in one of the `orders`.
#[derive(Clone, PartialEq)]
struct Comparison {
    left: Term,
    right: Term,
    orders: u8,
}

/// Equalities come first.
pub fn strongest(facts: Vec<Term>) -> Vec<Term> {
    if let Some(absurd) = facts.iter().find(|fact| fact.is_false()) {
        return vec![absurd.clone()];
    }
    let (mut comparisons, mut others) = (Vec::<Comparison>::new(), Vec::new());
    for fact in facts.into_iter().map(without_truth_value) {
        let Some(new) = Comparison::of(&fact) else {
            others.extend((!others.contains(&fact)).then_some(fact));
            continue;
        };
        match comparisons.iter_mut().find(|known| (&known.left, &known.right) == (&new.left, &new.right)) {
            Some(known) => known.orders &= new.orders,
            None => comparisons.push(new),
        }
    }
    comparisons.sort_by_key(|comparison| comparison.orders != EQUAL);
    let mut kept: Vec<Comparison> = Vec::new();
    for comparison in comparisons {
        if !kept.iter().any(|known| known.implies(&comparison)) {
            kept.retain(|known| !comparison.implies(known));
            kept.push(comparison);
        }
    }
    kept.into_iter().map(Comparison::into_term).chain(others).collect()
}

/// `p == true` is `p`.
fn without_truth_value(fact: Term) -> Term {
    match fact.kind() {
        TermKind::Binary(Binary::Equal, claim, value) if value.is_true() => claim.clone(),
        TermKind::Binary(Binary::Equal, claim, value) if value.is_false() => Term::negation(claim.clone()),
        _ => fact,
    }
}

impl Comparison {
    fn of(fact: &Term) -> Option<Self> {
        let (left, right, orders) = match fact.kind() {
            TermKind::Unary(Unary::Not, inner) => {
                return Self::of(inner).map(|inner| Comparison { orders: ANY ^ inner.orders, ..inner });
            }
            TermKind::Binary(Binary::Equal, left, right) => (left.clone(), right.clone(), EQUAL),
            TermKind::Binary(Binary::Less, left, right) => (left.clone(), right.clone(), LESS),
            TermKind::Binary(Binary::LessOrEqual, left, right) => (left.clone(), right.clone(), LESS | EQUAL),
            _ => return None,
        };
        Some(if right.mentions(NU) && !left.mentions(NU) {
            Comparison { left: right, right: left, orders: orders & EQUAL | (orders & LESS) << 2 }
        } else {
            Comparison { left, right, orders }
        })
    }

    /// Decided only between bounds by numbers.
    fn implies(&self, other: &Comparison) -> bool {
        let (TermKind::Int(ours), TermKind::Int(theirs)) = (self.right.kind(), other.right.kind()) else {
            return false;
        };
        // The orders that a value can have to their number, given its order to ours.
        let (towards, away) = if ours < theirs { (GREATER, LESS) } else { (LESS, GREATER) };
        let is_adjacent = (ours - theirs).magnitude() == &1_u8.into();
        let beyond = if is_adjacent { EQUAL | towards } else { ANY };
        let possible =
            if self.orders & towards == 0 { 0 } else { beyond } | if self.orders & !towards == 0 { 0 } else { away };
        self.left == other.left && possible & !other.orders == 0
    }

    fn into_term(self) -> Term {
        let Comparison { left, right, orders } = self;
        let compare = |operator| Term::new(TermKind::Binary(operator, left, right));
        let deny = |term| Term::new(TermKind::Unary(Unary::Not, term));
        match (orders & LESS != 0, orders & EQUAL != 0, orders & GREATER != 0) {
            (false, true, false) => compare(Binary::Equal),
            (true, false, false) => compare(Binary::Less),
            (true, true, false) => compare(Binary::LessOrEqual),
            (true, false, true) => deny(compare(Binary::Equal)),
            (false, true, true) => deny(compare(Binary::Less)),
            (false, false, true) => deny(compare(Binary::LessOrEqual)),
            _ => Term::bool(orders == ANY),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rtype::{nu, replace};

    #[test]
    fn simplifying_any_three_bounds_keeps_their_meaning() {
        let bounds =
            (1..ANY).flat_map(|orders| (0..4).map(move |n| Comparison { left: nu(), right: Term::int(n), orders }));
        let bounds: Vec<Term> = bounds.map(Comparison::into_term).collect();
        let holds = |facts: &[Term], n: i32| facts.iter().all(|fact| replace(fact, NU, &Term::int(n)).is_true());
        for place in 0..bounds.len().pow(3) {
            let facts = [0, 1, 2].map(|digit| bounds[place / bounds.len().pow(digit) % bounds.len()].clone()).to_vec();
            let simpler = strongest(facts.clone());
            assert!((-1..5).all(|n| holds(&facts, n) == holds(&simpler, n)), "{facts:?} became {simpler:?}");
        }
        let positive =
            [Term::at_most(Term::int(0), nu()), Term::less(Term::int(0), nu()), Term::less(Term::int(-5), nu())];
        assert_eq!(strongest(positive.to_vec()).len(), 1);
    }
}
