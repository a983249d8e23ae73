//! Limits, and systems that break the rules.

use crate::builder::{Builder, eq, int, le, lt, of};
use ebb_logic::{Answer, Cause, Failure, Limits, NodeId, Solver, Sort, Stop, Term};
use std::time::{Duration, Instant};

/// Valid, and hard: that many pigeons do not fit into one hole fewer.
fn pigeons(b: &mut Builder, count: usize) -> NodeId {
    let holes: Vec<Term> = (0..count).map(|_| b.int()).collect();
    for (index, hole) in holes.iter().enumerate() {
        b.assume(Term::or((1..count).map(|number| eq(hole, &int(number as i64)))));
        b.assume(Term::and(holes[..index].iter().map(|other| Term::negation(eq(hole, other)))));
    }
    b.head(Term::bool(false))
}

#[test]
fn a_query_beyond_the_resource_limit_is_undecided() {
    let mut b = Builder::new();
    let node = b.branch(|b| pigeons(b, 14));
    b.branch(|b| pigeons(b, 3));
    let mut solver = Solver::new(&b.system, Limits { resources: 20_000, ..Limits::default() });
    assert_eq!(solver.solve(), Ok(vec![Failure { node, cause: Cause::Undecided }]));
}

#[test]
fn the_deadline_interrupts_a_query() {
    let mut b = Builder::new();
    let node = pigeons(&mut b, 20);
    let deadline = Some(Instant::now() + Duration::from_millis(100));
    let mut solver = Solver::new(&b.system, Limits { deadline, resources: u32::MAX, ..Limits::default() });
    assert_eq!(solver.solve(), Err(Stop::Timeout));
    assert_eq!((solver.holds(node, &Term::bool(true)), solver.stopped()), (Answer::Unknown, Some(Stop::Timeout)));
}

fn rejected(reason: &str, build: impl FnOnce(&mut Builder) -> Term) {
    let mut b = Builder::new();
    let head = build(&mut b);
    b.head(head);
    let outcome = Solver::new(&b.system, Limits::default()).solve();
    assert!(matches!(&outcome, Err(Stop::Internal(message)) if message.contains(reason)), "{outcome:?}");
}

#[test]
fn a_malformed_system_has_no_verdict() {
    rejected("outside its binder", |b| le(&b.branch(Builder::int), &int(0)));
    rejected("sorts do not fit", |b| lt(&b.bind(Sort::Bool), &int(0)));
    rejected("not positive", |b| Term::negation(of(b.unknown(1), &int(0))));
    rejected("not a conjunct", |b| Term::or([of(b.unknown(1), &int(0)), b.bind(Sort::Bool)]));
    rejected("number of arguments", |b| of(b.unknown(2), &int(0)));
    rejected("outside its scope", |b| {
        let unknown = b.branch(|b| {
            b.int();
            b.unknown(1)
        });
        of(unknown, &int(0))
    });
}
