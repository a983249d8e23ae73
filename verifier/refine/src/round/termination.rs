//! The verdict on each recursive group, and the status of each recursive binder.

use super::{Placed, Round};
use crate::binders::{self, Written, name_of};
use crate::generate::RecursiveGroup;
use crate::show::show;
use crate::{Fault, Outcome, RecursiveBinder, Status, Trust};
use ebb_haskell::Era;
use ebb_haskell::core::Owner;
use ebb_termination::{Binder, Group, LoopKind, Member, Proof, Refusal, Settings, Size, SizeKind};
use rustc_hash::{FxHashMap, FxHashSet};

pub enum Verdict {
    Proved(Proof),
    /// Not proved, and marked `lazy`.
    Serious,
    /// Not proved, and not asked for in the dialect.
    Waived,
    /// A member's definition is not checked.
    Unchecked,
    Refused(Refusal),
}

impl Round<'_, '_> {
    fn is_lazy(&self, binders: &[Binder]) -> bool {
        binders.iter().any(|&binder| self.specs.attached(binder).lazy.is_some())
    }

    pub(super) fn judge(&mut self, recorded: &RecursiveGroup) -> Verdict {
        let Some(members) = recorded.members.iter().cloned().collect() else { return Verdict::Unchecked };
        let mut group = Group { members, calls: recorded.calls.clone() };
        let is_marked = self.is_lazy(&recorded.within) || self.is_lazy(&recorded.binders);
        let refusal = match self.prove(&group, !is_marked) {
            Ok(proof) => return Verdict::Proved(proof),
            Err(refusal) => refusal,
        };
        if is_marked {
            return self.judge_unmarked(recorded, group);
        }
        if self.specs.settings.era != Era::Of2013 {
            return Verdict::Refused(refusal);
        }
        // `Decrease` counted the parameters of GHC's own form of the function, which ebb can only guess.
        if recorded.binders.iter().any(|&binder| self.specs.attached(binder).positions.is_some()) {
            group.members.iter_mut().for_each(|member| member.hint = None);
            return self.prove(&group, true).map_or(Verdict::Refused(refusal), Verdict::Proved);
        }
        // In 2013 termination was not checked in instances, nor of a binder that had no parameter with a size.
        let is_size = |size: &Size| matches!(size.kind, SizeKind::Value | SizeKind::Bounded | SizeKind::Declared);
        let is_unsized = |member: &Member| {
            member.hint.is_none() && !member.parameters.iter().flat_map(|each| &each.sizes).any(is_size)
        };
        let is_method =
            |binder: &Binder| matches!(binder, Binder::Top(Owner::InstanceMethod(..) | Owner::DefaultMethod(_)));
        if group.members.iter().any(is_unsized) || recorded.binders.iter().any(is_method) {
            Verdict::Waived
        } else {
            Verdict::Refused(refusal)
        }
    }

    /// A mark excuses only the loops that pass through the binder which has it.
    fn judge_unmarked(&mut self, recorded: &RecursiveGroup, mut group: Group) -> Verdict {
        let is_unmarked = |&call: &usize| {
            !self.is_lazy(&recorded.places[call]) && !self.is_lazy(&[recorded.binders[recorded.calls[call].callee]])
        };
        let kept: Vec<usize> = (0..recorded.calls.len()).filter(is_unmarked).collect();
        if kept.is_empty() || self.specs.settings.trust_lazy {
            return Verdict::Serious;
        }
        group.calls = kept.iter().map(|&call| recorded.calls[call].clone()).collect();
        match self.prove(&group, true) {
            Ok(_) => Verdict::Serious,
            Err(refusal) => {
                Verdict::Refused(Refusal { calls: refusal.calls.iter().map(|&call| kept[call]).collect(), ..refusal })
            }
        }
    }

    fn prove(&mut self, group: &Group, explain: bool) -> Result<Proof, Refusal> {
        let (ours, system) = (self.specs.settings, &self.specs.theory.system);
        let settings = Settings {
            strategy: &ours.strategy,
            ignore_hints: ours.ignore_hints,
            report_needless: ours.strategy == "auto",
            explain,
            show: &|term| show(system, term),
        };
        ebb_termination::prove(group, system, &mut self.solver, &settings)
    }

    fn judged(&self) -> impl Iterator<Item = (&RecursiveGroup, &Verdict)> {
        self.constraints.groups.iter().zip(&self.verdicts)
    }

