//! Instances whose methods do not have the types that generic code takes them to have.

use super::Generator;
use super::apply::{Argument, Call};
use super::obligation::{Blame, Reason};
use crate::rtype::RType;
use crate::theory::visit_tycons;
use ebb_haskell::Program;
use ebb_haskell::core::{ExprKind, Literal};
use ebb_haskell::program::{ClassId, Form, GlobalId, InstanceId, Role, TyConId};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::Term;
use ebb_syntax::Span;

pub(super) fn is_subclass(program: &Program, class: ClassId, of: ClassId) -> bool {
    class == of || program.class(class).superclasses.iter().any(|each| is_subclass(program, each.class, of))
}

/// Whether the method has type variables besides its class's.
pub(super) fn is_polymorphic_method(program: &Program, method: GlobalId) -> bool {
    let declared = program.global(method);
    matches!(declared.role, Role::Method(class) if declared.scheme.variables.len() > program.class(class).parameters.len())
}

/// Whether the dictionary for the constraint may hold the instance's, as that for `Eq [T]` holds that for `Eq T`.
pub(super) fn may_use(program: &Program, constraint: &ClassConstraint, instance: InstanceId) -> bool {
    let head = &program.instance(instance).head;
    let mentions = |tycon| {
        let mut found = false;
        constraint.arguments.iter().for_each(|ty| visit_tycons(ty, &mut |each| found |= each == tycon));
        found
    };
    is_subclass(program, constraint.class, head.class)
        && head.arguments.iter().filter_map(Type::as_con).all(|(tycon, _)| mentions(tycon))
}

