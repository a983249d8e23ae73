//! Serious terms: when their facts are withheld, and when evaluation releases them.

use super::obligation::Reason;
use super::{Generator, Goal, Value};
use crate::explain::hypotheses;
use crate::rtype::RType;
use crate::theory::Embedding;
use ebb_haskell::core::{Arm, Expr, ExprKind};
use ebb_logic::{NodeKind, Sort, Term};
use ebb_syntax::Span;
use ebb_termination::Binder;

impl<'p> Generator<'_, 'p> {
    pub(super) fn is_tainted(&self, expr: &Expr) -> bool {
        self.taint.has_expression(expr)
    }

    pub(super) fn is_serious_occurrence(&self, head: &Expr) -> bool {
        self.taint.has_occurrence(head)
    }

    pub(super) fn goal_for(&mut self, ty: &RType, is_serious: bool, reason: Reason) -> Goal {
        Goal { ty: if is_serious { self.weaken_for_definition(ty) } else { ty.clone() }, reason, is_forced: is_serious }
    }

    /// A new Boolean that says whether some serious term has been evaluated.
    pub(super) fn evaluation_flag(&mut self) -> Term {
        Term::var(self.quantify(Sort::Bool))
    }

    /// A serious term whose definition has the type.
    pub(super) fn bind_serious(&mut self, ty: &RType, span: Span) -> Value {
        self.guard_unevaluated(ty, span);
        let evaluated = self.evaluation_flag();
        let weak = self.weaken(ty, Some(&evaluated).filter(|_| ty.as_base().is_some()));
        Value { if_forced: evaluated, ..self.bind(&weak) }
    }

    /// A local binder whose definition has the type. A serious function's type is weakened at each use instead.
    pub(super) fn bind_binder(&mut self, binder: Binder, ty: &RType, span: Span) -> Value {
        if self.taint.has_binder(binder) && ty.as_base().is_some() {
            self.bind_serious(ty, span)
        } else {
            self.bind(ty)
        }
    }

    /// A term that is evaluated at once. If its type has no parameters, it need not be known to have values.
    pub(super) fn infer_forced(&mut self, expr: &'p Expr) -> Value {
        let mut call = self.written_call(expr);
        let (head, ty) = (call.head, self.type_of(expr));
        if !matches!(head.kind, ExprKind::Global(..) | ExprKind::Local(..))
            || !self.is_serious_occurrence(head)
            || ty.as_con().is_none_or(|(_, parts)| !parts.is_empty())
            || self.special(&call).is_some()
        {
            return self.infer(expr);
        }
        let value = self.call_function(&mut call, true);
        self.observe(expr.span, &value);
        value
    }

    /// Checks a match on a serious term where the goal does not allow for ⊥. If evaluation would release a declared
    /// fact, the match is taken for a serious term of its own; otherwise each branch meets the goal as it stands.
    pub(super) fn check_as_serious(&mut self, span: Span, goal: &Goal, check: impl FnOnce(&mut Self, &Goal)) {
        let here = self.add(NodeKind::Assume(Term::bool(true)));
        let is_withheld = |fact: &&Term| fact.mentions(self.output.convergence) && !fact.has_unknown();
        let may_release = hypotheses(&self.specs.theory.system, here).iter().any(is_withheld);
        let mut is_inferred = false;
        goal.ty.visit_terms(&mut |term| is_inferred |= term.has_unknown());
        if !may_release || !(is_inferred || goal.ty.is_trivial() || self.is_flat(&goal.ty)) {
            return check(self, goal);
        }
        let own = if is_inferred { self.template(&goal.ty.erase()) } else { goal.ty.clone() };
        let forced = self.goal_for(&own, true, goal.reason);
        self.branch(|this| check(this, &forced));
        let value = self.bind_serious(&own, span);
        self.conclude(value, span, Some(goal));
    }

    pub(super) fn once_forced(&mut self, value: &Value) -> Term {
        let is_integer = self.embedding(&value.ty) == Embedding::Integer(None);
        Term::and(
            is_integer
                .then(|| self.specs.theory.forced(value.term.clone()))
                .into_iter()
                .chain([value.if_forced.clone()]),
        )
    }

    pub(super) fn force(&mut self, value: &Value) {
        let facts = self.once_forced(value);
        self.assume(facts);
    }

    pub(super) fn force_strict_fields(&mut self, arm: &Arm) {
        for (&local, _) in
            arm.fields.iter().zip(&self.program.constructor(arm.constructor).fields).filter(|(_, field)| field.strict)
        {
            let field = self.local(local);
            self.force(&field);
        }
    }
}
