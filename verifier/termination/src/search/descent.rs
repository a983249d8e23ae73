//! The greedy search for a tuple: take a column that rises at no call and falls at some, drop those calls, repeat.
//! No choice can spoil a later one, so there is no going back.

use super::graph::{Edge, Graph};
use super::weights;
use crate::checker;
use crate::components::components;
use crate::problem::Problem;
use ebb_logic::Term;

/// How many partial columns of a mutual group are tried.
const MOST_STEPS: usize = 20_000;
/// How many components may be added that settle no call by themselves.
const MOST_STAGES: usize = 4;

pub struct Descent<'a> {
    /// By member.
    candidates: &'a [Vec<Term>],
    stages: usize,
    bases: Option<&'a [Vec<Term>]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Falls {
    Everywhere,
    Somewhere,
    /// At some call, on some arguments.
    Sometimes,
}

impl<'a> Descent<'a> {
    pub fn over(candidates: &'a [Vec<Term>]) -> Self {
        Self { candidates, stages: 0, bases: None }
    }

    /// Also takes columns that only sometimes fall; what is left of each call is where they do not.
    pub fn with_stages(self) -> Self {
        Self { stages: MOST_STAGES, ..self }
    }

    /// Also takes weighted sums of each member's bases.
    pub fn with_weights(self, bases: &'a [Vec<Term>]) -> Self {
        Self { bases: Some(bases), ..self }
    }

    /// A tuple for each node, or the calls that were left.
    pub fn run(mut self, problem: &mut Problem, graph: &Graph) -> Result<Vec<Vec<Term>>, Vec<usize>> {
        problem.expect(self.candidates);
        let mut tuples = vec![Vec::new(); graph.members.len()];
        let mut pending = vec![((0..graph.members.len()).collect::<Vec<_>>(), graph.edges.clone())];
        while let Some((nodes, mut edges)) = pending.pop() {
            if edges.is_empty() {
                continue;
            }
            let mut parts = components(graph.members.len(), edges.iter().map(|edge| (edge.from, edge.to)));
            parts.retain(|part| nodes.contains(&part[0]));
            if parts.len() > 1 {
                for (rank, part) in parts.into_iter().enumerate() {
                    part.iter().for_each(|&node| tuples[node].push(Term::int(rank)));
                    let inner = edges.iter().filter(|edge| part.contains(&edge.from) && part.contains(&edge.to));
                    let inner = inner.cloned().collect();
                    pending.push((part, inner));
                }
                continue;
            }
            if let Some(column) = self.advance(problem, graph, &mut edges)? {
                nodes.iter().for_each(|&node| tuples[node].push(column[node].clone()));
            }
            pending.push((nodes, edges));
        }
        Ok(tuples)
    }

    /// Drops or narrows some edges of a strongly connected part, and gives the column that it took for that.
    fn advance(
        &mut self,
        problem: &mut Problem,
        graph: &Graph,
        edges: &mut Vec<Edge>,
    ) -> Result<Option<Vec<Term>>, Vec<usize>> {
        let mut column = find_column(problem, graph, edges, self.candidates, Falls::Everywhere)
            .or_else(|| find_column(problem, graph, edges, self.candidates, Falls::Somewhere));
        if column.is_none() {
            let count = edges.len();
            edges.retain(|edge| !edge.is_dead(problem));
            if edges.len() < count {
                return Ok(None);
            }
            column = self.bases.and_then(|bases| weights::find(problem, graph, edges, bases));
        }
        if let Some(column) = column {
            edges.retain(|edge| !edge.falls(problem, &column));
            return Ok(Some(column));
        }
        if self.stages > 0
            && let Some(column) = find_column(problem, graph, edges, self.candidates, Falls::Sometimes)
        {
            self.stages -= 1;
            for edge in edges {
                let (before, after) = edge.step(problem, &column);
                edge.given = Term::and([edge.given.clone(), Term::negation(checker::falls(&before, &after))]);
            }
            return Ok(Some(column));
        }
        Err(edges.iter().map(|edge| edge.call).collect())
    }
}

/// One of its member's candidates for each node that the edges touch, such that none of the edges rises.
pub fn find_column(
    problem: &mut Problem,
    graph: &Graph,
    edges: &[Edge],
    candidates: &[Vec<Term>],
    goal: Falls,
) -> Option<Vec<Term>> {
    // Each node follows one that it shares an edge with, so that a bad choice fails at once.
    let mut order: Vec<usize> = Vec::new();
    loop {
        let is_new = |node: &usize| !order.contains(node);
        let ends = || edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]);
        let neighbour = ends().find(|(old, new)| !is_new(old) && is_new(new)).map(|(_, new)| new);
        let Some(next) = neighbour.or_else(|| ends().map(|(node, _)| node).find(is_new)) else { break };
        order.push(next);
    }
    let column = vec![Term::int(0); graph.members.len()];
    let mut choice = Choice { graph, edges, candidates, goal, order: &order, column, steps: 0 };
    choice.extend(problem, 0).then_some(choice.column)
}

struct Choice<'a> {
    graph: &'a Graph,
    edges: &'a [Edge],
    candidates: &'a [Vec<Term>],
    goal: Falls,
    order: &'a [usize],
    column: Vec<Term>,
    steps: usize,
}

impl Choice<'_> {
    fn extend(&mut self, problem: &mut Problem, chosen: usize) -> bool {
        let Some(&node) = self.order.get(chosen) else { return self.meets_goal(problem) };
        let is_chosen = |other: usize| self.order[..=chosen].contains(&other);
        let is_closed =
            |edge: &&Edge| (edge.from == node && is_chosen(edge.to)) || (edge.to == node && is_chosen(edge.from));
        let closed: Vec<&Edge> = self.edges.iter().filter(is_closed).collect();
        for candidate in &self.candidates[self.graph.members[node]] {
            self.steps += 1;
            if self.steps > MOST_STEPS {
                return false;
            }
            self.column[node] = candidate.clone();
            let fits = closed.iter().all(|edge| match self.goal {
                Falls::Everywhere => edge.falls(problem, &self.column),
                Falls::Somewhere | Falls::Sometimes => edge.never_rises(problem, &self.column),
            });
            if fits && self.extend(problem, chosen + 1) {
                return true;
            }
        }
        false
    }

    fn meets_goal(&self, problem: &mut Problem) -> bool {
        match self.goal {
            Falls::Everywhere => true,
            Falls::Somewhere => self.edges.iter().any(|edge| edge.falls(problem, &self.column)),
            Falls::Sometimes => self.edges.iter().any(|edge| {
                let (before, after) = edge.step(problem, &self.column);
                !edge.ensures(problem, Term::negation(checker::falls(&before, &after)))
            }),
        }
    }
}
