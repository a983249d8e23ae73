//! The two judgements on expressions.

use super::apply::Argument;
use super::obligation::{Blame, Reason};
use super::{Generator, Goal, Value, result_after};
use crate::literal;
use crate::rtype::{RType, nu};
use ebb_haskell::core::{Expr, ExprKind, Literal};
use ebb_haskell::types::Type;
use ebb_logic::Term;
use ebb_syntax::Span;

impl<'p> Generator<'_, 'p> {
    /// Requires that the expression, applied to the `pending` values, meets the goal.
    pub(super) fn check(&mut self, expr: &'p Expr, pending: &[Value], goal: &Goal) {
        if self.output.is_too_large {
            return;
        }
        if goal.ty.as_forall().is_some() {
            let ty = self.skolemise(&goal.ty, &result_after(&self.type_of(expr), pending.len()));
            return self.check(expr, pending, &goal.with_type(ty));
        }
        if pending.is_empty() && matches!(expr.kind, ExprKind::Lambda(..) | ExprKind::Let(..) | ExprKind::Case { .. }) {
            self.observe_type(expr.span, &goal.ty);
        }
        self.branch(|this| match (&expr.kind, pending) {
            (ExprKind::Lambda(parameter, body), [first, rest @ ..]) => {
                let first = this.consume(first);
                this.define(*parameter, first);
                this.check(body, rest, goal);
            }
            (ExprKind::Lambda(..), []) => match this.enter_function(goal, expr.span) {
                Some((argument, rest)) => this.check(expr, &[argument], &rest),
                None => {
                    let value = this.infer(expr);
                    this.conclude(value, expr.span, Some(goal));
                }
            },
            (ExprKind::Let(bindings, body), _) => {
                this.bindings(bindings, body);
                this.check(body, pending, goal);
            }
            (ExprKind::Case { scrutinee, arms, default }, _) => {
                this.case(expr, scrutinee, arms, default.as_deref(), pending, goal)
            }
            (ExprKind::Try(first, second), _) => this.alternatives(first, second, pending, goal),
            (ExprKind::Fail, _) => this.fall_through(pending, goal),
            (ExprKind::Missing(missing), _) => {
                this.require_if_total(Term::bool(false), Blame { span: expr.span, reason: Reason::of_missing(missing) })
            }
            _ => {
                if pending.iter().any(|value| !value.ty.refinement.is_true()) {
                    this.check_unapplied(expr);
                }
                let arguments = pending.iter().map(|value| Argument::Value(this.consume(value), expr.span)).collect();
                this.call(expr, arguments, expr.span, Some(goal));
            }
        });
    }

    /// A pending value, with whatever its type has kept back until now as a hypothesis.
    fn consume(&mut self, value: &Value) -> Value {
        let is_waiting = !value.ty.refinement.is_true() || value.ty.as_base().is_some_and(|base| base.this.is_some());
        if is_waiting { self.adopt(value.term.clone(), &value.ty) } else { value.clone() }
    }

    /// Binds the parameter of a goal that is a function, and gives the goal for its result.
    pub(super) fn enter_function(&mut self, goal: &Goal, span: Span) -> Option<(Value, Goal)> {
        let function = goal.ty.as_function()?;
        if !goal.ty.refinement.is_true() {
            let plain = RType::trivial(&goal.ty.erase());
            self.subtype(&plain, &plain.with_refinement(goal.ty.refinement.clone()), goal.blame(span));
        }
        let argument = self.bind(&function.parameter);
        self.offer(&argument);
        let rest = goal.with_type(function.result_for(&argument.term));
        Some((argument, rest))
    }

    pub(super) fn infer(&mut self, expr: &'p Expr) -> Value {
        let value = self.apply(expr, Vec::new(), expr.span);
        self.observe(expr.span, &value);
        value
    }

    pub(super) fn apply(&mut self, function: &'p Expr, arguments: Vec<Argument<'p>>, span: Span) -> Value {
        let count = arguments.len();
        let value = if self.output.is_too_large { None } else { self.call(function, arguments, span, None) };
        value.unwrap_or_else(|| self.bind(&RType::trivial(&result_after(&self.type_of(function), count))))
    }

    /// Meets the goal with the value, or gives the value if there is no goal.
    pub(super) fn conclude(&mut self, value: Value, span: Span, goal: Option<&Goal>) -> Option<Value> {
        let Some(goal) = goal else { return Some(value) };
        self.observe(span, &value);
        if goal.is_forced {
            self.force(&value);
        }
        self.subsume(&value, &goal.ty, goal.blame(span));
        None
    }

    /// For a form that can only be checked: where there is no goal, a template of type `ty` becomes one.
    /// `serious` is its place, if it may diverge.
    pub(super) fn by_checking(
        &mut self,
        ty: &Type,
        serious: Option<Span>,
        goal: Option<&Goal>,
        check: impl FnOnce(&mut Self, &Goal),
    ) -> Option<Value> {
        if let Some(goal) = goal {
            self.branch(|this| check(this, goal));
            return None;
        }
        let template = self.template(ty);
        let goal = self.goal_for(&template, serious.is_some(), Reason::Result);
        self.branch(|this| check(this, &goal));
        Some(match serious {
            Some(span) => self.bind_serious(&template, span),
            None => self.bind(&template),
        })
    }

    /// A literal whose value an instance decides. Of a string, the spec of `fromString` may say something.
    fn overloaded(&mut self, literal: &Literal, ty: &Type) -> Value {
        let known = self.program.known();
        let text = Type::con(known.list, [Type::con(known.char, [])]);
        let is_from_library = ty
            .as_con()
            .is_some_and(|(tycon, _)| self.specs.theory.library_name(self.program.tycon(tycon).origin).is_some());
        let conversion = if matches!(literal, Literal::String(_)) && is_from_library {
            self.program.library_global("Data.String", "fromString")
        } else {
            None
        };
        let declared =
            conversion.map(|global| self.global_type(global, &Type::function(text.clone(), ty.clone()), &[]));
        match declared.as_ref().and_then(RType::as_function) {
            Some(arrow) => {
                let written = self.literal(literal, &text);
                self.bind(&arrow.result_for(&written.term))
            }
            None => self.bind(&RType::trivial(ty)),
        }
    }

    pub(super) fn literal(&mut self, literal: &Literal, ty: &Type) -> Value {
        let plain = RType::trivial(ty);
        let Some(term) = literal::term_of(&mut self.specs.theory, literal, ty) else {
            if literal::may_fail(&mut self.specs.theory, literal, ty) {
                self.specs.trust("unchecked", format!("a literal of type {}", self.program.show_type(ty)), None);
            }
            return self.overloaded(literal, ty);
        };
        if let Some(what) = literal::trusts(&mut self.specs.theory, ty) {
            self.specs.trust("logic", what, None);
        }
        let length = match (literal, self.specs.theory.length) {
            (Literal::String(text), Some(length)) => {
                let known = *self.program.known();
                let first = if text.is_empty() { known.nil } else { known.cons };
                let constant = self.specs.theory.string(text);
                let distinct = self.specs.theory.distinct_string(constant);
                let shape = self.constructor_facts(&Value::new(nu(), &plain), first);
                Term::and([Term::equal(Term::apply(length, vec![nu()]), Term::int(text.len())), shape, distinct])
            }
            _ => Term::bool(true),
        };
        self.adopt(term, &plain.strengthen(length))
    }
}
