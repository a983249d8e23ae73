//! Seeded random systems.

use crate::{random, reference};
use ebb_logic::{Failure, Limits, NodeId, Solver, Statistics, System};
use std::collections::BTreeSet;

fn solve(system: &System, limits: Limits, cache: &mut Vec<u8>) -> (Vec<Failure>, Statistics) {
    let mut solver = Solver::new(system, limits);
    solver.load_cache(cache);
    let failures = solver.solve().expect("the system is well formed");
    *cache = solver.saved_cache();
    (failures, solver.statistics())
}

fn uncached(system: &System, limits: Limits) -> (Vec<Failure>, Statistics) {
    solve(system, limits, &mut Vec::new())
}

#[test]
fn proves_no_more_than_is_true_and_no_less_than_qualifiers_do() {
    let seeds = random::seeds();
    let (mut exact, mut cut) = (0, 0);
    for seed in 0..seeds {
        let system = random::system(seed, 2);
        let (least, most) = (reference::true_failures(&system), reference::failures_by_qualifiers(&system));
        let expansion = if seed % 4 == 0 { 0 } else { Limits::default().expansion };
        let (failures, statistics) = uncached(&system, Limits { expansion, ..Limits::default() });
        let found: BTreeSet<NodeId> = failures.iter().map(|failure| failure.node).collect();
        assert!(least.is_subset(&found), "seed {seed} is unsound: {least:?}, {found:?}\n{system}");
        assert!(found.is_subset(&most), "seed {seed} is imprecise: {found:?}, {most:?}\n{system}");
        if statistics.cycle_cuts + statistics.budget_cuts == 0 {
            assert_eq!(found, least, "seed {seed} is not solved exactly\n{system}");
            exact += u64::from(least != most);
        } else {
            cut += u64::from(statistics.candidates > 0);
        }
    }
    assert!(exact > 0 && cut > seeds / 10, "the systems are too easy: {exact}, {cut}");
}

#[test]
fn threads_change_neither_failures_nor_statistics() {
    let system = random::system(1, 700);
    assert!(system.nodes.len() > 20_000, "there must be several lanes, not {} nodes", system.nodes.len());
    let [one, three] = [1, 3].map(|jobs| uncached(&system, Limits { jobs, ..Limits::default() }));
    assert!(one.1.queries > 0 && one.1.resources > 0);
    assert_eq!(one, three);
}

#[test]
fn a_cache_answers_what_did_not_change() {
    let mut cache = Vec::new();
    let (first, cold) = solve(&random::system(2, 30), Limits::default(), &mut cache);
    let (second, warm) = solve(&random::system(2, 30), Limits::default(), &mut cache);
    assert_eq!((second, warm.queries), (first, 0));

    let longer = random::system(2, 32);
    let (failures, edited) = solve(&longer, Limits::default(), &mut cache);
    assert_eq!(failures, uncached(&longer, Limits::default()).0);
    assert!(edited.queries < cold.queries / 3, "{} of {} queries", edited.queries, cold.queries);
}

#[test]
fn a_stale_cache_changes_no_verdict() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (mut system, mut cache) = (random::system(3, 6), Vec::new());
    for _ in 0..40 {
        if rng.u8(..8) == 0 {
            let index = rng.usize(..system.qualifiers.len());
            system.qualifiers[index].body = ebb_logic::Term::negation(system.qualifiers[index].body.clone());
        }
        let index = rng.usize(1..system.nodes.len());
        if let ebb_logic::NodeKind::Assume(term) | ebb_logic::NodeKind::Head(term) = &mut system.nodes[index].kind {
            *term = ebb_logic::Term::bool(rng.u8(..4) > 0);
        }
        assert_eq!(solve(&system, Limits::default(), &mut cache).0, uncached(&system, Limits::default()).0);
    }
}

#[test]
fn a_damaged_cache_is_ignored() {
    let (system, mut sound) = (random::system(4, 20), Vec::new());
    let expected = solve(&system, Limits::default(), &mut sound);
    assert!(expected.1.queries > 0);
    for position in [0, 20, sound.len() / 2, sound.len() - 1] {
        let mut flipped = sound.clone();
        flipped[position] ^= 1;
        assert_eq!(solve(&system, Limits::default(), &mut flipped), expected);
        assert_eq!(solve(&system, Limits::default(), &mut sound[..position].to_vec()), expected);
    }
}
