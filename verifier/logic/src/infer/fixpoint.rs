//! Solves cut unknowns: each becomes the strongest conjunction of its candidates that its heads imply (Houdini).
//!
//! Between calls every solution satisfies all heads of its unknown. Widening only strengthens solutions, and
//! unknowns are assumed only positively, so whatever was proved before stays proved.

use super::conjunction::Conjunction;
use super::expand::Expander;
use super::plan::in_dependency_order;
use super::qualify::relevant_qualifiers;
use super::{Detail, Inference, Tools};
use crate::Stop;
use crate::digest::{Digest, Writer};
use crate::formula::Id;
use crate::outline::Outline;
use crate::smt::Hypothesis;

/// The most subformulas, summed over the hypotheses of a cycle's heads, under which the fine view tries the higher
/// tiers. Their many candidates are copied with each exact solution, which can take minutes.
const AFFORDABLE: usize = 20_000;

/// The progress of one cut unknown. What is proved of it in one view holds in the other.
pub(super) struct Inferred<'a> {
    pub conjunction: Conjunction<'a>,
    /// For each tier added, whether it brought new candidates.
    fruitful: Vec<bool>,
}

/// The scout goes first, so that Z3 usually has one question for each head.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Judge {
    Scout,
    Z3,
}

impl<'a> Inference<'a> {
    /// Solves the cut unknowns that a place depends on with the next useful one of the first `tiers` tiers.
    /// Says whether there was one that changed a solution.
    pub(super) fn widen(&mut self, tools: &mut Tools<'a, '_>, place: usize, tiers: usize) -> Result<bool, Stop> {
        let closure = self.closure(place);
        self.widen_closure(tools, &closure, tiers)
    }

