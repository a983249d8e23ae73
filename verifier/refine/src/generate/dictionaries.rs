//! Instances whose methods do not have the types that generic code takes them to have.

use super::Generator;
use super::apply::{Argument, Call};
use super::obligation::{Blame, Reason};
use crate::rtype::RType;
use crate::theory::{Polarity, visit_tycons};
use ebb_haskell::Program;
use ebb_haskell::core::{ExprKind, Literal};
use ebb_haskell::program::{ClassId, ConId, Form, GlobalId, InstanceId, Role, TyConId};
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
        let library_name = global.and_then(|global| self.specs.theory.library_name(program.global(global).origin));
        if let Some(name) = library_name.filter(|name| name.starts_with("unsafeCoerce")) {
            self.specs.trust("unchecked", name, Some(call.head.span));
        }
        for (place, constraint) in constraints.iter().enumerate() {
            if let (true, [from, to]) = (self.specs.theory.is_coercible(constraint), &constraint.arguments[..]) {
                // Other code that is given the constraint may use it either way.
                let ways = if library_name == Some("coerce") { Polarity::POSITIVE } else { Polarity::BOTH };
                if self.coerces_either_way(from, to, ways, &mut Vec::new()) {
                    refuse(self, "the coercion may make a value that breaks its type's refined fields");
                }
            }
            let method = global.filter(|&global| matches!(program.global(global).role, Role::Method(_)) && place == 0);
            let is_generic =
                library_name.is_none() && method.is_none_or(|method| !self.is_written_for(method, constraint));
            if is_generic && self.specs.theory.feigns_covariance(constraint)
                || self.context_feigns_covariance(constraint, 0)
            {
                refuse(self, "generic code takes a functor only to give out its elements, and this one takes them in");
            }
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

    fn is_written_for(&self, method: GlobalId, constraint: &ClassConstraint) -> bool {
        let written = self.specs.theory.written_instance(constraint);
        written.is_some_and(|instance| self.program.instance(instance).methods.contains(&method))
    }

    /// The methods of a user's instance are generic code too, which is given the instance's context.
    fn context_feigns_covariance(&mut self, constraint: &ClassConstraint, depth: usize) -> bool {
        const DEEPEST: usize = 8;
        let program = self.program;
        if depth > DEEPEST || program.source_instances().is_empty() {
            return false;
        }
        let Some(&instance) = program.instances_for(constraint).first() else { return false };
        let Some(actual) = program.match_instance(instance, constraint) else { return false };
        let declared = program.instance(instance);
        declared.context.iter().map(|given| given.substitute(&actual)).any(|given| {
            !declared.methods.is_empty() && self.specs.theory.feigns_covariance(&given)
                || self.context_feigns_covariance(&given, depth + 1)
        })
    }

    fn gives_out_instance(&mut self, method: GlobalId) -> bool {
        let scheme = &self.program.global(method).scheme;
        scheme.variables.first().is_some_and(|&variable| self.specs.theory.polarity(variable, &scheme.body).positive)
    }

    fn coerces_either_way(&mut self, from: &Type, to: &Type, ways: Polarity, seen: &mut Vec<[Type; 2]>) -> bool {
        ways.positive && self.coerces_into_refined(from, to, seen)
            || ways.negative && self.coerces_into_refined(to, from, seen)
    }

    /// Whether the coercion, at some position, puts a value in a refined field or drops a field's precondition.
    fn coerces_into_refined(&mut self, from: &Type, to: &Type, seen: &mut Vec<[Type; 2]>) -> bool {
        const MOST_STEPS: usize = 200;
        let step = [from.clone(), to.clone()];
        if from == to || seen.contains(&step) {
            return false;
        }
        seen.push(step);
        match (from, to) {
            _ if seen.len() > MOST_STEPS => {}
            (Type::Forall(from), _) => return self.coerces_into_refined(&from.body, to, seen),
            (_, Type::Forall(to)) => return self.coerces_into_refined(from, &to.body, seen),
            (Type::Function(taken, given), Type::Function(passed, wanted)) => {
                return self.coerces_into_refined(passed, taken, seen)
                    || self.coerces_into_refined(given, wanted, seen);
            }
            (Type::Apply(head, ours), Type::Apply(other, theirs)) if head == other && ours.len() == theirs.len() => {
                let parts = self.with_parts(to.head_tycon().as_slice());
                return parts.into_iter().any(|part| self.has_refined_fields(part, true))
                    || (0..ours.len()).any(|index| {
                        let ways = self.specs.theory.variance_at(*head, ours, index);
                        self.coerces_either_way(&ours[index], &theirs[index], ways, seen)
                    });
            }
            _ => match (self.unwrapped(from), self.unwrapped(to)) {
                // Unwrapping both at once would miss that one is the other's field.
                (Some((constructor, field)), wrapped) if wrapped.is_none() || self.wraps(from, to) => {
                    let ty = self.specs.constructor_type(constructor);
                    return ty.spine().0.iter().any(|field| self.specs.has_precondition(&field.parameter))
                        || self.coerces_into_refined(&field, to, seen);
                }
                (_, Some((constructor, field))) => {
                    return self.has_refined_fields(self.program.constructor(constructor).tycon, false)
                        || self.coerces_into_refined(from, &field, seen);
                }
                _ => {}
            },
        }
        let mut tycons = Vec::new();
        [from, to].iter().for_each(|ty| visit_tycons(ty, &mut |tycon| tycons.push(tycon)));
        self.with_parts(&tycons).into_iter().any(|tycon| self.has_refined_fields(tycon, false))
    }

    /// A newtype's constructor, and the type of its field.
    fn unwrapped(&self, ty: &Type) -> Option<(ConId, Type)> {
        let Form::Newtype(constructor) = self.program.tycon(ty.head_tycon()?).form else { return None };
        Some((constructor, self.program.normalise(&self.specs.theory.field_types(constructor, ty).pop()?)))
    }

    /// Whether `outer` is newtypes around a type with the head of `inner`.
    fn wraps(&self, outer: &Type, inner: &Type) -> bool {
        const DEEPEST: usize = 16;
        let layers = std::iter::successors(Some(outer.clone()), |ty| Some(self.unwrapped(ty)?.1));
        layers.take(DEEPEST).any(|layer| layer.head_tycon() == inner.head_tycon())
    }

    /// The types, and those that their fields mention.
    fn with_parts(&mut self, tycons: &[TyConId]) -> Vec<TyConId> {
        let mut all = tycons.to_vec();
        tycons.iter().for_each(|&tycon| all.extend(self.specs.theory.reachable(tycon).iter()));
        all
    }

    /// `of_variables` counts only the refinements that speak of a field whose type has variables.
    fn has_refined_fields(&mut self, tycon: TyConId, of_variables: bool) -> bool {
        self.specs.theory.library_name(self.program.tycon(tycon).origin).is_none()
            && self.specs.theory.constructors(tycon).iter().any(|&constructor| {
                self.specs.constructor_type(constructor).spine().0.iter().any(|field| {
                    let mut free = Vec::new();
                    field.parameter.erase().free_variables(&mut free);
                    let is_refined = !field.parameter.is_trivial() || field.is_dependent();
                    is_refined && (!of_variables || !free.is_empty())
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
            spec.is_some_and(|spec| self.class_spec(method).is_none() && self.specs.has_precondition(&spec.ty))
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
