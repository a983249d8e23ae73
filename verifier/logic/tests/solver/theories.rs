//! What each sort and operator means.

use crate::builder::{Builder, call, eq, int, le, lt, op, plus, real};
use ebb_logic::Binary::{Difference, Divide, Intersection, Member, Modulo, Multiply, Subset, Union};
use ebb_logic::{Representation, Sort, Term, TermKind, Unary, Value, Var, satisfy};
use num_bigint::BigInt;

/// Checks that the first heads are proved and the others refuted.
fn check<const V: usize, const I: usize>(mut b: Builder, valid: [Term; V], invalid: [Term; I]) {
    for term in valid {
        b.head(term);
    }
    let expected = invalid.map(|term| b.head(term));
    assert_eq!(b.failures(), expected, "{}", b.system);
}

fn singleton(element: &Term) -> Term {
    Term::new(TermKind::Unary(Unary::Singleton, element.clone()))
}

#[test]
fn sets() {
    let mut b = Builder::new();
    let [s, t] = [(); 2].map(|()| b.bind(Sort::Set(Sort::Int.into())));
    let x = b.int();
    b.assume(op(Member, &x, &s));
    let (both, either) = (op(Intersection, &s, &t), op(Union, &s, &t));
    let valid = [
        op(Subset, &singleton(&x), &either),
        op(Subset, &both, &t),
        eq(&op(Union, &both, &op(Difference, &s, &t)), &s),
        Term::negation(eq(&s, &Term::new(TermKind::EmptySet))),
    ];
    check(b, valid, [op(Member, &x, &both), op(Subset, &either, &t), eq(&s, &singleton(&x))]);
}

#[test]
fn reals_are_dense() {
    let mut b = Builder::new();
    let (r, n) = (b.bind(Sort::Real), b.int());
    b.assume(Term::and([lt(&int(0), &r), le(&r, &n)]));
    let half = op(Divide, &r, &int(2));
    check(b, [le(&int(1), &n), lt(&half, &r), eq(&op(Multiply, &real(1, 2), &r), &half)], [le(&int(1), &r)]);
}

#[test]
fn integers_are_unbounded() {
    let mut b = Builder::new();
    let x = b.int();
    b.assume(eq(&x, &int(i64::MAX)));
    let square = op(Multiply, &x, &x);
    check(b, [lt(&x, &plus(&x, 1)), eq(&square, &Term::int(BigInt::from(i64::MAX).pow(2)))], [lt(&square, &x)]);
}

#[test]
fn division_is_euclidean_by_literals_and_by_variables() {
    let mut b = Builder::new();
    let mut wrong = Vec::new();
    for (x, y) in [-7i64, -1, 0, 1, 2, 7].into_iter().flat_map(|x| [-2, -1, 1, 2, 7].map(|y| (x, y))) {
        b.branch(|b| {
            let [u, v] = [x, y].map(|value| {
                let variable = b.int();
                b.assume(Term::and([le(&variable, &int(value)), le(&int(value), &variable)]));
                variable
            });
            for (u, v) in [(&int(x), &int(y)), (&u, &int(y)), (&u, &v)] {
                let results = [(Divide, x.div_euclid(y)), (Modulo, x.rem_euclid(y)), (Multiply, x * y)];
                let right = Term::and(results.map(|(operator, result)| eq(&op(operator, u, v), &int(result))));
                b.head(right.clone());
                // This fails unless the axioms contradict the arithmetic.
                wrong.push(b.head(Term::negation(right)));
            }
        });
    }
    assert_eq!(b.failures(), wrong);
}

#[test]
fn nothing_is_known_of_division_by_zero() {
    let mut b = Builder::new();
    let x = b.int();
    check(b, [], [eq(&op(Divide, &x, &int(0)), &int(0)), le(&int(0), &op(Modulo, &x, &int(0)))]);
}

#[test]
fn products_of_variables() {
    let mut b = Builder::new();
    let (x, y) = (b.int(), b.int());
    b.assume(Term::and([le(&int(0), &x), le(&int(0), &y)]));
    let product = op(Multiply, &x, &y);
    let distributes = eq(&op(Multiply, &x, &plus(&y, 1)), &Term::sum(product.clone(), x.clone()));
    check(b, [le(&int(0), &product), distributes], [le(&x, &product)]);
}

#[test]
fn functions_are_congruent_and_may_be_natural() {
    let mut b = Builder::new();
    let [length, other] = [true, false].map(|natural| b.function(Representation::Boxed, Representation::Int, natural));
    let [x, y, z] = [(); 3].map(|()| b.bind(Sort::Rigid(0)));
    b.assume(Term::and([le(&x, &y), le(&y, &x)]));
    let valid = [lt(&int(-1), &call(length, &z)), eq(&call(other, &x), &call(other, &y))];
    check(b, valid, [le(&int(0), &call(other, &x)), eq(&call(length, &x), &call(length, &z))]);
}

#[test]
fn boxing_is_injective_at_every_sort() {
    for sort in [Sort::Bool, Sort::Int, Sort::Real, Sort::Set(Sort::Int.into())] {
        let mut b = Builder::new();
        let [wrap, unwrap] = [(); 2].map(|()| b.function(Representation::Boxed, Representation::Boxed, false));
        let [x, y] = [(); 2].map(|()| b.bind(sort.clone()));
        b.assume(Term::and([&x, &y].map(|value| eq(&call(unwrap, &call(wrap, value)), value))));
        let injective = Term::implies(eq(&call(wrap, &x), &call(wrap, &y)), eq(&x, &y));
        check(b, [injective, Term::implies(eq(&singleton(&x), &singleton(&y)), eq(&x, &y))], [eq(&x, &y)]);
    }
}

#[test]
fn satisfy_finds_values() {
    let [n, r, p] = [0, 1, 2].map(|index| Term::var(Var(index)));
    let sorts = [Sort::Int, Sort::Real, Sort::Bool];
    let term = Term::and([eq(&plus(&n, 3), &int(0)), eq(&op(Multiply, &int(2), &r), &n), eq(&p, &lt(&n, &r))]);
    let expected = vec![Value::Int((-3).into()), Value::Real((-3).into(), 2.into()), Value::Bool(true)];
    assert_eq!(satisfy(&sorts, &term), Some(expected));
    assert_eq!(satisfy(&sorts, &Term::and([lt(&int(0), &n), lt(&n, &int(1))])), None);
}
