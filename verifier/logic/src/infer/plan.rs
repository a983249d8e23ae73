//! Chooses the unknowns to eliminate, and for each the hypotheses that its exact solution must copy.

use super::problem::{Problem, Unknown};
use crate::formula::{Id, Op};
use crate::outline::Outline;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The copies of one unknown's own hypotheses, over all its uses, may be this many times the budget of one expansion.
const USES_PER_BUDGET: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    Eliminated,
    CycleCut,
    BudgetCut,
}

pub(crate) struct Plan {
    pub method: Method,
    /// The lowest place above all heads and uses.
    pub common: usize,
    /// The places beneath `common` on the way to a head, deepest first.
    pub private: Vec<usize>,
    /// The places from `common` up to the scope that say something of the heads.
    pub shared: Vec<usize>,
    /// Variables that one head alone passes, with their position, and so can be replaced by a use's argument.
    pub aliases: FxHashMap<Id, usize>,
}

impl Plan {
    pub fn is_cut(&self) -> bool {
        self.method != Method::Eliminated
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.private.iter().chain(&self.shared).copied()
    }
}

pub(crate) fn plan(outline: &Outline, problem: &Problem, budget: usize) -> Vec<Plan> {
    let mut mentions = FxHashMap::default();
    let mut plans: Vec<Plan> =
        problem.unknowns.iter().map(|unknown| slice(outline, problem, unknown, &mut mentions)).collect();
    let reads: Vec<Vec<usize>> = plans
        .iter()
        .map(|plan| plan.places().flat_map(|place| &problem.places[place].unknowns).copied().collect())
        .collect();
    cut_cycles(outline, problem, &reads, &mut plans);
    cut_oversized(outline, problem, &reads, &mut plans, budget);
    plans
}

