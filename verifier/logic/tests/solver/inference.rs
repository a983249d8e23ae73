//! Elimination, qualifiers, and questions against a solution.

use crate::builder::{Builder, eq, int, le, lt, of, plus};
use ebb_logic::{Answer, Limits, Solver, Sort, Term, UnknownId, Value};

#[test]
fn an_acyclic_unknown_needs_no_qualifier() {
    let mut b = Builder::new();
    let x = b.int();
    let absolute = b.unknown(1);
    for (guard, result) in [(le(&int(0), &x), x.clone()), (lt(&x, &int(0)), Term::difference(int(0), x.clone()))] {
        b.branch(|b| {
            b.assume(guard);
            b.head(of(absolute, &result));
        });
    }
    let y = b.member(absolute);
    b.head(Term::and([le(&int(0), &y), le(&x, &y)]));
    let wrong = b.head(lt(&int(0), &y));
    assert_eq!(b.failures(), [wrong]);
}

#[test]
fn an_unknown_forgets_the_variables_bound_beneath_its_scope() {
    let mut b = Builder::new();
    let cell = b.unknown(1);
    let written = b.int();
    b.head(of(cell, &written));
    let read = b.member(cell);
    let wrong = b.head(eq(&read, &written));
    assert_eq!(b.failures(), [wrong]);
}

#[test]
fn each_use_has_its_own_witnesses() {
    let mut b = Builder::new();
    let elements = b.unknown(1);
    b.branch(|b| {
        let x = b.int();
        b.head(of(elements, &plus(&x, 1)));
    });
    let (first, second) = (b.member(elements), b.member(elements));
    let wrong = b.head(eq(&first, &second));
    assert_eq!(b.failures(), [wrong]);
}

#[test]
fn nested_calls_whose_unknowns_share_a_scope_stay_exact() {
    let mut b = Builder::new();
    let start = b.int();
    let unknowns: Vec<UnknownId> = (0..60).map(|_| b.unknown(1)).collect();
    let mut value = start.clone();
    for unknown in unknowns {
        b.head(of(unknown, &plus(&value, 1)));
        value = b.member(unknown);
    }
    b.head(eq(&value, &plus(&start, 60)));
    let (failures, statistics) = b.solve();
    assert_eq!((failures.len(), statistics.eliminated), (0, 60));
}

#[test]
fn a_chain_of_fall_throughs_is_never_cut() {
    let mut b = Builder::new();
    let (x, y) = (b.int(), b.int());
    let mut earlier = vec![Term::bool(true); 2];
    for case in 0..100 {
        let next = Term::unknown(b.unknown(0), Vec::new());
        for scrutinee in [&x, &y] {
            b.branch(|b| {
                b.assume(Term::and(earlier[case..].to_vec()));
                b.assume(Term::negation(eq(scrutinee, &int(case as i64))));
                b.head(next.clone());
            });
        }
        earlier.push(next);
    }
    b.assume(Term::and([earlier[101].clone(), eq(&x, &y), le(&int(0), &x)]));
    b.head(Term::negation(eq(&x, &int(7))));
    let wrong = b.head(Term::negation(eq(&x, &int(100))));
    let (failures, statistics) = b.solve();
    assert_eq!((failures, statistics.eliminated), (vec![wrong], 100));
}

#[test]
fn a_solution_that_doubles_at_each_step_is_cut() {
    let mut b = Builder::new();
    b.qualifier(0, Sort::Int, |[v]| lt(&int(0), &v));
    let mut last = b.unknown(1);
    b.head(of(last, &int(1)));
    for _ in 0..40 {
        let next = b.unknown(1);
        b.branch(|b| {
            let sum = Term::sum(b.member(last), b.member(last));
            b.head(of(next, &sum));
        });
        last = next;
    }
    let total = b.member(last);
    b.head(lt(&int(0), &total));
    let (failures, statistics) = b.solve();
    assert!(failures.is_empty() && statistics.budget_cuts > 0, "{failures:?}, {statistics:?}");
}

fn loop_with_tiers() -> (Builder, Term, Term) {
    let mut b = Builder::new();
    b.qualifier(0, Sort::Int, |[v]| le(&int(0), &v));
    b.qualifier(0, Sort::Int, |[v, x]| lt(&v, &x));
    b.qualifier(2, Sort::Any(0), |[v, x]| le(&v, &x));
    let (n, counter) = b.counting_loop();
    (b, n, counter)
}

#[test]
fn qualifiers_are_tried_only_as_far_as_heads_need_them() {
    let (mut b, n, counter) = loop_with_tiers();
    b.head(lt(&counter, &plus(&counter, 1)));
    assert_eq!(b.solve().1.candidates, 0);
    b.head(le(&int(0), &counter));
    assert_eq!(b.solve().1.candidates, 3);
    b.head(le(&counter, &n));
    let wrong = b.head(lt(&counter, &n));
    let (failures, statistics) = b.solve();
    assert_eq!((failures, statistics.candidates), (vec![wrong], 4));
}

