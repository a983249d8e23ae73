//! The verdict on each recursive group, and the status of each recursive binder.

use super::{Placed, Round};
use crate::binders::{self, Written, name_of};
use crate::generate::RecursiveGroup;
use crate::show::show;
use crate::theory::Theory;
use crate::{Fault, Outcome, RecursiveBinder, Status, Trust};
use ebb_haskell::Era;
use ebb_haskell::core::Owner;
use ebb_logic::{NodeId, Term};
use ebb_termination::{Binder, Group, LoopKind, Member, Proof, Refusal, Settings, Size, SizeKind};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many calls of one group get an error.
const MOST_BLAMED: usize = 4;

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
        let mut group = Group { members, calls: recorded.calls.clone(), endless: recorded.endless.clone() };
        let is_marked = self.is_lazy(&recorded.within) || self.is_lazy(&recorded.binders);
        let refusal = match self.prove(&group, !is_marked) {
            Ok(proof) => return Verdict::Proved(proof),
            Err(refusal) => refusal,
        };
        if is_marked {
            return self.judge_unmarked(recorded, group);
        }
        if self.specs.settings.era != Era::Of2013 {
            return Verdict::Refused(self.at_root_cause(recorded, group, refusal));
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
    fn judge_unmarked(&mut self, recorded: &RecursiveGroup, group: Group) -> Verdict {
        let is_unmarked = |&call: &usize| {
            !self.is_lazy(&recorded.places[call]) && !self.is_lazy(&[recorded.binders[recorded.calls[call].callee]])
        };
        let kept: Vec<usize> = (0..recorded.calls.len()).filter(is_unmarked).collect();
        if kept.is_empty() || self.specs.settings.trust_lazy {
            return Verdict::Serious;
        }
        self.refusal_of(group, &kept).map_or(Verdict::Serious, Verdict::Refused)
    }

    /// Once a group has failed, its results lend no facts, so a call that is given one fails for no fault of its own.
    /// If the calls that follow no other are enough to fail, they get the blame.
    fn at_root_cause(&mut self, recorded: &RecursiveGroup, group: Group, refusal: Refusal) -> Refusal {
        let system = &self.specs.theory.system;
        let is_first = |&call: &usize| {
            let above = |&node: &NodeId| (node != NodeId::ROOT).then(|| system.node(node).parent);
            !std::iter::successors(above(&recorded.origins[call]), above)
                .any(|node| recorded.origins[..call].contains(&node))
        };
        let first: Vec<usize> = (0..recorded.calls.len()).filter(is_first).collect();
        let has_failed = recorded.binders.iter().any(|binder| self.plan.serious.contains(binder));
        if !has_failed || refusal.calls.iter().all(|call| first.contains(call)) {
            return refusal;
        }
        self.refusal_of(group, &first).filter(|it| !it.undecided).unwrap_or(refusal)
    }

    /// Why the group does not terminate even with these of its calls alone.
    fn refusal_of(&mut self, group: Group, kept: &[usize]) -> Option<Refusal> {
        let calls = kept.iter().map(|&call| group.calls[call].clone()).collect();
        let refusal = self.prove(&Group { calls, ..group }, true).err()?;
        Some(Refusal { calls: refusal.calls.iter().map(|&call| kept[call]).collect(), ..refusal })
    }

    fn prove(&mut self, group: &Group, explain: bool) -> Result<Proof, Refusal> {
        let (ours, system) = (self.specs.settings, &self.specs.theory.system);
        let settings = Settings {
            strategy: &ours.strategy,
            ignore_hints: ours.ignore_hints,
            report_needless: ours.strategy == "auto",
            explain,
            show: &|term| as_hint(&self.specs.theory, term),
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
            let fault = if refusal.undecided { Fault::Solver } else { Fault::Termination };
            for (place, &call) in refusal.calls.iter().enumerate().take(MOST_BLAMED) {
                let message = match place {
                    0 => refusal.message.clone(),
                    _ => {
                        let caller = name_of(self.program, group.binders[group.calls[call].caller]);
                        format!("`{caller}` may not terminate: the metric may not fall at this call either")
                    }
                };
                if seen.insert(group.calls[call].span) {
                    errors.push(self.error(fault, group.calls[call].span, &group.places[call], message));
                }
            }
            if refusal.calls.is_empty() {
                let span = group.calls.first().map(|call| call.span).unwrap_or_default();
                errors.push(self.error(fault, span, &group.binders, refusal.message.clone()));
            }
        }
        errors
    }

    fn serious_binders(&self) -> FxHashSet<Binder> {
        let unproved = self.judged().filter(|(_, verdict)| matches!(verdict, Verdict::Serious | Verdict::Waived));
        unproved.flat_map(|(group, _)| group.binders.iter().copied()).collect()
    }

    /// The serious values that are given to a parameter on whose size a proof leans.
    pub(super) fn endless_arguments(&mut self) -> Vec<Placed> {
        let serious = self.serious_binders();
        let errors = crate::leaning::errors(self.specs, self.analysis, self.constraints, &serious, &mut self.solver);
        errors.into_iter().map(|(finding, within)| Placed { finding, within }).collect()
    }

    /// The loops that have no metric to try. Those that `--trust-lazy` lets through go on the trusted list, with
    /// those that cannot be ruled out.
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
        let assumed = self.analysis.assumptions().iter().filter(|_| settings.termination);
        outcome.trusted.extend(assumed.map(|(span, what)| Trust {
            kind: "unchecked",
            span: *span,
            name: what.clone(),
        }));
        outcome.trusted.extend(crate::leaning::trusted(self.specs, self.analysis, &self.serious_binders()));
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
                            proof.metrics[place].iter().map(|term| as_hint(&self.specs.theory, term)).collect();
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
            let (status, is_recursive) = (statuses.remove(&binder), self.analysis.group(binder).is_some());
            let mark = self.specs.attached(binder).lazy;
            if !is_recursive && mark.is_none() {
                continue;
            }
            let name = name_of(self.program, binder);
            let is_proved =
                matches!(status, Some(Status::Proved { .. })) || !is_recursive && self.specs.settings.termination;
            if let Some(mark) = mark.filter(|_| is_proved && !self.needs_mark(binder)) {
                let why = if is_recursive { "it terminates" } else { "it has no loop of its own" };
                let note = format!("the `lazy` mark of `{name}` may go: {why}");
                outcome.findings.push(self.finding(Fault::Needless, mark, &[binder], note));
            }
            if !is_recursive {
                continue;
            }
            let mut own = notes.remove(&binder).unwrap_or_default();
            own.dedup();
            outcome
                .findings
                .extend(own.into_iter().map(|note| self.finding(Fault::Needless, span, &[binder], note.clone())));
            let mut trust = |kind, name| outcome.trusted.extend([Trust { kind, span: Some(span), name }]);
            match status {
                Some(Status::Serious) if self.specs.settings.trust_lazy => trust("lazy", name.clone()),
                Some(Status::Unchecked) => trust("unchecked", format!("the termination of {name}")),
                _ => {}
            }
            outcome.recursive.push(RecursiveBinder { name, path, span, status: status.unwrap_or(Status::Unchecked) });
        }
    }

    fn needs_mark(&self, binder: Binder) -> bool {
        crate::leaning::needs_mark(self.specs, self.analysis, &self.serious_binders(), binder)
            || self.specs.attached(binder).ignored.is_some()
            || self.analysis.loops().iter().any(|found| found.within.contains(&binder))
            || self
                .judged()
                .any(|(group, verdict)| group.within.contains(&binder) && !matches!(verdict, Verdict::Proved(_)))
    }
}

/// A term as a hint can say it: there `head` and `tail` are Haskell's, and a list's fields go by their numbers.
fn as_hint(theory: &Theory, term: &Term) -> String {
    let shown = show(&theory.system, term);
    if !theory.selects_from_a_list(term) {
        return shown;
    }
    let rename = |word| match word {
        "head " => "field1Of2 ",
        "tail " => "field2Of2 ",
        word => word,
    };
    shown.split_inclusive([' ', '(']).map(rename).collect()
}