impl<'p> Generator<'_, 'p> {
    /// `constraints` are those that the call's head is given: a function, a method or a constructor.
    pub(super) fn check_dictionaries(&mut self, constraints: &[ClassConstraint], call: &Call<'p>) {
        let program = self.program;
        let global = if let ExprKind::Global(global, _) = call.head.kind { Some(global) } else { None };
        let refuse = |this: &mut Self, why| {
            this.require(&Term::bool(false), Blame { span: call.span, reason: Reason::Operation(why) })
        };
        for (place, constraint) in constraints.iter().enumerate() {
            if self.specs.theory.library_name(program.class(constraint.class).origin) == Some("Coercible")
                && self.coerces_into_refined(constraint)
            {
                refuse(self, "the coercion may make a value that breaks its type's refined fields");
            }
            if global.is_some_and(|global| self.is_taken_for_covariant(global, place, constraint)) {
                refuse(self, "generic code takes a functor only to give out its elements, and this one takes them in");
            }
            let method = global.filter(|&global| matches!(program.global(global).role, Role::Method(_)) && place == 0);
            for &instance in
                program.source_instances().iter().filter(|&&instance| may_use(program, constraint, instance))
            {
                if self.builds_unchecked(instance) && method.is_none_or(|method| self.gives_out_instance(method)) {
                    refuse(self, "the derived instance may make a value that breaks its type's refined fields");
                } else if self.has_own_precondition(instance)
                    && method.is_none_or(|method| self.runs_generic_code(method, constraint, instance))
                {
                    refuse(self, "generic code may not meet a precondition that only this instance has");
                }
            }
        }
    }

    /// Whether a method reaches the instance through a default, or through another instance's context.
    fn runs_generic_code(&self, method: GlobalId, constraint: &ClassConstraint, instance: InstanceId) -> bool {
        self.specs.theory.written_instance(constraint).is_none_or(|chosen| {
            let declared = self.program.instance(chosen);
            !declared.methods.contains(&method) || chosen != instance && !declared.context.is_empty()
        })
    }

    /// A literal of a newtype that derives `Num` is its field's literal, wrapped without the constructor.
    pub(super) fn check_derived_literal(&mut self, literal: &Literal, ty: &Type, span: Span) {
        let program = self.program;
        let Some((tycon, &Form::Newtype(constructor))) = ty.head_tycon().map(|it| (it, &program.tycon(it).form)) else {
            return;
        };
        let is_derived = program.source_instances().iter().map(|&each| program.instance(each)).any(|each| {
            each.derived
                && matches!(
                    self.specs.theory.library_name(program.class(each.head.class).origin),
                    Some("Num" | "IsString")
                )
                && each.head.arguments.last().and_then(Type::head_tycon) == Some(tycon)
        });
        let fields = self.specs.theory.field_types(constructor, ty);
        let (true, Some(whole), [field]) = (is_derived, RType::trivial(ty).as_base().cloned(), &fields[..]) else {
            return;
        };
        self.check_derived_literal(literal, field, span);
        let general = self.specs.constructor_type(constructor);
        let wrapper = self.constructor_at(&general, &whole, &Type::function(field.clone(), ty.clone()));
        self.branch(|this| {
            let value = Argument::Value(this.literal(literal, field), span);
            this.pass(wrapper, &[value], Some(program.constructor(constructor).origin.name));
        });
    }

    /// Whether a user's generic function may give back a container whose elements it has wrongly weakened.
    fn is_taken_for_covariant(&mut self, global: GlobalId, place: usize, constraint: &ClassConstraint) -> bool {
        let (declared, theory) = (self.program.global(global), &mut self.specs.theory);
        let variable = declared.scheme.context.get(place).and_then(|given| given.arguments.last()?.as_var());
        let (Some(variable), Some(tycon)) = (variable, constraint.arguments.last().and_then(Type::head_tycon)) else {
            return false;
        };
        theory.library_name(declared.origin).is_none()
            && theory.is_functor(variable)
            && theory.polarity(variable, &declared.scheme.body).positive
            && theory.takes_elements_in(tycon)
    }

    fn gives_out_instance(&mut self, method: GlobalId) -> bool {
        let scheme = &self.program.global(method).scheme;
        scheme.variables.first().is_some_and(|&variable| self.specs.theory.polarity(variable, &scheme.body).positive)
    }

    fn coerces_into_refined(&mut self, constraint: &ClassConstraint) -> bool {
        let mut tycons = Vec::new();
        constraint.arguments.iter().for_each(|ty| visit_tycons(ty, &mut |tycon| tycons.push(tycon)));
        // Only a result is made, but under an arrow either side may be one.
        let is_first_order =
            constraint.arguments.iter().all(|ty| matches!(ty, Type::Apply(_, parts) if parts.is_empty()));
        let (given, made) = tycons.split_at(if is_first_order { tycons.len().saturating_sub(1) } else { 0 });
        let (given, made) = (self.with_parts(given), self.with_parts(made));
        made.iter().any(|tycon| !given.contains(tycon) && self.has_refined_fields(*tycon, false))
    }

    /// The types, and those that their fields mention.
    fn with_parts(&mut self, tycons: &[TyConId]) -> Vec<TyConId> {
        let mut all = tycons.to_vec();
        tycons.iter().for_each(|&tycon| all.extend(self.specs.theory.reachable(tycon).iter()));
        all
    }

    /// `of_variables` counts only the fields whose types have variables.
    fn has_refined_fields(&mut self, tycon: TyConId, of_variables: bool) -> bool {
        self.specs.theory.library_name(self.program.tycon(tycon).origin).is_none()
            && self.specs.theory.constructors(tycon).iter().any(|&constructor| {
                self.specs.constructor_type(constructor).spine().0.iter().any(|field| {
                    let mut free = Vec::new();
                    field.parameter.erase().free_variables(&mut free);
                    !field.parameter.is_trivial() && (!of_variables || !free.is_empty())
                })
            })
    }

    /// Whether it is a derived instance that makes values of a type with refined fields.
    fn builds_unchecked(&mut self, instance: InstanceId) -> bool {
        let declared = self.program.instance(instance);
        let Some((tycon, _)) = declared.head.arguments.last().and_then(Type::as_con).filter(|_| declared.derived)
        else {
            return false;
        };
        let only_maps =
            matches!(self.program.class(declared.head.class).origin.name.as_str(), "Functor" | "Traversable");
        let program = self.program;
        let is_derived = |part| {
            program.source_instances().iter().map(|&each| program.instance(each)).any(|each| {
                each.derived
                    && each.head.class == declared.head.class
                    && each.head.arguments.last().and_then(Type::head_tycon) == Some(part)
            })
        };
        !self.specs.theory.is_parametric(declared.head.class, declared.head.arguments.len() - 1)
            && self
                .with_parts(&[tycon])
                .into_iter()
                .any(|part| is_derived(part) && self.has_refined_fields(part, only_maps))
    }

    fn has_own_precondition(&mut self, instance: InstanceId) -> bool {
        self.program.instance(instance).methods.iter().any(|&method| {
            let spec = self.specs.instance_signature(instance, method);
            spec.is_some_and(|spec| {
                self.class_spec(method).is_none() && !spec.ty.spine().0.iter().all(|arrow| arrow.parameter.is_trivial())
            })
        })
    }

    /// Other modules may use such an instance.
    pub(super) fn trust_derived(&mut self, instance: InstanceId) {
        let declared = self.program.instance(instance);
        // A class's spec may speak of a measure that differs between a newtype and its field.
        let mut methods = self.program.class(declared.head.class).methods.iter();
        if self.builds_unchecked(instance) || declared.derived && methods.any(|&each| self.class_spec(each).is_some()) {
            self.specs.trust(
                "unchecked",
                format!("the derived instance {}", self.program.show_constraint(&declared.head)),
                declared.span,
            );
        }
    }
}
