//! Two naive solvers for the systems of [`crate::random`]. They try every value, and share no code with the real one.

use crate::builder::variable;
use crate::random::DOMAIN;
use ebb_logic::{Binary, NodeId, NodeKind, System, Term, TermKind, Unary, UnknownId, Var};
use std::collections::{BTreeSet, HashSet};

/// The values of the variables, and a bit for each value of the function.
#[derive(Clone)]
struct World {
    values: Vec<i64>,
    function: u8,
}

type Holds<'a> = &'a dyn Fn(UnknownId, &[i64], &World) -> bool;

/// The heads that fail in the least solution: exactly those that no solver may prove.
pub fn true_failures(system: &System) -> BTreeSet<NodeId> {
    let scopes: Vec<Vec<Var>> = system.unknowns.iter().map(|unknown| offered(system, unknown.scope)).collect();
    let fact = |unknown: UnknownId, arguments: &[i64], world: &World| {
        let implicit = scopes[unknown.0 as usize].iter().map(|variable| world.values[variable.0 as usize]);
        (unknown, world.function, arguments.iter().copied().chain(implicit).collect::<Vec<_>>())
    };
    let mut derived = HashSet::new();
    loop {
        let mut new = Vec::new();
        let holds = |unknown, arguments: &[i64], world: &World| derived.contains(&fact(unknown, arguments, world));
        let failures =
            explore(system, &holds, &mut |unknown, arguments, world| new.push(fact(unknown, arguments, world)));
        if new.is_empty() {
            return failures;
        }
        derived.extend(new);
    }
}

/// The heads that fail if every unknown is solved by all qualifiers. The real solver must do at least as well.
pub fn failures_by_qualifiers(system: &System) -> BTreeSet<NodeId> {
    let mut solutions: Vec<Vec<Term>> = (0..system.unknowns.len()).map(|index| candidates(system, index)).collect();
    let satisfied = |unknown: UnknownId, arguments: &[i64], world: &World, candidate: &Term| {
        let mut world = world.clone();
        for (parameter, argument) in system.unknowns[unknown.0 as usize].parameters.iter().zip(arguments) {
            world.values[parameter.0 as usize] = *argument;
        }
        evaluate(candidate, &world, &|_, _, _| unreachable!("a candidate has no unknown")) == 1
    };
    loop {
        let mut weaker = solutions.clone();
        let holds = |unknown: UnknownId, arguments: &[i64], world: &World| {
            solutions[unknown.0 as usize].iter().all(|candidate| satisfied(unknown, arguments, world, candidate))
        };
        let failures = explore(system, &holds, &mut |unknown, arguments, world| {
            weaker[unknown.0 as usize].retain(|candidate| satisfied(unknown, arguments, world, candidate));
        });
        if weaker == solutions {
            return failures;
        }
        solutions = weaker;
    }
}

fn candidates(system: &System, unknown: usize) -> Vec<Term> {
    let unknown = &system.unknowns[unknown];
    let mut candidates = vec![Term::bool(false)];
    let Some((value, others)) = unknown.parameters.split_first() else { return candidates };
    let choices = [others, &offered(system, unknown.scope)].concat();
    for qualifier in &system.qualifiers {
        let mut tuples = vec![vec![*value]];
        for _ in 1..qualifier.parameters.len() {
            let extensions = |tuple: &Vec<Var>| {
                let unused = choices.iter().filter(|choice| !tuple.contains(choice));
                unused.map(|choice| [&tuple[..], &[*choice]].concat()).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(extensions).collect();
        }
        candidates.extend(tuples.iter().map(|tuple| {
            let position = |variable| qualifier.parameters.iter().position(|parameter| *parameter == variable);
            qualifier.body.substitute(&|variable| Some(Term::var(tuple[position(variable)?])))
        }));
    }
    candidates
}

fn offered(system: &System, mut node: NodeId) -> Vec<Var> {
    let mut variables = Vec::new();
    while node != NodeId::ROOT {
        if let NodeKind::Offer(term, _) = &system.node(node).kind {
            variables.push(variable(term));
        }
        node = system.node(node).parent;
    }
    variables
}

/// Reaches every head in every way. Reports the unknowns that fail there, and returns the other heads that do.
fn explore(system: &System, holds: Holds, missing: &mut dyn FnMut(UnknownId, &[i64], &World)) -> BTreeSet<NodeId> {
    let mut failures = BTreeSet::new();
    let all = (0..1 << DOMAIN.count()).map(|function| World { values: vec![0; system.variables.len()], function });
    let mut reached: Vec<Vec<World>> = vec![all.collect()];
    for (index, node) in system.nodes.iter().enumerate().skip(1) {
        let mut worlds = reached[node.parent.0 as usize].clone();
        match &node.kind {
            NodeKind::Bind(variable) => {
                worlds = worlds
                    .into_iter()
                    .flat_map(|world| DOMAIN.map(move |value| world.with(*variable, value)))
                    .collect();
            }
            NodeKind::Assume(term) => worlds.retain(|world| evaluate(term, world, holds) == 1),
            NodeKind::Head(term) => {
                for world in worlds.iter().filter(|world| evaluate(term, world, holds) == 0) {
                    match term.kind() {
                        TermKind::Unknown(unknown, _) => missing(*unknown, &operands(term, world, holds), world),
                        _ => failures.extend([NodeId(index as u32)]),
                    }
                }
            }
            NodeKind::Offer(..) | NodeKind::Probe => {}
        }
        reached.push(worlds);
    }
    failures
}

impl World {
    fn with(&self, variable: Var, value: i64) -> Self {
        let mut world = self.clone();
        world.values[variable.0 as usize] = value;
        world
    }
}

fn operands(term: &Term, world: &World, holds: Holds) -> Vec<i64> {
    term.operands().map(|operand| evaluate(operand, world, holds)).collect()
}

fn evaluate(term: &Term, world: &World, holds: Holds) -> i64 {
    match (term.kind(), &operands(term, world, holds)[..]) {
        (TermKind::Var(variable), _) => world.values[variable.0 as usize],
        (TermKind::Bool(value), _) => i64::from(*value),
        (TermKind::Int(value), _) => value.try_into().expect("literals are small"),
        (TermKind::Apply(..), [argument]) => i64::from(world.function >> argument & 1),
        (TermKind::Unknown(unknown, _), arguments) => i64::from(holds(*unknown, arguments, world)),
        (TermKind::Unary(Unary::Not, _), [a]) => 1 - a,
        (TermKind::And(_), all) => i64::from(!all.contains(&0)),
        (TermKind::Or(_), all) => i64::from(all.contains(&1)),
        (TermKind::Binary(Binary::Add, ..), [a, b]) => a + b,
        (TermKind::Binary(Binary::Equal, ..), [a, b]) => i64::from(a == b),
        (TermKind::Binary(Binary::Less, ..), [a, b]) => i64::from(a < b),
        (TermKind::Binary(Binary::LessOrEqual | Binary::Implies, ..), [a, b]) => i64::from(a <= b),
        _ => unreachable!("the generator makes no {term:?}"),
    }
}
