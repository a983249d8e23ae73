//! Finds weights for a linear column by counterexamples: guess weights that fit the samples so far, check them
//! against the facts, and take each failure's model as a new sample.

use super::atoms;
use super::graph::{Edge, Graph};
use crate::checker;
use crate::problem::Problem;
use ebb_logic::{Binary, Sort, Term, Value, Var};
use num_bigint::BigInt;

const MOST_ROUNDS: usize = 24;
const GUESSES_A_ROUND: usize = 10;
const MOST_WEIGHTS: usize = 24;
/// Small weights are tried first, since they make the plainest metrics.
const WEIGHT_LIMITS: [i32; 2] = [1, 4];
const CONSTANT_LIMIT: i32 = 1 << 16;

/// A column that rises at no edge and falls at some. Nodes that no edge touches get 0.
pub fn find(problem: &mut Problem, graph: &Graph, edges: &[Edge], bases: &[Vec<Term>]) -> Option<Vec<Term>> {
    let template = Template::new(graph, edges, bases);
    if template.count > MOST_WEIGHTS {
        return None;
    }
    // For each edge, what its samples ask of the weights if it is to fall; and what all samples ask in any case.
    let mut to_fall = vec![Vec::new(); edges.len()];
    let mut never_rising = Vec::new();
    let mut limits = &WEIGHT_LIMITS[..];
    for _ in 0..MOST_ROUNDS {
        problem.spend(GUESSES_A_ROUND).then_some(())?;
        let one_falls = Term::or(to_fall.iter().cloned().map(Term::and));
        let wanted = Term::and([template.within(*limits.first()?), Term::and(never_rising.clone()), one_falls]);
        let Some(weights) = problem.solver.satisfy(&vec![Sort::Int; template.count], &wanted).and_then(integers) else {
            limits = &limits[1..];
            continue;
        };
        let column = template.column(&weights);
        let rising = edges.iter().position(|edge| !edge.never_rises(problem, &column));
        if rising.is_none() && edges.iter().any(|edge| edge.falls(problem, &column)) {
            return Some(tidy(problem, edges, &template, weights));
        }
        for (index, edge) in edges.iter().enumerate().filter(|(index, _)| rising.is_none_or(|it| it == *index)) {
            let (before, after) = edge.step(problem, &column);
            let fault = if rising.is_some() {
                Term::less(before, after)
            } else {
                Term::negation(checker::falls(&before, &after))
            };
            let (before, after) = template.sample(problem, edge, fault)?;
            to_fall[index].push(checker::falls(&before, &after));
            never_rising.push(Term::at_most(after, before));
        }
    }
    None
}

/// Sets to 0 the constants and weights that the column can do without.
fn tidy(problem: &mut Problem, edges: &[Edge], template: &Template, mut weights: Vec<BigInt>) -> Vec<Term> {
    for index in (0..weights.len()).rev() {
        let kept = std::mem::take(&mut weights[index]);
        let column = template.column(&weights);
        if !(edges.iter().all(|edge| edge.never_rises(problem, &column))
            && edges.iter().any(|edge| edge.falls(problem, &column)))
        {
            weights[index] = kept;
        }
    }
    template.column(&weights)
}

/// For each node that an edge touches: its bases, and the number of its first weight. Its constant comes last.
struct Template<'a> {
    nodes: Vec<Option<(&'a [Term], usize)>>,
    count: usize,
}

impl<'a> Template<'a> {
    fn new(graph: &Graph, edges: &[Edge], bases: &'a [Vec<Term>]) -> Self {
        let mut template = Template { nodes: vec![None; graph.members.len()], count: 0 };
        for node in edges.iter().flat_map(|edge| [edge.from, edge.to]) {
            if template.nodes[node].is_none() {
                let bases = &bases[graph.members[node]];
                template.nodes[node] = Some((bases, template.count));
                template.count += bases.len() + 1;
            }
        }
        template
    }

    fn within(&self, limit: i32) -> Term {
        let bounded = |index: usize, limit: i32| {
            Term::and([Term::at_most(Term::int(-limit), weight(index)), Term::at_most(weight(index), Term::int(limit))])
        };
        Term::and(self.nodes.iter().flatten().flat_map(|&(bases, first)| {
            let constant = first + bases.len();
            (first..constant).map(move |index| bounded(index, limit)).chain([bounded(constant, CONSTANT_LIMIT)])
        }))
    }

    fn column(&self, weights: &[BigInt]) -> Vec<Term> {
        let term =
            |(bases, first): (&[Term], usize)| atoms::weighted(bases, &weights[first..], &weights[first + bases.len()]);
        self.nodes.iter().map(|node| node.map_or_else(|| Term::int(0), term)).collect()
    }

    /// The column's values before and after a call at which the fault occurs, as terms over the weights.
    fn sample(&self, problem: &mut Problem, edge: &Edge, fault: Term) -> Option<(Term, Term)> {
        let ((before, caller), (after, callee)) = (self.nodes[edge.from]?, self.nodes[edge.to]?);
        let terms: Vec<Term> =
            before.iter().cloned().chain(after.iter().map(|base| problem.after(edge.call, base))).collect();
        let values = integers(problem.model(edge.call, &Term::and([edge.given.clone(), fault]), &terms)?)?;
        let value = |values: &[BigInt], first: usize| {
            let scaled = values
                .iter()
                .zip(first..)
                .map(|(it, index)| Term::binary(Binary::Multiply, Term::int(it.clone()), weight(index)));
            scaled.fold(weight(first + values.len()), Term::sum)
        };
        let (of_caller, of_callee) = values.split_at_checked(before.len())?;
        Some((value(of_caller, caller), value(of_callee, callee)))
    }
}

fn weight(index: usize) -> Term {
    Term::var(Var(index as u32))
}

fn integers(values: Vec<Value>) -> Option<Vec<BigInt>> {
    values.into_iter().map(|value| if let Value::Int(value) = value { Some(value) } else { None }).collect()
}
