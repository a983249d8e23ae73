//! The solver alone, on systems in the shape of common programs. Each is run at two sizes, to show how it scales.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use ebb_logic::{Limits, NodeId, NodeKind, Qualifier, Solver, Sort, System, Term, Unknown, UnknownId};

fn bind(system: &mut System, at: &mut NodeId) -> Term {
    let variable = system.add_variable(None, Sort::Int);
    *at = system.add_node(*at, NodeKind::Bind(variable));
    *at = system.add_node(*at, NodeKind::Offer(Term::var(variable), Sort::Int));
    Term::var(variable)
}

fn unknown(system: &mut System, scope: NodeId, arity: usize) -> UnknownId {
    let parameters = (0..arity).map(|_| system.add_variable(None, Sort::Int)).collect();
    system.add_unknown(Unknown { parameters, scope, preferred_cut: false })
}

fn successor(term: &Term) -> Term {
    Term::sum(term.clone(), Term::int(1))
}

/// Independent functions, each of which counts from one of its six parameters up to another.
fn loops(functions: usize) -> System {
    let mut system = System::new();
    let [v, x] = [(); 2].map(|()| system.add_variable(None, Sort::Int));
    for relation in [Term::less, Term::at_most, Term::equal] {
        for (a, b) in [(v, x), (x, v)] {
            let body = relation(Term::var(a), Term::var(b));
            system.qualifiers.push(Qualifier { parameters: vec![v, x], body, tier: 0 });
        }
    }
    for _ in 0..functions {
        let mut at = NodeId::ROOT;
        let [low, high, ..] = [(); 6].map(|()| bind(&mut system, &mut at));
        at = system.add_node(at, NodeKind::Assume(Term::at_most(low.clone(), high.clone())));
        let invariant = unknown(&mut system, at, 1);
        system.add_node(at, NodeKind::Head(Term::unknown(invariant, vec![low.clone()])));
        let index = bind(&mut system, &mut at);
        at = system.add_node(at, NodeKind::Assume(Term::unknown(invariant, vec![index.clone()])));
        at = system.add_node(at, NodeKind::Assume(Term::negation(Term::equal(index.clone(), high.clone()))));
        system.add_node(at, NodeKind::Head(Term::unknown(invariant, vec![successor(&index)])));
        system.add_node(at, NodeKind::Head(Term::and([Term::at_most(low, index.clone()), Term::less(index, high)])));
    }
    system
}

/// One function that passes a value through many polymorphic calls.
fn pipeline(calls: usize) -> System {
    let (mut system, mut at) = (System::new(), NodeId::ROOT);
    let first = bind(&mut system, &mut at);
    let mut last = first.clone();
    for _ in 0..calls {
        let instance = unknown(&mut system, at, 1);
        system.add_node(at, NodeKind::Head(Term::unknown(instance, vec![successor(&last)])));
        last = bind(&mut system, &mut at);
        at = system.add_node(at, NodeKind::Assume(Term::unknown(instance, vec![last.clone()])));
    }
    system.add_node(at, NodeKind::Head(Term::less(first, last)));
    system
}

/// One function whose equations fall through to the next.
fn equations(count: usize) -> System {
    let (mut system, mut scope) = (System::new(), NodeId::ROOT);
    let scrutinee = bind(&mut system, &mut scope);
    let differs = |case: usize| Term::negation(Term::equal(scrutinee.clone(), Term::int(case)));
    let mut reached = Term::bool(true);
    for case in 0..count {
        let at = system.add_node(scope, NodeKind::Assume(Term::and([reached, differs(case)])));
        reached = Term::unknown(unknown(&mut system, scope, 0), Vec::new());
        system.add_node(at, NodeKind::Head(reached.clone()));
    }
    let at = system.add_node(scope, NodeKind::Assume(reached));
    system.add_node(at, NodeKind::Head(Term::or([differs(0), Term::less(scrutinee.clone(), Term::int(0))])));
    system
}

fn solving(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solving");
    for (name, build) in [("loops", loops as fn(usize) -> System), ("pipeline", pipeline), ("equations", equations)] {
        for size in [50, 500] {
            group.bench_with_input(BenchmarkId::new(name, size), &build(size), |bencher, system| {
                bencher.iter(|| assert_eq!(Solver::new(system, Limits::default()).solve(), Ok(Vec::new())));
            });
        }
    }
    group.finish();
}

criterion_group!(benches, solving);
criterion_main!(benches);