    pub(super) fn widen_closure(
        &mut self,
        tools: &mut Tools<'a, '_>,
        closure: &[usize],
        tiers: usize,
    ) -> Result<bool, Stop> {
        let Some(first) = closure.iter().map(|unknown| self.view().tried[*unknown]).min() else { return Ok(false) };
        for tier in first..tiers.min(tools.outline.tiers) {
            let behind: Vec<usize> =
                closure.iter().copied().filter(|unknown| self.view().tried[*unknown] == tier).collect();
            self.add_candidates(tools.outline, &behind, tier);
            if !closure.iter().any(|unknown| self.inferred[unknown].fruitful[tier]) {
                continue;
            }
            let before = self.solutions.clone();
            for cycle in in_dependency_order(&behind, |unknown| self.view().reads(unknown)) {
                if self.is_affordable(&cycle) {
                    self.settle(tools, cycle)?;
                }
            }
            if self.solutions != before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a solution that the place depends on may be weaker than it could be.
    pub(super) fn lost_candidates(&mut self, place: usize) -> bool {
        let closure = self.closure(place);
        closure.iter().filter_map(|unknown| self.inferred.get(unknown)).any(|it| it.conjunction.is_incomplete)
    }

    pub(super) fn qualifiers_of_tier(&mut self, outline: &Outline, tier: usize) -> Vec<usize> {
        let all = self.qualifiers.get_or_insert_with(|| relevant_qualifiers(outline, &self.problem, self.component));
        all.iter().copied().filter(|index| usize::from(outline.system.qualifiers[*index].tier) == tier).collect()
    }

    fn add_candidates(&mut self, outline: &Outline<'a>, unknowns: &[usize], tier: usize) {
        let qualifiers = self.qualifiers_of_tier(outline, tier);
        for &unknown in unknowns {
            self.views[self.detail as usize].tried[unknown] += 1;
            let inferred = self.inferred.entry(unknown).or_insert_with(|| Inferred {
                conjunction: Conjunction::new(outline, &mut self.problem, unknown),
                fruitful: Vec::new(),
            });
            if inferred.fruitful.len() == tier {
                let is_fruitful = inferred.conjunction.add(outline, &mut self.problem, &qualifiers);
                inferred.fruitful.push(tier == 0 || is_fruitful);
            }
        }
    }

    fn is_affordable(&mut self, cycle: &[usize]) -> bool {
        self.detail == Detail::Coarse
            || cycle.iter().all(|unknown| self.inferred[unknown].fruitful.len() == 1)
            || self.is_within(AFFORDABLE, self.heads(cycle).into_iter().map(|(place, ..)| place))
    }

    /// The place, the unknown and the number of each head, in the order of the places.
    fn heads(&self, cycle: &[usize]) -> Vec<(usize, usize, usize)> {
        let heads_of = |unknown: usize| {
            let heads = self.problem.unknowns[unknown].heads.iter().enumerate();
            heads.map(move |(index, head)| (head.place, unknown, index))
        };
        let mut heads: Vec<_> = cycle.iter().flat_map(|unknown| heads_of(*unknown)).collect();
        heads.sort_unstable();
        heads
    }

    /// Solves unknowns that depend on each other, and otherwise only on solved ones.
    fn settle(&mut self, tools: &mut Tools, mut cycle: Vec<usize>) -> Result<(), Stop> {
        cycle.sort_unstable();
        let bits = |this: &Self| cycle.iter().flat_map(|unknown| this.inferred[unknown].conjunction.bits()).collect();
        let (key, before): (Digest, Vec<bool>) = (self.question(&cycle), bits(self));
        let kept = match tools.cache.get(key).filter(|kept| kept.len() == before.len()) {
            Some(kept) => kept,
            None => {
                self.update(&cycle, Conjunction::reopen);
                self.weaken(tools, &cycle, Judge::Scout)?;
                self.weaken(tools, &cycle, Judge::Z3)?;
                let kept: Vec<bool> = bits(self);
                if !cycle.iter().any(|unknown| self.inferred[unknown].conjunction.is_incomplete) {
                    tools.cache.put(key, kept.clone());
                }
                kept
            }
        };
        self.state = Digest::of((key, &kept));
        let mut kept = kept.into_iter();
        self.update(&cycle, |conjunction| conjunction.close(&mut kept));
        Ok(())
    }

    fn question(&self, cycle: &[usize]) -> Digest {
        let mut writer = Writer::default();
        writer.add((self.state, self.view().digest, cycle));
        for candidates in cycle.iter().map(|unknown| self.inferred[unknown].conjunction.candidates()) {
            writer.add(candidates.len());
            candidates.for_each(|candidate| writer.add(self.problem.formulas.digest(candidate)));
        }
        writer.digest()
    }

    fn update(&mut self, unknowns: &[usize], mut change: impl FnMut(&mut Conjunction<'a>)) {
        for unknown in unknowns {
            let Some(Inferred { conjunction, .. }) = self.inferred.get_mut(unknown) else { continue };
            change(conjunction);
            self.solutions[*unknown] = conjunction.formula(&mut self.problem.formulas);
        }
        self.views.iter_mut().for_each(|view| view.expansions.solutions_changed());
    }

    /// Refutes open candidates until every head holds. A head is visited again when its hypotheses have changed,
    /// and by Z3 also when the basis has.
    fn weaken(&mut self, tools: &mut Tools, cycle: &[usize], judge: Judge) -> Result<(), Stop> {
        let heads = self.heads(cycle);
        let mut visited: Vec<Option<(Vec<Hypothesis>, Option<Id>)>> = vec![None; heads.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (&(place, unknown, index), visited) in heads.iter().zip(&mut visited) {
                if !self.inferred[&unknown].conjunction.is_open() {
                    continue;
                }
                let visit = (self.context(place), (judge == Judge::Z3).then_some(self.solutions[unknown]));
                let vacuous = visit.0.iter().any(|hypothesis| hypothesis.formula == Id::FALSE);
                if !vacuous && visited.as_ref() != Some(&visit) {
                    tools.prover.enter(&self.problem.formulas, &visit.0);
                    changed |= self.visit(tools, unknown, index, judge)?;
                    *visited = Some(visit);
                }
            }
        }
        Ok(())
    }

    /// Refutes the open candidates that the prover's hypotheses do not imply of a head. Says whether there were any.
    fn visit(&mut self, tools: &mut Tools, unknown: usize, head: usize, judge: Judge) -> Result<bool, Stop> {
        let Self { problem, views, detail, solutions, inferred, .. } = self;
        let Some(Inferred { conjunction, .. }) = inferred.get_mut(&unknown) else { return Ok(false) };
        let arguments = problem.unknowns[unknown].heads[head].arguments.clone();
        let expander = &mut Expander::new(problem, &mut views[*detail as usize], solutions);
        let is_weakened = match judge {
            Judge::Scout => conjunction.screen(expander, tools.prover, &arguments)?,
            Judge::Z3 => conjunction.sift(expander, tools.prover, &arguments)?,
        };
        if is_weakened {
            self.update(&[unknown], |_| {});
        }
        Ok(is_weakened)
    }
}
