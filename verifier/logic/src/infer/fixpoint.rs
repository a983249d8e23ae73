//! Solves cut unknowns: each becomes the strongest conjunction of its candidates that its heads imply (Houdini).
//!
//! Between calls every solution satisfies all heads of its unknown. Widening only strengthens solutions, and
//! unknowns are assumed only positively, so whatever was proved before stays proved.

use super::plan::in_dependency_order;
use super::qualify::{Candidate, Choices, relevant_qualifiers};
use super::{Inference, Tools};
use crate::digest::{Digest, Writer};
use crate::formula::Id;
use crate::outline::Outline;
use crate::smt::Hypothesis;
use crate::{Answer, Stop, Term};
use rustc_hash::FxHashSet;

/// The progress of one cut unknown.
pub(super) struct Inferred<'a> {
    choices: Choices<'a>,
    /// The cut unknowns that its heads assume.
    reads: Vec<usize>,
    candidates: Vec<Candidate>,
    status: Vec<Status>,
    /// For each tier tried, whether it brought new candidates.
    fruitful: Vec<bool>,
    /// Z3 gave up on a candidate, which was dropped.
    incomplete: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Refuted,
    Open,
    Proved,
}

/// The scout goes first, so that Z3 usually has one question for each head.
#[derive(Clone, Copy)]
enum Judge {
    Scout,
    Z3,
}

impl Inferred<'_> {
    pub fn candidates(&self) -> usize {
        self.candidates.len()
    }

    pub fn term(&self, outline: &Outline) -> Term {
        Term::and(self.standing().map(|candidate| self.choices.term(outline, candidate)))
    }

    fn standing(&self) -> impl Iterator<Item = &Candidate> {
        let all = self.candidates.iter().zip(&self.status);
        all.filter(|(_, status)| **status != Status::Refuted).map(|(candidate, _)| candidate)
    }
}

impl<'a> Inference<'a> {
    /// Solves the cut unknowns that a place depends on with the next useful one of the first `tiers` tiers.
    /// Says whether there was one that changed a solution.
    pub(super) fn widen(&mut self, tools: &mut Tools<'a, '_>, place: usize, tiers: usize) -> Result<bool, Stop> {
        let cuts = self.cuts_above(place);
        self.widen_from(tools, cuts, tiers)
    }

