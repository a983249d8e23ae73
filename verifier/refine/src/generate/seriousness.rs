//! Serious terms: when their facts are withheld, and when evaluation releases them.

use super::obligation::{Blame, Reason};
use super::{Generator, Goal, Value};
use crate::rtype::{NU, RType, replace};
use crate::theory::Embedding;
use ebb_haskell::core::{Arm, Expr};
use ebb_haskell::program::TyConId;
use ebb_haskell::types::{Head, Type};
use ebb_logic::{Sort, Term};
use ebb_syntax::Span;
use ebb_termination::Binder;

impl Generator<'_, '_> {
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

    /// No value can be taken for a serious term whose type may have none, so it must not be left unevaluated.
    pub(super) fn guard_unevaluated(&mut self, ty: &RType, span: Span) {
        if !self.is_inhabited(&ty.erase(), &mut Vec::new()) {
            self.require(&Term::bool(false), Blame { span, reason: Reason::Unevaluated });
        }
    }

    /// Whether each user's type in it has a constructor whose refinements are met by small integers.
    fn is_inhabited(&mut self, ty: &Type, visiting: &mut Vec<TyConId>) -> bool {
        let (tycon, arguments) = match ty {
            Type::Function(_, result) => return self.is_inhabited(result, visiting),
            Type::Forall(scheme) => {
                let is_given = scheme
                    .variables
                    .iter()
                    .all(|&variable| self.specs.theory.polarity(variable, &scheme.body).negative);
                return is_given && self.is_inhabited(&scheme.body, visiting);
            }
            Type::Apply(Head::Var(_), arguments) => {
                return arguments.iter().all(|each| self.is_inhabited(each, visiting));
            }
            Type::Apply(Head::Con(tycon), arguments) => (*tycon, arguments),
        };
        let name = self.specs.theory.library_name(self.program.tycon(tycon).origin);
        if matches!(name, Some("[]" | "Maybe")) && !visiting.is_empty() {
            return true;
        }
        let constructors = self.specs.theory.constructors(tycon);
        if !arguments.iter().all(|each| self.is_inhabited(each, visiting)) {
            return false;
        }
        if constructors.is_empty() || name.is_some() {
            return true;
        }
        // No proof goes by induction over a type without finite values, so an endless one may be taken.
        if visiting.contains(&tycon) {
            return !self.specs.theory.has_finite_values(tycon);
        }
        visiting.push(tycon);
        let inhabited = constructors.iter().any(|&constructor| {
            let ty = self.specs.constructor_type(constructor);
            let mut fields = self.program.constructor(constructor).fields.iter();
            self.has_witnesses(ty.body(), &mut 200) && fields.all(|field| self.is_inhabited(&field.ty, visiting))
        });
        visiting.pop();
        inhabited
    }

    fn has_witnesses(&mut self, ty: &RType, budget: &mut usize) -> bool {
        let Some(arrow) = ty.as_function() else { return true };
        let field = &arrow.parameter;
        let is_list = field.as_base().is_some_and(|base| base.head == Head::Con(self.program.known().list));
        if !matches!(self.embedding(field), Embedding::Integer(_)) {
            return field.refinement.is_true()
                && (is_list || field.is_trivial_inside())
                && self.has_witnesses(&arrow.result, budget);
        }
        [0, 1, 2].map(Term::int).iter().any(|witness| {
            *budget = budget.saturating_sub(1);
            *budget > 0
                && replace(&field.refinement, NU, witness).is_true()
                && self.has_witnesses(&arrow.result_for(witness), budget)
        })
    }
}
