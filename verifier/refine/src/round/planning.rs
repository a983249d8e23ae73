//! What the next round does differently, after something has failed in this one.

use super::Round;
use super::termination::Verdict;
use crate::explain::hypotheses;
use crate::generate::Plan;
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind};
use ebb_logic::{Term, TermKind};
use ebb_termination::Binder;
use rustc_hash::FxHashSet;

/// A binding that has failed this often is demanded as late as can be.
const LATEST: u8 = 2;

impl Round<'_, '_> {
    /// A plan under which the failed obligations may hold, if there is one.
    pub(super) fn plan_after_failures(&self) -> Option<Plan> {
        let obligations = self.failures.iter().filter_map(|failure| self.constraints.obligations.get(&failure.node));
        let places = obligations.flat_map(|obligation| obligation.within.iter().copied()).collect();
        let orders_lists = !self.specs.orders_lists && self.compares_elements();
        self.remedy(&places).or_else(|| orders_lists.then(|| Plan { orders_lists, ..self.plan.clone() }))
    }

    pub(super) fn plan_after_termination(&self) -> Plan {
        let (mut places, mut serious) = (FxHashSet::default(), self.plan.serious.clone());
        for (group, verdict) in self.constraints.groups.iter().zip(&self.verdicts) {
            if let Verdict::Refused(refusal) = verdict {
                places.extend(refusal.calls.iter().flat_map(|&call| group.places[call].iter().copied()));
            }
            if matches!(verdict, Verdict::Refused(_) | Verdict::Serious | Verdict::Waived)
                && !self.specs.settings.trust_lazy
            {
                serious.extend(&group.binders);
            }
        }
        self.remedy(&places).unwrap_or_else(|| Plan { serious, ..self.plan.clone() })
    }

    /// First the local bindings among the places are checked later. Failing that, `undefined` is believed there.
    fn remedy(&self, places: &FxHashSet<Binder>) -> Option<Plan> {
        let mut next = self.plan.clone();
        for binder in places.iter().filter(|_| !self.plan.keeps_bindings) {
            if let Binder::Local(local) = binder {
                let failures = next.failures.entry(*local).or_default();
                *failures = LATEST.min(*failures + 1);
            }
        }
        if next == *self.plan && self.specs.settings.trust_lazy {
            next.credulous.extend(places.iter().copied().filter(|&binder| self.has_idle_undefined(binder)));
        }
        (next != *self.plan).then_some(next)
    }

    /// Whether a top-level binder has an `undefined` argument or binding.
    fn has_idle_undefined(&self, binder: Binder) -> bool {
        let Binder::Top(owner) = binder else { return false };
        let Ok(Some((_, definition))) = self.program.definition(owner) else { return false };
        let is_undefined = |expr: &Expr| {
            let ExprKind::Global(global, _) = expr.kind else { return false };
            self.specs.theory.library_name(self.program.global(global).origin) == Some("undefined")
        };
        walk::any(&definition.body, &mut |expr| match &expr.kind {
            ExprKind::Apply(_, arguments) => arguments.iter().any(is_undefined),
            ExprKind::Let(bindings, _) => walk::values_of(bindings).into_iter().any(is_undefined),
            _ => false,
        })
    }

    /// Whether a failed obligation stands where two cells of lists have been matched, and so may relate them.
    fn compares_elements(&self) -> bool {
        let system = &self.specs.theory.system;
        let is_head = |term: &Term| match term.kind() {
            TermKind::Apply(function, _) => system.functions[function.0 as usize].name == "head",
            _ => false,
        };
        let names_head = |fact: &&Term| fact.operands().any(is_head);
        self.failures.iter().any(|failure| hypotheses(system, failure.node).into_iter().filter(names_head).count() > 1)
    }
}