    pub(super) fn failed_terminations(&self) -> Vec<Placed> {
        let (mut errors, mut seen) = (Vec::new(), FxHashSet::default());
        for (group, verdict) in self.judged() {
            let Verdict::Refused(refusal) = verdict else { continue };
            let first = refusal.calls.first().copied().unwrap_or_default();
            let span = group.calls.get(first).map(|call| call.span).unwrap_or_default();
            let within = group.places.get(first).map_or(&group.binders[..], |within| within);
            let fault = if refusal.undecided { Fault::Solver } else { Fault::Termination };
            if seen.insert(span) {
                errors.push(self.error(fault, span, within, refusal.message.clone()));
            }
        }
        errors
    }

    /// The serious values that are given to a parameter on whose size a proof leans.
    pub(super) fn endless_arguments(&mut self) -> Vec<Placed> {
        let unproved = self.judged().filter(|(_, verdict)| matches!(verdict, Verdict::Serious | Verdict::Waived));
        let serious = unproved.flat_map(|(group, _)| group.binders.iter().copied()).collect();
        let errors = crate::leaning::errors(self.specs, self.analysis, self.constraints, &serious, &mut self.solver);
        errors.into_iter().map(|(finding, within)| Placed { finding, within }).collect()
    }

    /// The loops that have no metric to try. Those that `--trust-lazy` lets through go on the trusted list.
    pub(super) fn unmarked_loops(&self, outcome: &mut Outcome) -> Vec<Placed> {
        let (settings, mut errors) = (self.specs.settings, Vec::new());
        let is_ignored = |within: &[Binder]| within.iter().any(|&binder| self.specs.attached(binder).ignored.is_some());
        for found in self.analysis.loops().iter().filter(|found| settings.termination && !is_ignored(&found.within)) {
            if settings.trust_lazy && (found.kind == LoopKind::Endless || self.is_lazy(&found.within)) {
                outcome.trusted.insert(Trust { kind: "lazy", span: Some(found.span), name: found.name.clone() });
            } else if !self.is_lazy(&found.within) {
                errors.push(self.error(Fault::Termination, found.span, &found.within, found.message.clone()));
            }
        }
        errors
    }

    /// A local group may have been met several times, and the worst verdict counts.
    fn statuses(&self) -> FxHashMap<Binder, Status> {
        let mut statuses = FxHashMap::default();
        for (group, verdict) in self.judged() {
            for (place, &binder) in group.binders.iter().enumerate() {
                let status = match verdict {
                    Verdict::Proved(_) if statuses.contains_key(&binder) => continue,
                    Verdict::Proved(proof) => {
                        let components: Vec<_> =
                            proof.metrics[place].iter().map(|term| show(&self.specs.theory.system, term)).collect();
                        Status::Proved { by: proof.by[place], metric: format!("[{}]", components.join(", ")) }
                    }
                    Verdict::Serious => Status::Serious,
                    Verdict::Waived | Verdict::Unchecked => Status::Unchecked,
                    Verdict::Refused(_) => Status::Unproved,
                };
                statuses.insert(binder, status);
            }
        }
        statuses
    }

    pub(super) fn report_recursive(&self, outcome: &mut Outcome) {
        let (mut statuses, mut notes) = (self.statuses(), FxHashMap::default());
        for (group, verdict) in self.judged() {
            if let Verdict::Proved(proof) = verdict {
                proof
                    .needless
                    .iter()
                    .for_each(|(place, note)| notes.entry(group.binders[*place]).or_insert_with(Vec::new).push(note));
            }
        }
        for Written { binder, path, span, .. } in binders::written(self.program) {
            if self.analysis.group(binder).is_none() {
                continue;
            }
            let (name, status) = (name_of(self.program, binder), statuses.remove(&binder));
            let mut own = notes.remove(&binder).unwrap_or_default();
            own.dedup();
            outcome
                .findings
                .extend(own.into_iter().map(|note| self.finding(Fault::Needless, span, &[binder], note.clone())));
            let mut trust = |kind, name| outcome.trusted.extend([Trust { kind, span: Some(span), name }]);
            match (&status, self.specs.attached(binder).lazy) {
                (Some(Status::Serious), _) if self.specs.settings.trust_lazy => trust("lazy", name.clone()),
                (Some(Status::Unchecked), _) => trust("unchecked", format!("the termination of {name}")),
                (Some(Status::Proved { .. }), Some(mark)) if !self.holds_a_loop(binder) => {
                    let note = format!("the `lazy` mark of `{name}` may go: it terminates");
                    outcome.findings.push(self.finding(Fault::Needless, mark, &[binder], note));
                }
                _ => {}
            }
            outcome.recursive.push(RecursiveBinder { name, path, span, status: status.unwrap_or(Status::Unchecked) });
        }
    }

    fn holds_a_loop(&self, binder: Binder) -> bool {
        self.analysis.loops().iter().any(|found| found.within.contains(&binder))
            || self
                .judged()
                .any(|(group, verdict)| group.within.contains(&binder) && !matches!(verdict, Verdict::Proved(_)))
    }
}
