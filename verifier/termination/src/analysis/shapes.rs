//! What a type's values can hold, by the definitions of the data types that it names.

use ebb_haskell::Program;
use ebb_haskell::program::{ClassId, ConId, Constructor, Form, ModuleKind, TyConId};
use ebb_haskell::types::{ClassConstraint, Head, Scheme, Substitution, Type};
use rustc_hash::FxHashSet;

pub fn constructors(program: &Program, tycon: TyConId) -> &[ConId] {
    match &program.tycon(tycon).form {
        Form::Data(constructors) => constructors,
        Form::Newtype(constructor) => std::slice::from_ref(constructor),
        Form::Synonym(_) | Form::Family | Form::Opaque => &[],
    }
}

pub fn definitions(program: &Program, tycon: TyConId) -> impl Iterator<Item = &Constructor> {
    constructors(program, tycon).iter().map(|&constructor| program.constructor(constructor))
}

pub fn is_library(program: &Program, tycon: TyConId) -> bool {
    program.module(program.tycon(tycon).origin.module).kind != ModuleKind::Source
}

/// The library's actions, whose definitions an interface may hide.
pub fn is_action(program: &Program, tycon: TyConId) -> bool {
    is_library(program, tycon) && matches!(program.tycon(tycon).origin.name.as_str(), "IO" | "ST" | "STM")
}

/// A function's parameters and final result, beneath any quantifiers.
pub fn split(mut ty: &Type) -> (Vec<&Type>, &Type) {
    let mut parameters = Vec::new();
    loop {
        match ty {
            Type::Function(parameter, result) => {
                parameters.push(&**parameter);
                ty = result;
            }
            Type::Forall(scheme) => ty = &scheme.body,
            Type::Apply(..) => return (parameters, ty),
        }
    }
}

/// Whether the test holds of the type or of any type written in it.
pub fn any_part(ty: &Type, test: &mut dyn FnMut(&Type) -> bool) -> bool {
    test(ty)
        || match ty {
            Type::Apply(_, arguments) => arguments.iter().any(|argument| any_part(argument, test)),
            Type::Function(parameter, result) => any_part(parameter, test) || any_part(result, test),
            Type::Forall(scheme) => any_part(&scheme.body, test),
        }
}

/// Like [`any_part`], and also of the fields of each data type so reached, as they are declared.
pub fn reaches(program: &Program, ty: &Type, test: &mut dyn FnMut(&Type) -> bool) -> bool {
    reaches_through(program, ty, &|_| true, test)
}

/// Like [`reaches`], but looks only into the data types that are open.
pub fn reaches_through(
    program: &Program,
    ty: &Type,
    is_open: &dyn Fn(TyConId) -> bool,
    test: &mut dyn FnMut(&Type) -> bool,
) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        let found = any_part(ty, &mut |part| {
            if let Some((tycon, _)) = part.as_con().filter(|(tycon, _)| is_open(*tycon) && seen.insert(*tycon)) {
                pending.extend(definitions(program, tycon).flat_map(|it| &it.fields).map(|field| &field.ty));
            }
            test(part)
        });
        if found {
            return true;
        }
    }
    false
}

/// The constraints whose methods a derived instance calls on its type's fields.
pub fn derived_parts(program: &Program, constraint: &ClassConstraint) -> Vec<ClassConstraint> {
    let Some((subject, others)) = constraint.arguments.split_last() else { return Vec::new() };
    let Some((tycon, arguments)) = subject.as_con() else { return Vec::new() };
    let parameters = &program.tycon(tycon).parameters;
    let missing = parameters.len().saturating_sub(arguments.len());
    let mut parts = Vec::new();
    for constructor in definitions(program, tycon) {
        let declared = constructor.result.as_con().map_or(&[][..], |(_, declared)| declared);
        let pairs = declared.iter().zip(arguments);
        let types: Substitution = pairs.filter_map(|(variable, ty)| Some((variable.as_var()?, ty.clone()))).collect();
        for field in &constructor.fields {
            // `Functor` and its like go into every type that is applied in the field; other classes stop at the field.
            any_part(&field.ty.substitute(&types), &mut |part| {
                parts.extend(part.unapply(missing).map(|(part, _)| part));
                missing == 0
            });
        }
    }
    let of_part =
        |part| ClassConstraint { class: constraint.class, arguments: others.iter().cloned().chain([part]).collect() };
    parts.into_iter().map(of_part).collect()
}

/// Whether a dictionary of the class can be found in the arguments of its own methods.
pub fn class_reaches_itself(program: &Program, class: ClassId) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![class];
    while let Some(next) = pending.pop() {
        let mut given: Vec<ClassId> = program.class(next).superclasses.iter().map(|it| it.class).collect();
        for &method in &program.class(next).methods {
            let Scheme { context, body, .. } = &program.global(method).scheme;
            given.extend(context.iter().skip(1).map(|it| it.class));
            reaches(program, body, &mut |part| {
                if let Type::Forall(scheme) = part {
                    given.extend(scheme.context.iter().map(|it| it.class));
                } else if let Some((tycon, _)) = part.as_con() {
                    given.extend(definitions(program, tycon).flat_map(|it| &it.context).map(|it| it.class));
                }
                false
            });
        }
        if given.contains(&class) {
            return true;
        }
        pending.extend(given.into_iter().filter(|&other| seen.insert(other)));
    }
    false
}

/// Whether a value of the type can hold a function or an action.
pub fn holds_code(program: &Program, ty: &Type) -> bool {
    // What the library keeps inside its data types, such as a pointer's finalizers, it does not give back. Only a
    // `Handler` is made to be run.
    let is_open = |tycon| {
        let declared = program.tycon(tycon);
        !is_library(program, tycon) || matches!(declared.form, Form::Newtype(_)) || declared.origin.name == "Handler"
    };
    // The methods of a source class may run whatever a hidden type holds.
    let has_methods = |it: &Constructor| it.context.iter().any(|given| is_source_class(program, given.class));
    reaches_through(program, ty, &is_open, &mut |part| match part {
        Type::Apply(Head::Con(tycon), _) => {
            is_action(program, *tycon)
                || matches!(program.tycon(*tycon).form, Form::Family)
                || definitions(program, *tycon).any(has_methods)
        }
        Type::Apply(Head::Var(_), arguments) => !arguments.is_empty(),
        Type::Function(..) | Type::Forall(_) => true,
    })
}

pub fn is_source_class(program: &Program, class: ClassId) -> bool {
    program.module(program.class(class).origin.module).kind == ModuleKind::Source
}
