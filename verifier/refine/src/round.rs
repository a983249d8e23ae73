//! One round: solves the constraints, proves termination, and reports.

use crate::binders::{self, name_of};
use crate::explain::{explain, hypotheses, summary};
use crate::generate::{Constraints, Plan, Purpose, Reason, RecursiveGroup};
use crate::show::show;
use crate::specs::Specs;
use crate::walk;
use crate::{Fault, Finding, Outcome, RecursiveBinder, Status, Trust};
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::{Era, Program};
use ebb_logic::{Answer, Cause, Failure, NodeKind, Solver, Term, TermKind};
use ebb_syntax::Span;
use ebb_termination::{self as termination, Analysis, Binder, Group, LoopKind, Member, Proof, Refusal, Size, SizeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Instant;

/// A binding that has failed this often is demanded as late as can be.
const LATEST: u8 = 2;
/// The most failed obligations that are explained in full.
const MOST_EXPLAINED: usize = 30;

pub struct Round<'r, 'p> {
    specs: &'r Specs<'p>,
    program: &'p Program,
    analysis: &'r Analysis,
    constraints: &'r Constraints,
    solver: Solver<'r>,
    failures: Vec<Failure>,
    /// By group; `None` for one that is not checked.
    proofs: Vec<Option<Result<Proof, Refusal>>>,
}

impl<'r, 'p> Round<'r, 'p> {
    pub fn new(specs: &'r Specs<'p>, analysis: &'r Analysis, constraints: &'r Constraints, solver: Solver<'r>) -> Self {
        Self {
            specs,
            program: specs.theory.program,
            analysis,
            constraints,
            solver,
            failures: Vec::new(),
            proofs: Vec::new(),
        }
    }

    fn is_lazy(&self, binders: &[Binder]) -> bool {
        binders.iter().any(|&binder| self.specs.attached(binder).lazy.is_some())
    }

    fn is_excused(&self, group: &RecursiveGroup) -> bool {
        self.is_lazy(&group.binders) || self.is_lazy(&group.within) || self.was_unchecked(group)
    }

    /// In 2013 termination was not checked in instances, nor of a binder that had no parameter with a size.
    fn was_unchecked(&self, group: &RecursiveGroup) -> bool {
        let has_size = |size: &Size| matches!(size.kind, SizeKind::Value | SizeKind::Bounded | SizeKind::Declared);
        let is_unsized = |member: &Member| {
            member.hint.is_none() && !member.parameters.iter().flat_map(|each| &each.sizes).any(has_size)
        };
        let is_method =
            |binder: &Binder| matches!(binder, Binder::Top(Owner::InstanceMethod(..) | Owner::DefaultMethod(_)));
        self.specs.settings.era == Era::Of2013
            && !self.is_lazy(&group.binders)
            && !self.is_lazy(&group.within)
            && (group.members.iter().flatten().any(is_unsized) || group.binders.iter().any(is_method))
    }

    /// Whether a failed obligation stands where two cells of lists have been matched, and so may relate them.
    fn compares_elements(&self) -> bool {
        let system = &self.specs.theory.system;
        let is_head = |fact: &&Term| {
            fact.operands().any(|side| matches!(side.kind(), TermKind::Apply(function, _) if system.functions[function.0 as usize].name == "head"))
        };
        self.failures.iter().any(|failure| hypotheses(system, failure.node).into_iter().filter(is_head).count() > 1)
    }

    /// Lets the top-level binders believe `undefined`, if that may help them. Says whether that changes the plan.
    fn believe(&self, plan: &mut Plan, tops: impl Iterator<Item = Binder>) -> bool {
        let is_undefined = |expr: &Expr| matches!(expr.kind, ExprKind::Global(global, _) if self.specs.theory.library_name(self.program.global(global).origin) == Some("undefined"));
        let lends = |expr: &Expr| match &expr.kind {
            ExprKind::Apply(_, arguments) => arguments.iter().any(is_undefined),
            ExprKind::Let(bindings, _) => walk::values_of(bindings).into_iter().any(is_undefined),
            _ => false,
        };
        let has_undefined = |top: &Binder| matches!(*top, Binder::Top(owner) if self.program.definition(owner).ok().flatten().is_some_and(|(_, found)| walk::any(&found.body, &mut { lends })));
        let before = plan.credulous.len();
        plan.credulous.extend(tops.filter(|top| self.specs.settings.trust_lazy && has_undefined(top)));
        plan.credulous.len() > before
    }

    /// Gives the plan for the next round, unless the solver stops.
    pub fn solve(&mut self, plan: &Plan, may_defer: bool, outcome: &mut Outcome) -> Option<Plan> {
        let clock = Instant::now();
        let solved = self.solver.solve();
        outcome.times.solving += clock.elapsed();
        self.failures = solved.map_err(|stop| outcome.stopped = Some(stop)).ok()?;
        let mut next = plan.clone();
        let places = self.failures.iter().filter_map(|failure| self.constraints.obligations.get(&failure.node));
        let places: Vec<Binder> = places.flat_map(|obligation| obligation.within.iter().copied()).collect();
        if may_defer && defer(&mut next, &places) || self.believe(&mut next, places.into_iter()) {
            return Some(next);
        }
        if !self.specs.orders_lists && self.compares_elements() {
            return Some(Plan { orders_lists: true, ..next });
        }
        let clock = Instant::now();
        self.proofs = self.constraints.groups.iter().map(|group| self.prove(group)).collect();
        outcome.times.termination += clock.elapsed();
        let refused = || {
            self.constraints
                .groups
                .iter()
                .zip(&self.proofs)
                .filter_map(|(group, proof)| Some((group, proof.as_ref()?.as_ref().err()?)))
        };
        let places = refused()
            .filter(|(group, _)| !self.is_excused(group))
            .flat_map(|(group, refusal)| refusal.calls.iter().flat_map(|&call| group.places[call].iter().copied()));
        let places: Vec<Binder> = places.collect();
        if !(may_defer && defer(&mut next, &places) || self.believe(&mut next, places.into_iter()))
            && !self.specs.settings.trust_lazy
        {
            next.serious.extend(refused().flat_map(|(group, _)| &group.binders));
        }
        Some(next)
    }

    fn prove(&mut self, recorded: &RecursiveGroup) -> Option<Result<Proof, Refusal>> {
        let (settings, system) = (self.specs.settings, &self.specs.theory.system);
        let mut group =
            Group { members: recorded.members.iter().cloned().collect::<Option<_>>()?, calls: recorded.calls.clone() };
        let shown = |term: &_| show(system, term);
        let settings = termination::Settings {
            strategy: &settings.strategy,
            ignore_hints: settings.ignore_hints,
            report_needless: settings.strategy == "auto",
            explain: !self.is_lazy(&recorded.binders) && !self.is_lazy(&recorded.within),
            show: &shown,
        };
        let proof = termination::prove(&group, system, &mut self.solver, &settings);
        // `Decrease` counted the parameters of GHC's own form of the function, which ebb can only guess.
        let is_positional = |binder: &Binder| self.specs.attached(*binder).positions.is_some();
        if proof.is_err() && self.specs.settings.era == Era::Of2013 && recorded.binders.iter().any(is_positional) {
            group.members.iter_mut().for_each(|member| member.hint = None);
            return Some(termination::prove(&group, system, &mut self.solver, &settings).or(proof));
        }
        Some(proof)
    }

    fn binder_of(&self, within: &[Binder]) -> Option<String> {
        within.first().map(|&binder| name_of(self.program, binder))
    }

    pub fn report(&mut self, plan: &Plan, outcome: &mut Outcome) {
        for definition in
            self.program.code().definitions.iter().filter(|each| plan.credulous.contains(&Binder::Top(each.owner)))
        {
            let (span, name) = (definition.span, name_of(self.program, Binder::Top(definition.owner)));
            let message =
                format!("`{name}` is proved only by believing `false` of an `undefined` that is not evaluated");
            outcome.findings.push(Finding { fault: Fault::Vacuous, span, binder: Some(name.clone()), message });
            outcome.trusted.insert(Trust { kind: "lazy", span: Some(span), name: format!("undefined in {name}") });
        }
        outcome.trusted.extend(self.specs.trusted.iter().cloned());
        let mut errors: Vec<(Finding, Vec<Binder>)> = Vec::new();
        self.report_failures(&mut errors);
        self.report_termination(&mut errors, outcome);
        self.report_loops(&mut errors, outcome);
        let serious = self
            .constraints
            .groups
            .iter()
            .zip(&self.proofs)
            .filter(|(group, proof)| matches!(proof, Some(Err(_))) && self.is_excused(group));
        let serious = serious.flat_map(|(group, _)| group.binders.iter().copied()).collect();
        errors.extend(crate::leaning::errors(self.specs, self.analysis, self.constraints, &serious, &mut self.solver));
        self.excuse_expected(errors, outcome);
        self.answer_questions(outcome);
        let settings = self.specs.settings;
        let flags = [
            ("--no-termination", !settings.termination),
            ("--no-totality", !settings.totality),
            ("--trust-lazy", settings.trust_lazy),
            ("--trust-reals", settings.trust_reals),
        ];
        outcome.trusted.extend(flags.iter().filter(|(_, is_on)| *is_on).map(|(name, _)| Trust {
            kind: "flag",
            span: None,
            name: (*name).to_owned(),
        }));
        outcome.findings.sort_by_key(|finding| (!finding.fault.is_error(), finding.span));
    }

    fn report_failures(&mut self, errors: &mut Vec<(Finding, Vec<Binder>)>) {
        let mut seen = FxHashSet::default();
        for failure in self.failures.clone() {
            let Some(obligation) =
                self.constraints.obligations.get(&failure.node).filter(|each| seen.insert(each.span))
            else {
                continue;
            };
            let (fault, message) = match failure.cause {
                Cause::Undecided => {
                    (Fault::Solver, format!("Z3 could not decide whether {}", summary(obligation.reason)))
                }
                Cause::Invalid if errors.len() >= MOST_EXPLAINED => {
                    (obligation.reason.fault(), summary(obligation.reason))
                }
                Cause::Invalid => explain(
                    &self.specs.theory.system,
                    &mut self.solver,
                    failure.node,
                    obligation.reason,
                    self.constraints.convergence,
                ),
            };
            errors.push((
                Finding { fault, span: obligation.span, binder: self.binder_of(&obligation.within), message },
                obligation.within.to_vec(),
            ));
        }
    }

    fn report_termination(&mut self, errors: &mut Vec<(Finding, Vec<Binder>)>, outcome: &mut Outcome) {
        let written = binders::written(self.program);
        let span_of = |binder: Binder| written.iter().find(|each| each.binder == binder).map(|each| each.span);
        let mut statuses: FxHashMap<Binder, Status> = FxHashMap::default();
        for (group, proof) in self.constraints.groups.iter().zip(&self.proofs) {
            match proof {
                Some(Ok(proof)) => {
                    for (place, &binder) in group.binders.iter().enumerate() {
                        let components: Vec<String> =
                            proof.metrics[place].iter().map(|term| show(&self.specs.theory.system, term)).collect();
                        statuses.entry(binder).or_insert(Status::Proved {
                            by: proof.by[place],
                            metric: format!("[{}]", components.join(", ")),
                        });
                    }
                    for (place, note) in &proof.needless {
                        let binder = group.binders[*place];
                        outcome.findings.extend(span_of(binder).map(|span| self.note(binder, span, note.clone())));
                    }
                }
                Some(Err(_)) if self.was_unchecked(group) => {
                    statuses.extend(group.binders.iter().map(|&binder| (binder, Status::Unchecked)))
                }
                Some(Err(_)) if self.is_excused(group) => {
                    statuses.extend(group.binders.iter().map(|&binder| (binder, Status::Serious)))
                }
                Some(Err(refusal)) => {
                    statuses.extend(group.binders.iter().map(|&binder| (binder, Status::Unproved)));
                    let fault = if refusal.undecided { Fault::Solver } else { Fault::Termination };
                    let first = refusal.calls.first().copied().unwrap_or_default();
                    let (span, within) = (
                        group.calls.get(first).map(|call| call.span).unwrap_or_default(),
                        group.places.get(first).map(|within| within.to_vec()).unwrap_or_default(),
                    );
                    if errors.iter().all(|(known, _)| (known.fault, known.span) != (fault, span)) {
                        errors.push((
                            Finding { fault, span, binder: self.binder_of(&within), message: refusal.message.clone() },
                            within,
                        ));
                    }
                }
                None => {}
            }
        }
        for each in written.iter().filter(|each| self.analysis.group(each.binder).is_some()) {
            let (name, status) =
                (name_of(self.program, each.binder), statuses.remove(&each.binder).unwrap_or(Status::Unchecked));
            let has_loop = self.analysis.loops().iter().any(|found| found.within.contains(&each.binder));
            let is_needed = has_loop
                || self
                    .constraints
                    .groups
                    .iter()
                    .zip(&self.proofs)
                    .any(|(group, proof)| group.within.contains(&each.binder) && !matches!(proof, Some(Ok(_))));
            match (&status, self.specs.attached(each.binder).lazy) {
                (Status::Proved { .. }, Some(mark)) if !is_needed => outcome.findings.push(self.note(
                    each.binder,
                    mark,
                    format!("the `lazy` mark of `{name}` may go: it terminates"),
                )),
                (Status::Serious, _) if self.specs.settings.trust_lazy => {
                    outcome.trusted.extend([Trust { kind: "lazy", span: Some(each.span), name: name.clone() }])
                }
                (Status::Unchecked, _)
                    if self.specs.settings.termination
                        && self.constraints.groups.iter().any(|group| group.binders.contains(&each.binder)) =>
                {
                    outcome.trusted.insert(Trust {
                        kind: "unchecked",
                        span: Some(each.span),
                        name: format!("the termination of {name}"),
                    });
                }
                _ => {}
            }
            outcome.recursive.push(RecursiveBinder { name, path: each.path.clone(), span: each.span, status });
        }
    }

    fn note(&self, binder: Binder, span: Span, message: String) -> Finding {
        Finding { fault: Fault::Needless, span, binder: Some(name_of(self.program, binder)), message }
    }

    fn report_loops(&self, errors: &mut Vec<(Finding, Vec<Binder>)>, outcome: &mut Outcome) {
        let settings = self.specs.settings;
        let is_ignored = |within: &[Binder]| within.iter().any(|&binder| self.specs.attached(binder).ignored.is_some());
        for found in self.analysis.loops().iter().filter(|found| settings.termination && !is_ignored(&found.within)) {
            if settings.trust_lazy && (found.kind == LoopKind::Endless || self.is_lazy(&found.within)) {
                outcome.trusted.insert(Trust { kind: "lazy", span: Some(found.span), name: found.name.clone() });
            } else if !self.is_lazy(&found.within) {
                let finding = Finding {
                    fault: Fault::Termination,
                    span: found.span,
                    binder: self.binder_of(&found.within),
                    message: found.message.clone(),
                };
                errors.push((finding, found.within.clone()));
            }
        }
    }

    /// A binder marked `fail` must have an error, which is then not reported.
    fn excuse_expected(&self, mut errors: Vec<(Finding, Vec<Binder>)>, outcome: &mut Outcome) {
        for (binder, mark) in self.specs.expected_failures() {
            let (before, name) = (errors.len(), name_of(self.program, binder));
            errors.retain(|(finding, within)| finding.fault == Fault::Solver || !within.contains(&binder));
            if errors.len() == before {
                let message = format!("`{name}` is marked `fail`, but it verifies");
                outcome.findings.push(Finding { fault: Fault::Refinement, span: mark, binder: Some(name), message });
            } else {
                outcome.trusted.insert(Trust { kind: "unchecked", span: Some(mark), name });
            }
        }
        outcome.findings.extend(errors.into_iter().map(|(finding, _)| finding));
    }

    /// A place may be asked about on several paths, and its answer is yes only if it is so on all.
    fn answer_questions(&mut self, outcome: &mut Outcome) {
        let mut refuted = FxHashSet::default();
        for question in &self.constraints.questions {
            if !refuted.contains(&question.span) && self.solver.holds(question.node, &question.term) != Answer::Valid {
                refuted.insert(question.span);
            }
        }
        let mut seen = FxHashSet::default();
        for question in self.constraints.questions.iter().filter(|question| seen.insert(question.span)) {
            let (span, binder) = (question.span, self.binder_of(&question.within));
            let name = binder.clone().unwrap_or_default();
            let mut trust = |kind, name| outcome.trusted.extend([Trust { kind, span: Some(span), name }]);
            match (question.purpose, refuted.contains(&span)) {
                (Purpose::Excused(Reason::Call(function)), true) if function == "undefined" => trust("stub", name),
                (Purpose::Excused(Reason::Call(_)), true) => trust("error", name),
                (Purpose::Excused(reason), true) => trust("partial", format!("{name}: {}", summary(reason))),
                (Purpose::Vacuous, false) => {
                    let message =
                        format!("no argument meets the precondition of `{name}`, so all in it is proved for nothing");
                    outcome.findings.push(Finding { fault: Fault::Vacuous, span, binder, message });
                }
                (Purpose::Assumption, false) => {
                    outcome.findings.push(Finding {
                        fault: Fault::Needless,
                        span,
                        binder,
                        message: "this assumption may go: ebb proves it".to_owned(),
                    });
                }
                _ => {}
            }
        }
    }

    /// Asks what only explains the verdict. It follows [`Self::finish`], so its cost and its limits do not count.
    pub fn describe(&mut self, outcome: &mut Outcome) {
        let theory = &self.specs.theory;
        for failure in self.failures.iter().take(MOST_EXPLAINED).filter(|_| self.specs.settings.models) {
            let place = self.constraints.obligations.get(&failure.node).map(|obligation| obligation.span);
            let model = crate::models::model(&theory.system, &mut self.solver, failure.node, theory.length);
            outcome.models.extend(place.zip(model));
        }
        if self.specs.settings.types {
            outcome.types = crate::inferred::types(self.program, &theory.system, self.constraints, &mut self.solver);
        }
    }

    pub fn finish(&mut self, outcome: &mut Outcome) {
        let (ours, all) = (self.solver.statistics(), &mut outcome.statistics);
        *all = ebb_logic::Statistics {
            queries: all.queries + ours.queries,
            resources: all.resources + ours.resources,
            ..ours
        };
        outcome.constraints =
            self.specs.theory.system.nodes.iter().filter(|node| matches!(node.kind, NodeKind::Head(_))).count() as u64;
        outcome.stopped = outcome.stopped.take().or(self.solver.stopped());
        outcome.cache = outcome.cache.as_ref().map(|_| self.solver.saved_cache());
    }
}

/// Counts a failure against each local binding among the binders. Says whether that changes the plan.
fn defer(plan: &mut Plan, binders: &[Binder]) -> bool {
    let mut changed = false;
    for binder in binders.iter().copied().collect::<FxHashSet<_>>() {
        if let Binder::Local(local) = binder {
            let failures = plan.failures.entry(local).or_default();
            changed |= *failures < LATEST;
            *failures = LATEST.min(*failures + 1);
        }
    }
    changed
}