    pub(super) fn widen_from(
        &mut self,
        tools: &mut Tools<'a, '_>,
        cuts: Vec<usize>,
        tiers: usize,
    ) -> Result<bool, Stop> {
        if cuts.is_empty() {
            return Ok(false);
        }
        let closure = self.closure(tools.outline, cuts);
        let tried = |this: &Self, unknown: usize| this.inferred[&unknown].fruitful.len();
        let first = closure.iter().map(|unknown| tried(self, *unknown)).min().unwrap_or(0);
        for tier in first..tiers.min(tools.outline.tiers) {
            let behind: Vec<usize> = closure.iter().copied().filter(|unknown| tried(self, *unknown) == tier).collect();
            self.add_candidates(tools.outline, &behind, tier);
            if !closure.iter().any(|unknown| self.inferred[unknown].fruitful[tier]) {
                continue;
            }
            let before = self.solutions.clone();
            for cycle in in_dependency_order(&behind, |unknown| &self.inferred[&unknown].reads) {
                self.settle(tools, cycle)?;
            }
            if self.solutions != before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a solution that the place depends on may be weaker than it could be.
    pub(super) fn lost_candidates(&mut self, place: usize) -> bool {
        if !self.inferred.values().any(|inferred| inferred.incomplete) {
            return false;
        }
        let mut pending = self.cuts_above(place);
        let mut seen = FxHashSet::default();
        while let Some(unknown) = pending.pop() {
            match self.inferred.get(&unknown) {
                Some(inferred) if inferred.incomplete => return true,
                Some(inferred) if seen.insert(unknown) => pending.extend(&inferred.reads),
                _ => {}
            }
        }
        false
    }

    pub(super) fn qualifiers_of_tier(&mut self, outline: &Outline, tier: usize) -> Vec<usize> {
        let all = self.qualifiers.get_or_insert_with(|| relevant_qualifiers(outline, &self.problem, self.component));
        all.iter().copied().filter(|index| usize::from(outline.system.qualifiers[*index].tier) == tier).collect()
    }

    /// The cut unknowns that the heads of an unknown assume.
    pub(super) fn reads(&self, unknown: usize) -> Vec<usize> {
        self.cuts_at(self.problem.unknowns[unknown].heads.iter().map(|head| head.place))
    }

    fn cuts_above(&mut self, place: usize) -> Vec<usize> {
        if !self.cuts_above.contains_key(&place) {
            self.cuts_above.insert(place, self.cuts_at([place].into_iter()));
        }
        self.cuts_above[&place].clone()
    }

    fn cuts_at(&self, places: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut visited = FxHashSet::default();
        let mut pending = Vec::new();
        for place in places {
            pending.extend(self.problem.path(place).take_while(|place| visited.insert(*place)));
        }
        let (mut seen, mut cuts) = (FxHashSet::default(), Vec::new());
        while let Some(place) = pending.pop() {
            for unknown in self.problem.places[place].unknowns.iter().filter(|unknown| seen.insert(**unknown)) {
                if self.plans[*unknown].is_cut() {
                    cuts.push(*unknown);
                } else {
                    pending.extend(self.plans[*unknown].places().filter(|place| visited.insert(*place)));
                }
            }
        }
        cuts
    }

    /// These cut unknowns and all that they depend on, in order.
    fn closure(&mut self, outline: &Outline<'a>, mut pending: Vec<usize>) -> Vec<usize> {
        let mut found = std::collections::BTreeSet::new();
        while let Some(unknown) = pending.pop() {
            if !found.insert(unknown) {
                continue;
            }
            if !self.inferred.contains_key(&unknown) {
                let id = self.problem.unknowns[unknown].id;
                let inferred = Inferred {
                    choices: Choices::new(outline, &mut self.problem, id),
                    reads: self.reads(unknown),
                    candidates: vec![Candidate::FALSE],
                    status: vec![Status::Refuted],
                    fruitful: Vec::new(),
                    incomplete: false,
                };
                self.inferred.insert(unknown, inferred);
            }
            pending.extend(&self.inferred[&unknown].reads);
        }
        found.into_iter().collect()
    }

    fn add_candidates(&mut self, outline: &Outline, unknowns: &[usize], tier: usize) {
        let qualifiers = self.qualifiers_of_tier(outline, tier);
        for unknown in unknowns {
            let Some(inferred) = self.inferred.get_mut(unknown) else { continue };
            let before = inferred.candidates.len();
            let qualifiers = qualifiers.iter().copied();
            inferred.choices.instantiate(outline, &mut self.problem, qualifiers, &mut inferred.candidates);
            inferred.status.resize(inferred.candidates.len(), Status::Refuted);
            inferred.fruitful.push(tier == 0 || inferred.candidates.len() > before);
        }
    }

    /// Solves unknowns that depend on each other, and otherwise only on solved ones.
    fn settle(&mut self, tools: &mut Tools, mut cycle: Vec<usize>) -> Result<(), Stop> {
        cycle.sort_unstable();
        let key = self.question(&cycle);
        let total: usize = cycle.iter().map(|unknown| self.inferred[unknown].candidates.len()).sum();
        let cached = tools.cache.get(key).filter(|kept| kept.len() == total);
        // Earlier refutations may have rested on weaker hypotheses.
        self.update(&cycle, |status| if status == Status::Proved { status } else { Status::Open });
        let kept = match cached {
            Some(kept) => kept,
            None => {
                self.weaken(tools, &cycle, Judge::Scout)?;
                self.weaken(tools, &cycle, Judge::Z3)?;
                let all = cycle.iter().flat_map(|unknown| &self.inferred[unknown].status);
                let kept: Vec<bool> = all.map(|status| *status != Status::Refuted).collect();
                if !cycle.iter().any(|unknown| self.inferred[unknown].incomplete) {
                    tools.cache.put(key, kept.clone());
                }
                kept
            }
        };
        self.state = Digest::of((key, &kept));
        let mut kept = kept.into_iter();
        self.update(&cycle, |_| if kept.next() == Some(true) { Status::Proved } else { Status::Refuted });
        Ok(())
    }

    fn question(&self, cycle: &[usize]) -> Digest {
        let mut writer = Writer::default();
        writer.add((self.state, cycle));
        for inferred in cycle.iter().map(|unknown| &self.inferred[unknown]) {
            writer.add(inferred.candidates.len());
            inferred
                .candidates
                .iter()
                .for_each(|candidate| writer.add(self.problem.formulas.digest(candidate.formula)));
        }
        writer.digest()
    }

    fn update(&mut self, unknowns: &[usize], mut change: impl FnMut(Status) -> Status) {
        for unknown in unknowns {
            let Some(inferred) = self.inferred.get_mut(unknown) else { continue };
            inferred.status.iter_mut().for_each(|status| *status = change(*status));
            let standing: Vec<Id> = inferred.standing().map(|candidate| candidate.formula).collect();
            self.solutions[*unknown] = self.problem.formulas.and(&standing);
        }
        self.expansions.solutions_changed();
    }

    /// Refutes open candidates until every head holds. A head is visited again when its hypotheses have changed.
    fn weaken(&mut self, tools: &mut Tools, cycle: &[usize], judge: Judge) -> Result<(), Stop> {
        let heads_of = |unknown: usize| {
            let heads = self.problem.unknowns[unknown].heads.iter().enumerate();
            heads.map(move |(index, head)| (head.place, unknown, index))
        };
        let mut heads: Vec<(usize, usize, usize)> = cycle.iter().flat_map(|unknown| heads_of(*unknown)).collect();
        heads.sort_unstable();
        let mut visited: Vec<Option<Vec<Hypothesis>>> = vec![None; heads.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (&(place, unknown, index), visited) in heads.iter().zip(&mut visited) {
                if !self.inferred[&unknown].status.contains(&Status::Open) {
                    continue;
                }
                let context = self.context(place);
                let vacuous = context.iter().any(|hypothesis| hypothesis.formula == Id::FALSE);
                if !vacuous && visited.as_ref() != Some(&context) {
                    tools.prover.enter(&self.problem.formulas, &context);
                    changed |= self.visit(tools, unknown, index, judge)?;
                    *visited = Some(context);
                }
            }
        }
        Ok(())
    }

    /// Refutes the open candidates that the prover's hypotheses do not imply of a head. Says whether there were any.
    fn visit(&mut self, tools: &mut Tools, unknown: usize, head: usize, judge: Judge) -> Result<bool, Stop> {
        let inferred = &self.inferred[&unknown];
        let open = inferred.candidates.iter().zip(&inferred.status).filter(|(_, status)| **status == Status::Open);
        let open: Vec<Id> = open.map(|(candidate, _)| candidate.formula).collect();
        let arguments = self.problem.unknowns[unknown].heads[head].arguments.clone();
        let goals = self.expander().instances(unknown, &arguments, open.into_iter());
        let answers = match judge {
            Judge::Scout => {
                let refuted = tools.prover.screen(&mut self.problem.formulas, &goals)?;
                refuted.into_iter().map(|refuted| if refuted { Answer::Invalid } else { Answer::Valid }).collect()
            }
            Judge::Z3 => tools.prover.sift(&mut self.problem.formulas, &goals)?,
        };
        if answers.iter().all(|answer| *answer == Answer::Valid) {
            return Ok(false);
        }
        if let Some(inferred) = self.inferred.get_mut(&unknown) {
            inferred.incomplete |= answers.contains(&Answer::Unknown);
        }
        let mut answers = answers.into_iter();
        self.update(&[unknown], |status| match status {
            Status::Open if answers.next() != Some(Answer::Valid) => Status::Refuted,
            _ => status,
        });
        Ok(true)
    }
}
