//! What the verdict rests on, and what is proved for nothing.

use super::Round;
use crate::binders::name_of;
use crate::explain::summary;
use crate::generate::{Purpose, Question, Reason};
use crate::{Fault, Outcome, Trust};
use ebb_logic::Answer;
use ebb_termination::Binder;
use rustc_hash::FxHashSet;

impl Round<'_, '_> {
    pub(super) fn audit(&mut self, outcome: &mut Outcome) {
        outcome.trusted.extend(self.specs.trusted.iter().cloned());
        self.list_flags(outcome);
        self.list_credulous(outcome);
        // A place may be asked about on several paths, and the answer is yes only if it is so on all.
        let (mut refuted, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let key = |question: &Question| (question.span, std::mem::discriminant(&question.purpose));
        for question in &self.constraints.questions {
            if !refuted.contains(&key(question)) && self.solver.holds(question.node, &question.term) != Answer::Valid {
                refuted.insert(key(question));
            }
        }
        for question in self.constraints.questions.iter().filter(|question| seen.insert(key(question))) {
            self.list_answer(question, !refuted.contains(&key(question)), outcome);
        }
    }

    fn list_flags(&self, outcome: &mut Outcome) {
        let settings = self.specs.settings;
        let flags = [
            ("--no-termination", !settings.termination),
            ("--no-totality", !settings.totality),
            ("--trust-lazy", settings.trust_lazy),
            ("--trust-reals", settings.trust_reals),
        ];
        for (name, _) in flags.into_iter().filter(|(_, is_on)| *is_on) {
            outcome.trusted.insert(Trust { kind: "flag", span: None, name: name.to_owned() });
        }
    }

    fn list_credulous(&self, outcome: &mut Outcome) {
        for definition in &self.program.code().definitions {
            let (binder, span) = (Binder::Top(definition.owner), definition.span);
            if self.plan.credulous.contains(&binder) {
                let name = name_of(self.program, binder);
                let message =
                    format!("`{name}` is proved only by believing `false` of an `undefined` that is not evaluated");
                outcome.findings.push(self.finding(Fault::Vacuous, span, &[binder], message));
                outcome.trusted.insert(Trust { kind: "lazy", span: Some(span), name: format!("undefined in {name}") });
            }
        }
    }

    fn list_answer(&self, question: &Question, holds: bool, outcome: &mut Outcome) {
        let (span, within) = (question.span, &question.within);
        let name = within.first().map(|&binder| name_of(self.program, binder)).unwrap_or_default();
        let mut trust = |kind, name| outcome.trusted.extend([Trust { kind, span: Some(span), name }]);
        let (fault, message) = match (question.purpose, holds) {
            (Purpose::Excused(Reason::Call(function)), false) if function == "undefined" => return trust("stub", name),
            (Purpose::Excused(Reason::Call(_)), false) => return trust("error", name),
            (Purpose::Excused(reason), false) => return trust("partial", format!("{name}: {}", summary(reason))),
            (Purpose::Vacuous, true) => {
                let inner = within.last().map(|&binder| name_of(self.program, binder)).unwrap_or_default();
                (
                    Fault::Vacuous,
                    format!("no argument meets the precondition of `{inner}`, so all in it is proved for nothing"),
                )
            }
            (Purpose::Dead, true) => (
                Fault::Vacuous,
                format!("what is known here in `{name}` is contradictory, so this function is proved for nothing"),
            ),
            (Purpose::Contradiction, true) => (
                Fault::Vacuous,
                "this assumption contradicts what is known, so what follows is proved for nothing".to_owned(),
            ),
            (Purpose::Assumption, true) => (Fault::Needless, "this assumption may go: ebb proves it".to_owned()),
            _ => return,
        };
        outcome.findings.push(self.finding(fault, span, within, message));
    }
}
