//! Values from Z3's model of a failed obligation, with which the search for a counterexample starts.

use ebb_logic::{FunctionId, NodeId, NodeKind, Solver, Sort, System, Term, Value};
use num_bigint::BigInt;

/// By the name of a variable: its value if it is a number, and else its length.
pub type Model = Vec<(&'static str, BigInt)>;

/// The outermost variables, which are the parameters.
const MOST_VARIABLES: usize = 12;

pub fn model(system: &System, solver: &mut Solver, head: NodeId, length: Option<FunctionId>) -> Option<Model> {
    let NodeKind::Head(needed) = &system.node(head).kind else { return None };
    let path = std::iter::successors(Some(head), |node| (*node != NodeId::ROOT).then(|| system.node(*node).parent));
    let asked = path.collect::<Vec<_>>().into_iter().rev().filter_map(|node| {
        let NodeKind::Bind(variable) = system.node(node).kind else { return None };
        let term = match system.sort(variable) {
            Sort::Int => Term::var(variable),
            sort if sort.representation() == system.functions[length?.0 as usize].parameters[0] => {
                Term::apply(length?, vec![Term::var(variable)])
            }
            _ => return None,
        };
        Some((system.variables[variable.0 as usize].name?, term))
    });
    let (names, terms): (Vec<_>, Vec<_>) = asked.take(MOST_VARIABLES).unzip();
    let values = solver.model(head, &Term::negation(needed.clone()), &terms)?;
    let number = |(name, value)| if let Value::Int(number) = value { Some((name, number)) } else { None };
    Some(names.into_iter().zip(values).filter_map(number).collect())
}