#[test]
fn a_probe_sees_the_first_tier_until_it_is_strengthened() {
    let (mut b, n, counter) = loop_with_tiers();
    let probe = b.probe();
    let mut solver = Solver::new(&b.system, Limits::default());
    assert_eq!(solver.solve(), Ok(Vec::new()));
    assert_eq!(solver.holds(probe, &le(&int(0), &counter)), Answer::Valid);
    assert_eq!(solver.holds(probe, &le(&counter, &n)), Answer::Invalid);
    assert!(solver.strengthen(probe));
    assert_eq!(solver.holds(probe, &le(&counter, &n)), Answer::Valid);
    assert!(!solver.strengthen(probe));

    let v = Term::var(b.system.unknowns[0].parameters[0]);
    assert_eq!(solver.solution(UnknownId(0)), Term::and([le(&int(0), &v), le(&v, &n)]));
    let values = solver.model(probe, &eq(&n, &int(0)), &[counter.clone(), lt(&counter, &n)]);
    assert_eq!(values, Some(vec![Value::Int(0.into()), Value::Bool(false)]));
    assert_eq!(solver.model(probe, &lt(&n, &counter), &[]), None);
}

#[test]
fn an_eliminated_unknown_is_described_by_the_qualifiers_that_it_implies() {
    let mut b = Builder::new();
    b.qualifier(0, Sort::Int, |[v, x]| lt(&x, &v));
    b.qualifier(0, Sort::Int, |[v, x]| lt(&v, &x));
    let x = b.int();
    let result = b.unknown(1);
    b.head(of(result, &plus(&x, 1)));
    let mut solver = Solver::new(&b.system, Limits::default());
    assert_eq!(solver.solve(), Ok(Vec::new()));
    assert_eq!(solver.solution(result), lt(&x, &Term::var(b.system.unknowns[0].parameters[0])));
}

#[test]
fn a_qualifier_fits_only_its_sorts_and_its_scope() {
    let mut b = Builder::new();
    let elsewhere = b.branch(Builder::int);
    b.qualifier(0, Sort::Int, |[v]| le(&v, &elsewhere));
    b.qualifier(0, Sort::Rigid(0), |[v, x]| le(&v, &x));
    b.qualifier(0, Sort::Any(0), |[v, x]| eq(&v, &x));
    b.bind(Sort::Rigid(0));
    let (n, counter) = b.counting_loop();
    b.qualifier(0, Sort::Int, |[v]| le(&v, &n));
    b.head(le(&counter, &n));
    let (failures, statistics) = b.solve();
    assert_eq!((failures.len(), statistics.candidates), (0, 3));
}

#[test]
fn what_is_literally_known_needs_no_query() {
    let mut b = Builder::new();
    let x = b.int();
    b.assume(lt(&int(0), &x));
    let y = b.int();
    b.assume(eq(&y, &x));
    b.head(lt(&int(0), &y));
    b.assume(Term::bool(false));
    b.head(lt(&y, &int(0)));
    let (failures, statistics) = b.solve();
    assert_eq!((failures.len(), statistics.queries, statistics.resources), (0, 0, 0));
}

#[test]
fn a_question_under_no_hypothesis_leaves_nothing_for_the_next_component() {
    let mut b = Builder::new();
    let wrong = b.branch(|b| {
        let (x, y) = (b.int(), b.int());
        b.head(le(&x, &y))
    });
    let x = b.int();
    b.assume(le(&x, &int(0)));
    b.head(le(&x, &int(1)));
    assert_eq!(b.failures(), [wrong]);
}

/// A value that is 3 more at each of so many joins, which no qualifier can say. Gives its start and its end.
fn chain_of_joins(b: &mut Builder, joins: usize) -> (Term, Term) {
    b.qualifier(0, Sort::Int, |[v, x]| lt(&x, &v));
    let start = b.int();
    let unknowns: Vec<UnknownId> = (0..joins).map(|_| b.unknown(1)).collect();
    let mut last = None;
    for unknown in unknowns {
        b.branch(|b| {
            let value = last.map_or_else(|| start.clone(), |last| b.member(last));
            b.head(of(unknown, &plus(&value, 3)));
        });
        last = Some(unknown);
    }
    let end = b.member(last.expect("there is a join"));
    (start, end)
}

#[test]
fn a_large_solution_is_expanded_only_if_qualifiers_fail() {
    let mut b = Builder::new();
    let (start, end) = chain_of_joins(&mut b, 100);
    b.head(lt(&start, &end));
    let (failures, statistics) = b.solve();
    assert!(failures.is_empty() && statistics.budget_cuts > 0, "{failures:?}, {statistics:?}");

    b.head(eq(&end, &plus(&start, 300)));
    let wrong = b.head(eq(&end, &plus(&start, 301)));
    let (failures, statistics) = b.solve();
    assert_eq!((failures, statistics.budget_cuts), (vec![wrong], 0));
}

#[test]
fn a_probe_sees_large_solutions_once_it_is_strengthened() {
    let mut b = Builder::new();
    let (start, end) = chain_of_joins(&mut b, 100);
    let (probe, exact) = (b.probe(), eq(&end, &plus(&start, 300)));
    let mut solver = Solver::new(&b.system, Limits::default());
    assert_eq!(solver.solve(), Ok(Vec::new()));
    assert_eq!(solver.holds(probe, &exact), Answer::Invalid);
    assert!(solver.strengthen(probe));
    assert_eq!(solver.holds(probe, &exact), Answer::Valid);
    assert!(!solver.strengthen(probe));
}

#[test]
fn a_weaker_candidate_stands_when_the_one_that_implied_it_falls() {
    let mut b = Builder::new();
    b.qualifier(0, Sort::Int, |[v]| eq(&v, &int(0)));
    b.qualifier(0, Sort::Int, |[v]| le(&int(0), &v));
    b.qualifier(0, Sort::Int, |[v]| le(&int(-1), &v));
    let (_, counter) = b.counting_loop();
    b.head(le(&int(0), &counter));
    let wrong = b.head(eq(&counter, &int(0)));
    assert_eq!(b.failures(), [wrong]);
}
