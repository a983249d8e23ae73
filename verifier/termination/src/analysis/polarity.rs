//! Negative data types: those that may stand left of an arrow in their own definitions.

use super::shapes::{any_part, definitions, holds_code, is_library, is_source_class, reaches};
use ebb_haskell::Program;
use ebb_haskell::program::{ClassId, ConId, Constructor, Form, TyConId};
use ebb_haskell::types::{Head, TyVar, Type};
use rustc_hash::FxHashMap;

/// Finds the fields through which a data type occurs left of an arrow in its own definition.
pub struct Polarity<'a> {
    program: &'a Program,
    negative_fields: FxHashMap<ConId, Vec<usize>>,
}

impl<'a> Polarity<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, negative_fields: FxHashMap::default() }
    }

    pub fn negative_fields(&mut self, id: ConId) -> &[usize] {
        let program = self.program;
        self.negative_fields.entry(id).or_insert_with(|| {
            let constructor = program.constructor(id);
            let is_negative = |&index: &usize| {
                let field = program.normalise(&constructor.fields[index].ty);
                readings(program, constructor, &field).iter().any(|ty| is_negative_in(program, constructor, ty))
            };
            (0..constructor.fields.len()).filter(is_negative).collect()
        })
    }

    /// A family of a source module that a field applies to a variable, so that the field's type is not known.
    pub fn open_family(&self, id: ConId) -> Option<TyConId> {
        let (program, mut found) = (self.program, None);
        for field in &program.constructor(id).fields {
            any_part(&program.normalise(&field.ty), &mut |part| {
                let is_open =
                    |&it: &TyConId| matches!(program.tycon(it).form, Form::Family) && !is_library(program, it);
                found = found.or(part.head_tycon().filter(is_open));
                false
            });
        }
        found
    }
}

fn is_negative_in(program: &Program, constructor: &Constructor, field: &Type) -> bool {
    // In `(c () -> a) -> T (c ())`, a match can find that `c` is `T` itself.
    let is_found_by_matching = |head: &Head| {
        constructor.result.any(&mut |it| matches!(it, Type::Apply(own, parts) if own == head && !parts.is_empty()))
    };
    let is_own = &mut |part: &Type| match part {
        Type::Apply(head @ Head::Var(_), _) => is_found_by_matching(head),
        // A `data instance` goes by the name of its family.
        _ => part.head_tycon().is_some_and(|it| it == constructor.tycon || constructor.result.head_tycon() == Some(it)),
    };
    any_negative(program, field, &mut Vec::new(), &mut |part| reaches(program, part, is_own))
}

/// The field's type, and what else it may be used as once a match has told of the variables that it hides.
fn readings(program: &Program, constructor: &Constructor, field: &Type) -> Vec<Type> {
    let (mut hidden, mut shown) = (Vec::new(), Vec::new());
    field.free_variables(&mut hidden);
    constructor.result.free_variables(&mut shown);
    hidden.retain(|variable| !shown.contains(variable));
    let mut readings = vec![field.clone()];
    for variable in hidden {
        let with = |ty: &Type| field.replace(&|it| (it == variable).then(|| ty.clone()));
        readings.extend(equated(program, constructor, variable).iter().map(with));
        let is_about = |ty: &Type| mentions(ty, variable);
        for given in constructor.context.iter().filter(|given| given.arguments.iter().any(is_about)) {
            readings.extend(methods_of_code(program, given.class));
        }
    }
    readings
}

/// The types that a GADT or an equality among a constructor's parts may show a variable to be.
fn equated(program: &Program, constructor: &Constructor, variable: TyVar) -> Vec<Type> {
    let mut found: Vec<Type> = equalities(program, constructor).collect();
    for field in constructor.fields.iter().filter(|field| mentions(&field.ty, variable)) {
        let mut tells = false;
        reaches(program, &field.ty, &mut |part| {
            for inner in part.head_tycon().into_iter().flat_map(|tycon| definitions(program, tycon)) {
                let indices = inner.result.as_con().map_or(&[][..], |(_, indices)| indices);
                let is_plain = |(place, it): (usize, &Type)| it.as_var().is_some() && !indices[..place].contains(it);
                if !indices.iter().enumerate().all(is_plain) || equalities(program, inner).next().is_some() {
                    tells = true;
                    found.extend(indices.iter().cloned().chain(equalities(program, inner)));
                }
            }
            false
        });
        found.extend(field.ty.as_con().filter(|_| tells).into_iter().flat_map(|(_, it)| it).cloned());
    }
    found.retain(|ty| ty.as_var().is_none());
    found
}

fn equalities(program: &Program, constructor: &Constructor) -> impl Iterator<Item = Type> {
    let is_equality = |class| matches!(program.class(class).origin.name.as_str(), "~" | "~~" | "Coercible");
    constructor.context.iter().filter(move |given| is_equality(given.class)).flat_map(|given| given.arguments.clone())
}

/// The types of a class's methods, if an instance holds code that they could run. Any other instance can only call
/// its own definitions, which the recursion graph has.
fn methods_of_code(program: &Program, class: ClassId) -> Vec<Type> {
    let mut instances = program.source_instances().iter().map(|&id| &program.instance(id).head);
    if !is_source_class(program, class)
        || !instances.any(|head| head.class == class && head.arguments.iter().any(|ty| holds_code(program, ty)))
    {
        return Vec::new();
    }
    let declared = program.class(class);
    let inherited = declared.superclasses.iter().flat_map(|it| &program.class(it.class).methods);
    declared.methods.iter().chain(inherited).map(|&method| program.global(method).scheme.body.clone()).collect()
}

fn mentions(ty: &Type, variable: TyVar) -> bool {
    any_part(ty, &mut |part| matches!(part, Type::Apply(Head::Var(it), _) if *it == variable))
}

/// Whether the test holds of a part that may stand left of an arrow. `open` has the parameters being looked into.
fn any_negative(
    program: &Program,
    ty: &Type,
    open: &mut Vec<(TyConId, usize)>,
    test: &mut dyn FnMut(&Type) -> bool,
) -> bool {
    match ty {
        Type::Function(parameter, result) => test(parameter) || any_negative(program, result, open, test),
        Type::Forall(scheme) => any_negative(program, &scheme.body, open, test),
        Type::Apply(Head::Var(_), arguments) => arguments.iter().any(test),
        Type::Apply(Head::Con(tycon), arguments) => arguments.iter().enumerate().any(|(index, argument)| {
            if is_negative_parameter(program, *tycon, index, open) {
                test(argument)
            } else {
                any_negative(program, argument, open, test)
            }
        }),
    }
}

fn is_negative_parameter(program: &Program, tycon: TyConId, index: usize, open: &mut Vec<(TyConId, usize)>) -> bool {
    if open.contains(&(tycon, index)) {
        return false;
    }
    if tycon == program.known().arrow || matches!(program.tycon(tycon).form, Form::Family) {
        return true;
    }
    open.push((tycon, index));
    let is_negative = definitions(program, tycon).any(|constructor| {
        let declared = constructor.result.as_con().and_then(|(_, arguments)| arguments.get(index));
        let mut variables = Vec::new();
        declared.inspect(|ty| ty.free_variables(&mut variables));
        let mut mentions = |ty: &Type| {
            any_part(ty, &mut |part| matches!(part, Type::Apply(Head::Var(it), _) if variables.contains(it)))
        };
        constructor.fields.iter().any(|field| any_negative(program, &field.ty, open, &mut mentions))
    });
    open.pop();
    is_negative
}
