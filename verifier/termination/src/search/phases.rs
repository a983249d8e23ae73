//! Splits a member by a condition on its parameters, as if it were a mutual group with one member a phase.

use super::atoms;
use super::facts::Facts;
use super::graph::{Edge, Graph};
use crate::checker::Metrics;
use crate::group::SizeKind;
use crate::problem::Problem;
use ebb_logic::{Binary, Term, TermKind};

const MOST_PHASES: usize = 8;
const MOST_SPLITS: usize = 10;

/// For each member, conditions of which exactly one holds.
pub struct Split(Vec<Vec<Term>>);

/// By each `Bool` or enumeration parameter, each ordering in a guard, each integer's sign, and each test for a literal.
pub fn splits(problem: &Problem, facts: &Facts) -> Vec<Split> {
    let count = problem.group.members.len();
    let either = |condition: Term| vec![condition.clone(), Term::negation(condition)];
    let mut partitions = Vec::new();
    for member in 0..count {
        for size in problem.parameters(member).flat_map(|parameter| &parameter.sizes) {
            let phases = match (size.kind, size.term.kind()) {
                (SizeKind::Rank(2), TermKind::If(condition, ..)) => either(condition.clone()),
                (SizeKind::Rank(ranks @ 2..=MOST_PHASES), _) => {
                    (0..ranks).map(|rank| Term::equal(size.term.clone(), Term::int(rank))).collect()
                }
                _ => continue,
            };
            partitions.push((member, phases));
        }
    }
    let guards = |is_wanted| {
        (0..count).flat_map(move |member| {
            facts.conditions(problem, member, is_wanted).into_iter().map(move |it| (member, either(it)))
        })
    };
    partitions.extend(guards(is_ordering));
    for (member, values) in
        atoms::moving(problem, atoms::sizes(problem, &|kind| kind == SizeKind::Value)).into_iter().enumerate()
    {
        partitions.extend(values.into_iter().map(|value| (member, either(Term::less(value, Term::int(0))))));
    }
    partitions.extend(guards(is_test_for_a_literal));
    let split = |(member, phases): (usize, Vec<Term>)| {
        let mut all = vec![vec![Term::bool(true)]; count];
        all[member] = phases;
        Split(all)
    };
    partitions.into_iter().take(MOST_SPLITS).map(split).collect()
}

fn is_ordering(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Binary(Binary::Less | Binary::LessOrEqual, ..))
}

fn is_test_for_a_literal(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Binary(Binary::Equal, tested, literal)
        if matches!((tested.kind(), literal.kind()), (TermKind::Var(_), TermKind::Int(_))))
}

impl Split {
    /// A node for each phase, and an edge for each way in which a call can go.
    pub fn graph(&self, problem: &mut Problem) -> Graph {
        let nodes =
            self.0.iter().enumerate().flat_map(|(member, phases)| phases.iter().map(move |phase| (member, phase)));
        let nodes: Vec<(usize, &Term)> = nodes.collect();
        let phases_of = |member: usize| nodes.iter().enumerate().filter(move |(_, (it, _))| *it == member);
        let mut edges = Vec::new();
        for (call, it) in problem.group.calls.iter().enumerate() {
            for (from, (_, before)) in phases_of(it.caller) {
                for (to, (_, after)) in phases_of(it.callee) {
                    edges.push(Edge {
                        call,
                        from,
                        to,
                        given: Term::and([(*before).clone(), problem.after(call, after)]),
                    });
                }
            }
        }
        edges.retain(|edge| !edge.is_dead(problem));
        Graph { members: nodes.iter().map(|(member, _)| *member).collect(), edges }
    }

    /// The members' metrics, from those of the nodes of [`Split::graph`].
    pub fn join(&self, graph: &Graph, tuples: &[Vec<Term>]) -> Metrics {
        let width = tuples.iter().map(Vec::len).max().unwrap_or(0);
        let of_member = |(member, phases): (usize, &Vec<Term>)| {
            let first = graph.members.partition_point(|&it| it < member);
            let component = |index: usize| {
                let of_phase = |phase: usize| tuples[first + phase].get(index).cloned().unwrap_or_else(|| Term::int(0));
                let last = phases.len() - 1;
                (0..last).rfold(of_phase(last), |rest, phase| Term::ite(phases[phase].clone(), of_phase(phase), rest))
            };
            (0..width).map(component).collect()
        };
        self.0.iter().enumerate().map(of_member).collect()
    }
}