/// The strongly connected components among `members`, each after those that it reads.
pub(crate) fn in_dependency_order<'a>(members: &[usize], reads: impl Fn(usize) -> &'a [usize]) -> Vec<Vec<usize>> {
    if members.len() == 1 {
        return vec![members.to_vec()];
    }
    let mut graph = DiGraph::<usize, ()>::with_capacity(members.len(), members.len());
    let nodes: FxHashMap<usize, NodeIndex> = members.iter().map(|member| (*member, graph.add_node(*member))).collect();
    for member in members {
        for read in reads(*member).iter().filter_map(|read| nodes.get(read)) {
            graph.add_edge(nodes[member], *read, ());
        }
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    components.into_iter().map(|component| component.into_iter().map(|node| graph[node]).collect()).collect()
}

/// The variables of a formula. On one path of the tree, a level names one variable.
#[derive(Default)]
struct Mentions {
    levels: Vec<u32>,
    /// An unknown in it may speak of any variable up to this level.
    implicit: u32,
}

impl Mentions {
    fn of(problem: &Problem, roots: impl IntoIterator<Item = Id>) -> Self {
        let mut mentions = Self::default();
        problem.formulas.visit(roots, |id| {
            match problem.formulas.op(id) {
                Op::Var { level, .. } => mentions.levels.push(level),
                Op::Unknown { level, .. } => mentions.implicit = mentions.implicit.max(level),
                _ => {}
            }
            true
        });
        mentions
    }
}

/// The variables beneath a scope that a solution speaks of so far.
struct Needed {
    scope: u32,
    levels: BTreeSet<u32>,
    implicit: u32,
}

impl Needed {
    fn add(&mut self, mentions: &Mentions) {
        self.levels.extend(mentions.levels.iter().filter(|level| **level > self.scope));
        self.implicit = self.implicit.max(mentions.implicit);
    }

    fn meets(&self, mentions: &Mentions) -> bool {
        let needs = |level: &u32| *level > self.scope && (*level <= self.implicit || self.levels.contains(level));
        mentions.levels.iter().any(needs)
            || mentions.implicit > self.scope
                && (self.implicit > self.scope || self.levels.first().is_some_and(|level| *level <= mentions.implicit))
    }
}

/// Every use already knows the hypotheses above `common`. So those that share no copied variable with the heads
/// are satisfiable there, and leaving them out loses nothing.
fn slice(outline: &Outline, problem: &Problem, unknown: &Unknown, known: &mut FxHashMap<usize, Mentions>) -> Plan {
    let parent = |place: usize| problem.places[place].parent;
    let heads = || unknown.heads.iter().map(|head| head.place);
    let occurrences = || heads().chain(unknown.uses.iter().map(|place| parent(*place)));
    // In preorder, what is above the first and the last is above them all.
    let first = occurrences().min().unwrap_or(unknown.scope);
    let common = problem.path(occurrences().max().unwrap_or(first)).find(|place| *place <= first).unwrap_or(0);

    let mut private = BTreeSet::new();
    for mut place in heads() {
        while place != common && private.insert(place) {
            place = parent(place);
        }
    }
    let mut pending: Vec<usize> = problem.path(common).take_while(|place| *place > unknown.scope).collect();
    let mut shared = Vec::new();
    if !pending.is_empty() {
        for place in private.iter().chain(&pending) {
            known.entry(*place).or_insert_with(|| Mentions::of(problem, [problem.places[*place].hypothesis]));
        }
        let mut needed = Needed { scope: unknown.level, levels: BTreeSet::new(), implicit: 0 };
        needed.add(&Mentions::of(problem, unknown.heads.iter().flat_map(|head| head.arguments.iter().copied())));
        private.iter().for_each(|place| needed.add(&known[place]));
        loop {
            let before = shared.len();
            pending.retain(|place| {
                let related = needed.meets(&known[place]);
                if related {
                    needed.add(&known[place]);
                    shared.push(*place);
                }
                !related
            });
            if shared.len() == before {
                break;
            }
        }
    }
    let private = private.into_iter().rev().collect();
    Plan { method: Method::Eliminated, common, private, shared, aliases: aliases(outline, problem, unknown) }
}

fn aliases(outline: &Outline, problem: &Problem, unknown: &Unknown) -> FxHashMap<Id, usize> {
    let mut aliases = FxHashMap::default();
    for (index, head) in unknown.heads.iter().enumerate() {
        let neighbours = [index.wrapping_sub(1), index + 1].map(|other| unknown.heads.get(other));
        for (position, argument) in head.arguments.iter().enumerate() {
            if let Some(binder) = problem.binders.get(argument)
                && problem.formulas.level(*argument) > unknown.level
                && !neighbours.iter().flatten().any(|other| outline.encloses(*binder, other.node))
            {
                aliases.entry(*argument).or_insert(position);
            }
        }
    }
    aliases
}

fn cut_cycles(outline: &Outline, problem: &Problem, reads: &[Vec<usize>], plans: &mut [Plan]) {
    for (unknown, plan) in plans.iter_mut().enumerate() {
        if reads[unknown].contains(&unknown) {
            plan.method = Method::CycleCut;
        }
    }
    let mut pending: Vec<Vec<usize>> = vec![(0..plans.len()).filter(|unknown| !plans[*unknown].is_cut()).collect()];
    while let Some(members) = pending.pop() {
        for mut cycle in in_dependency_order(&members, |unknown| &reads[unknown]) {
            if cycle.len() == 1 {
                continue;
            }
            let inside: FxHashSet<usize> = cycle.iter().copied().collect();
            let mut degrees: FxHashMap<usize, (usize, usize)> = FxHashMap::default();
            for reader in &cycle {
                for read in reads[*reader].iter().filter(|read| inside.contains(read)) {
                    degrees.entry(*reader).or_default().0 += 1;
                    degrees.entry(*read).or_default().1 += 1;
                }
            }
            cycle.sort_by_key(|unknown| {
                let declared = &outline.system.unknowns[problem.unknowns[*unknown].id.0 as usize];
                let (reading, read) = degrees[unknown];
                (!declared.parameters.is_empty(), declared.preferred_cut, reading * read, std::cmp::Reverse(*unknown))
            });
            if let Some(best) = cycle.pop() {
                plans[best].method = Method::CycleCut;
            }
            pending.push(cycle);
        }
    }
}

/// Estimates each expansion before it is built. All uses of an unknown without parameters are the same formula
/// where its scope is not copied, so such a use adds nothing to the size of the next in a chain.
fn cut_oversized(outline: &Outline, problem: &Problem, reads: &[Vec<usize>], plans: &mut [Plan], budget: usize) {
    let nullary = |unknown: &Unknown| outline.system.unknowns[unknown.id.0 as usize].parameters.is_empty();
    let acyclic: Vec<usize> = (0..plans.len()).filter(|unknown| !plans[*unknown].is_cut()).collect();
    let mut sizes = vec![0usize; plans.len()];
    for index in in_dependency_order(&acyclic, |unknown| &reads[unknown]).into_iter().flatten() {
        let unknown = &problem.unknowns[index];
        let hypotheses = plans[index].places().map(|place| problem.places[place].hypothesis);
        let own: usize = hypotheses.map(|hypothesis| problem.formulas.size(hypothesis) as usize).sum();
        let (mut copied, mut linked) = (0usize, 0);
        for read in &reads[index] {
            if nullary(&problem.unknowns[*read]) && problem.unknowns[*read].level <= unknown.level {
                linked = linked.max(sizes[*read]);
            } else {
                copied = copied.saturating_add(sizes[*read]);
            }
        }
        let repeats = if nullary(unknown) { 0 } else { unknown.uses.len().saturating_sub(1) };
        if copied > budget || own.saturating_mul(repeats) > budget.saturating_mul(USES_PER_BUDGET) {
            plans[index].method = Method::BudgetCut;
        } else {
            sizes[index] = own.saturating_add(copied).saturating_add(linked);
        }
    }
}
