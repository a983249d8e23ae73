//! Instances whose methods do not have the types that generic code takes them to have.

use super::Generator;
use super::apply::Call;
use super::obligation::{Blame, Reason};
use crate::theory::visit_tycons;
use ebb_haskell::Program;
use ebb_haskell::program::{ClassId, GlobalId, InstanceId, Role, TyConId};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::Term;

fn is_subclass(program: &Program, class: ClassId, of: ClassId) -> bool {
    class == of || program.class(class).superclasses.iter().any(|each| is_subclass(program, each.class, of))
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
    pub(super) fn check_dictionaries(&mut self, global: GlobalId, constraints: &[ClassConstraint], call: &Call<'p>) {
        let program = self.program;
        let refuse = |this: &mut Self, why| {
            this.require(&Term::bool(false), Blame { span: call.span, reason: Reason::Operation(why) })
        };
        for (place, constraint) in constraints.iter().enumerate() {
            if self.specs.theory.library_name(program.class(constraint.class).origin) == Some("Coercible")
                && self.coerces_into_refined(constraint)
            {
                refuse(self, "the coercion may make a value that breaks its type's refined fields");
            }
            let own_method = matches!(program.global(global).role, Role::Method(_)) && place == 0;
            for &instance in
                program.source_instances().iter().filter(|&&instance| may_use(program, constraint, instance))
            {
                let is_direct = own_method && self.specs.theory.written_instance(constraint) == Some(instance);
                if self.builds_unchecked(instance) && (!own_method || self.gives_out_instance(global)) {
                    refuse(self, "the derived instance may make a value that breaks its type's refined fields");
                } else if !is_direct && !own_method && self.has_own_precondition(instance) {
                    refuse(self, "generic code may not meet a precondition that only this instance has");
                }
            }
        }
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
        let made = if is_first_order { &tycons[tycons.len().saturating_sub(1)..] } else { &tycons[..] };
        made.iter().any(|&tycon| self.has_refined_fields(tycon, false))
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
        !self.specs.theory.is_parametric(declared.head.class, declared.head.arguments.len() - 1)
            && self.has_refined_fields(tycon, only_maps)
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
        if self.builds_unchecked(instance) {
            let declared = self.program.instance(instance);
            self.specs.trust(
                "unchecked",
                format!("the derived instance {}", self.program.show_constraint(&declared.head)),
                declared.span,
            );
        }
    }
}
