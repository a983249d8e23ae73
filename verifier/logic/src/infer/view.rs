//! One choice of the unknowns to eliminate, and what follows from it.

use super::expand::Expansions;
use super::plan::{Method, Plan, plan};
use super::problem::Problem;
use crate::digest::Digest;
use crate::outline::Outline;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub(super) struct View {
    pub plans: Vec<Plan>,
    pub expansions: Expansions,
    pub digest: Digest,
    /// For each cut unknown, how many tiers of qualifiers it has been solved with.
    pub tried: Vec<usize>,
    /// What [`Self::closure_of_place`] has found.
    closures: FxHashMap<usize, Vec<usize>>,
    reads: FxHashMap<usize, Vec<usize>>,
}

impl View {
    /// An unknown is cut if its exact solution would be larger than the budget.
    pub fn new(outline: &Outline, problem: &Problem, budget: usize) -> Self {
        let plans = plan(outline, problem, budget);
        let digest = Digest::of(plans.iter().map(|plan| plan.method).collect::<Vec<Method>>());
        let (expansions, closures, reads) = Default::default();
        Self { tried: vec![0; plans.len()], plans, expansions, digest, closures, reads }
    }

    /// The cut unknowns that a place depends on, in order.
    pub fn closure_of_place(&mut self, problem: &Problem, place: usize) -> Vec<usize> {
        if !self.closures.contains_key(&place) {
            let closure = self.closure(problem, self.cuts_at(problem, [place]));
            self.closures.insert(place, closure);
        }
        self.closures[&place].clone()
    }

    /// The cut unknowns that an unknown depends on, with itself if it is cut.
    pub fn closure_of_unknown(&mut self, problem: &Problem, unknown: usize) -> Vec<usize> {
        let first = if self.plans[unknown].is_cut() { vec![unknown] } else { self.cuts_at_heads(problem, unknown) };
        self.closure(problem, first)
    }

    /// The cut unknowns that the heads of a member of a closure assume.
    pub fn reads(&self, unknown: usize) -> &[usize] {
        &self.reads[&unknown]
    }

    fn closure(&mut self, problem: &Problem, mut pending: Vec<usize>) -> Vec<usize> {
        let mut found = BTreeSet::new();
        while let Some(unknown) = pending.pop() {
            if found.insert(unknown) {
                if !self.reads.contains_key(&unknown) {
                    self.reads.insert(unknown, self.cuts_at_heads(problem, unknown));
                }
                pending.extend(self.reads(unknown));
            }
        }
        found.into_iter().collect()
    }

    fn cuts_at_heads(&self, problem: &Problem, unknown: usize) -> Vec<usize> {
        self.cuts_at(problem, problem.unknowns[unknown].heads.iter().map(|head| head.place))
    }

    fn cuts_at(&self, problem: &Problem, places: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut visited = FxHashSet::default();
        let mut pending = Vec::new();
        for place in places {
            pending.extend(problem.path(place).take_while(|place| visited.insert(*place)));
        }
        let (mut seen, mut cuts) = (FxHashSet::default(), Vec::new());
        while let Some(place) = pending.pop() {
            for unknown in problem.places[place].unknowns.iter().filter(|unknown| seen.insert(**unknown)) {
                if self.plans[*unknown].is_cut() {
                    cuts.push(*unknown);
                } else {
                    pending.extend(self.plans[*unknown].places().filter(|place| visited.insert(*place)));
                }
            }
        }
        cuts
    }
}
