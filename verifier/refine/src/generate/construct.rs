//! Building values.

use super::apply::{Argument, Call};
use super::instantiate::Freedom;
use super::obligation::{Blame, Reason};
use super::{Generator, Value};
use crate::rtype::{NU, RType, nu, replace};
use crate::specs::Warrant;
use ebb_haskell::program::{ConId, Form};
use ebb_haskell::types::{Head, Substitution, Type};
use ebb_logic::Term;

impl<'p> Generator<'_, 'p> {
    /// `wanted` is what will be required of the value, and `reason` why.
    pub(super) fn construct(
        &mut self,
        constructor: ConId,
        call: &Call<'p>,
        wanted: Option<&RType>,
        reason: Option<Reason>,
    ) -> Value {
        let declared = self.program.constructor(constructor);
        let plain = RType::trivial(&call.result());
        let is_small_integer = self.specs.theory.library_name(declared.origin) == Some("IS");
        if is_small_integer || self.specs.theory.is_box(constructor) {
            let field = self.evaluate(&call.arguments[0]).term;
            let range = self.specs.theory.embedding(declared.tycon).range();
            let fits = range.map_or(Term::bool(true), |range| range.holds(&field));
            return self.bind(&plain.strengthen(Term::implies(fits, Term::equal(nu(), field))));
        }
        let (result, fields, is_defined) = if self.specs.theory.is_tuple(declared.tycon) {
            let parts = wanted
                .and_then(RType::as_base)
                .filter(|base| base.head == Head::Con(declared.tycon) && base.this.is_none());
            let mut fields = Vec::new();
            for (place, argument) in call.arguments.iter().enumerate() {
                fields.push(match (argument, parts) {
                    (Argument::Written(expr), Some(parts)) => {
                        self.infer_towards(expr, &parts.arguments[place], reason.unwrap_or(Reason::Result))
                    }
                    _ => self.evaluate(argument),
                });
            }
            (
                RType::base(Head::Con(declared.tycon), fields.iter().map(|field| field.ty.clone()).collect()),
                fields,
                true,
            )
        } else {
            self.pass_fields(constructor, call, wanted, reason)
        };
        let terms: Vec<Term> = fields.iter().map(|field| field.term.clone()).collect();
        let blame = Blame { span: call.span, reason: Reason::Invariant(declared.origin.name) };
        let is_tracking = self.taint.is_tracking();
        let strict = fields.iter().zip(&declared.fields).filter(|(_, field)| field.strict && is_tracking);
        let if_forced = Term::and(strict.map(|(value, _)| self.once_forced(value)).collect::<Vec<_>>());
        if !is_defined {
            self.branch(|this| {
                this.assume(if_forced.clone());
                this.prove_invariants(constructor, &result, &terms, blame);
            });
            self.guard_unevaluated(&plain, call.span);
            return Value { if_forced, ..self.bind(&plain) };
        }
        let value = self.prove_invariants(constructor, &result, &terms, blame);
        if is_tracking {
            let released = fields.into_iter().map(|field| field.if_forced).collect();
            self.field_evaluations.insert((value.term.clone(), constructor), released);
        }
        Value { if_forced, ..self.adopt(value.term, &value.ty) }
    }

    /// Builds the value, and requires of it the invariants that are proved wherever a value is built.
    pub(super) fn prove_invariants(
        &mut self,
        constructor: ConId,
        result: &RType,
        fields: &[Term],
        blame: Blame,
    ) -> Value {
        let value = self.built(constructor, result, fields);
        for invariant in self.specs.invariants_of_any(self.program.constructor(constructor).tycon, &result.erase()) {
            if invariant.warrant == Warrant::Construction {
                self.subsume(&value, &invariant.ty, blame);
            }
        }
        value
    }

    /// The value that the constructor makes of the fields, of which no invariant is assumed yet.
    pub(super) fn built(&mut self, constructor: ConId, result: &RType, fields: &[Term]) -> Value {
        let term = self.specs.theory.literal(constructor).unwrap_or_else(|| {
            let sort = self.specs.theory.sort_of(result);
            Term::var(self.quantify(sort))
        });
        let facts = self.equations(&term, &result.erase(), constructor, fields);
        self.assume(Term::and([facts, replace(&result.refinement, NU, &term)]));
        Value::new(term.clone(), &result.open(&term))
    }

    /// The result's type, the fields, and whether the value is known not to diverge through a strict field.
    fn pass_fields(
        &mut self,
        constructor: ConId,
        call: &Call<'p>,
        wanted: Option<&RType>,
        reason: Option<Reason>,
    ) -> (RType, Vec<Value>, bool) {
        let declared = self.program.constructor(constructor);
        let general = self.specs.constructor_type(constructor);
        if !declared.context.is_empty() {
            let mut actual = Substitution::default();
            general.body().erase().matches(&call.ty, &declared.variables, &mut actual);
            let given: Vec<_> = declared.context.iter().map(|each| each.substitute(&actual)).collect();
            self.check_dictionaries(&given, call);
            self.check_specialised_instances(&given, None, call);
        }
        let reinterprets = self.specs.theory.has_hidden_contents(declared.tycon);
        // No refinement passes through a family's equation or a dictionary, which `instantiate` allows for.
        let mut loses_refinements = |ty: &Type| match ty {
            Type::Apply(Head::Con(tycon), _) => matches!(self.program.tycon(*tycon).form, Form::Family),
            Type::Forall(scheme) => scheme.context.iter().flat_map(|given| &given.arguments).any(|argument| {
                let mut free = Vec::new();
                argument.free_variables(&mut free);
                free.iter().any(|variable| declared.variables.contains(variable))
            }),
            _ => false,
        };
        let is_ordinary = !reinterprets
            && !declared.fields.iter().any(|field| field.ty.any(&mut loses_refinements))
            && declared.context.is_empty()
            && declared.result.as_con().is_some_and(|(_, indices)| {
                indices.len() == declared.variables.len() && indices.iter().all(|index| index.as_var().is_some())
            });
        let whole = wanted
            .and_then(RType::as_base)
            .filter(|base| is_ordinary && base.head == Head::Con(declared.tycon) && base.this.is_none());
        let mut ty = match whole {
            Some(whole) => self.constructor_at(&general, whole, &call.ty),
            None if constructor == self.program.known().cons && !self.specs.orders_lists => {
                let list = self.template(&call.result());
                list.as_base().map_or(general.clone(), |list| self.constructor_at(&general, list, &call.ty))
            }
            None => {
                // A match finds a variable's refinement only where the variable is one of the type's own arguments.
                let is_indexed = declared.result.as_con().is_none_or(|(tycon, indices)| {
                    tycon != declared.tycon || indices.iter().any(|index| index.as_var().is_none())
                });
                self.instantiate(
                    &general,
                    &call.ty,
                    if is_indexed || reinterprets { Freedom::None } else { Freedom::User },
                )
            }
        };
        let has_refined_fields = self.program.known().list != declared.tycon
            && !general.spine().0.iter().all(|field| field.parameter.is_trivial());
        let (mut fields, mut is_defined) = (Vec::new(), true);
        for (place, (argument, field)) in call.arguments.iter().zip(&declared.fields).enumerate() {
            let Some(arrow) = ty.as_function() else { break };
            let own = Reason::Argument { function: Some(declared.origin.name), place };
            let blame = Blame { span: argument.span(), reason: reason.filter(|_| !has_refined_fields).unwrap_or(own) };
            let value = match argument {
                Argument::Written(expr)
                    if field.strict && has_refined_fields && self.is_tainted(expr) && field.ty.as_var().is_none() =>
                {
                    let value = self.infer(expr);
                    self.branch(|this| {
                        this.force(&value);
                        this.subsume(&value, &arrow.parameter, blame);
                    });
                    is_defined = false;
                    value
                }
                Argument::Written(expr) => {
                    let is_needed = !matches!(expr.ty, Type::Function(..))
                        && !self.is_failure(crate::walk::head_of(expr))
                        || arrow.is_dependent();
                    self.pass_one(argument, &arrow.parameter, is_needed, blame)
                }
                Argument::Value(..) => self.pass_one(argument, &arrow.parameter, true, blame),
            };
            ty = arrow.result_for(&value.term);
            fields.push(value);
        }
        (ty, fields, is_defined)
    }
}
