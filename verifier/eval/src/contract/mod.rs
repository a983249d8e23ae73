//! Refinement types as tests on finite values.
//!
//! This reads the annotations as they are written and shares no code with the checker, so that it can judge it.
//! Every answer is `None` where the test cannot tell.

mod logic;
mod specs;

pub(crate) use specs::Specs;

use crate::machine::Linker;
use crate::tree::Tree;
use ebb_haskell::program::{ConId, GlobalId, ModuleId};
use ebb_haskell::types::{TyVar, Type};
use ebb_syntax::annotation::{self, ExprKind, PredicateArgument, TypeKind};
use ebb_syntax::{Name, Symbol};
use std::rc::Rc;

/// Aliases may not be recursive, but a refused module's may be.
const MAX_EXPANSIONS: u32 = 64;

/// What one node of a spec costs to test, in steps of the evaluator.
const TEST_STEPS: u64 = 3;

#[derive(Clone, Copy)]
pub(crate) struct Contracts<'a> {
    pub linker: &'a Linker<'a>,
    pub specs: &'a Specs<'a>,
}

/// What is asked of a value, besides the invariants of its data types.
#[derive(Clone)]
pub(crate) enum Contract<'a> {
    Any,
    Written(&'a annotation::Type, Scope<'a>),
    /// A field without a spec, with what is asked of its type's variables.
    Field(&'a Type, Rc<[(TyVar, Contract<'a>)]>),
}

#[derive(Clone, Default)]
pub(crate) struct Scope<'a>(Option<Rc<(Symbol, Meaning<'a>, Scope<'a>)>>);

#[derive(Clone)]
enum Meaning<'a> {
    Value(Tree),
    Type(Contract<'a>),
    Predicate(Predicate<'a>),
}

#[derive(Clone)]
struct Predicate<'a>(&'a PredicateArgument, Scope<'a>);

impl<'a> Scope<'a> {
    fn with(&self, name: Symbol, meaning: Meaning<'a>) -> Self {
        Scope(Some(Rc::new((name, meaning, self.clone()))))
    }

    fn with_value(&self, name: Option<Symbol>, value: &Tree) -> Self {
        name.map_or_else(|| self.clone(), |name| self.with(name, Meaning::Value(value.clone())))
    }

    fn with_values(&self, names: &[Symbol], values: &[Tree]) -> Self {
        names.iter().zip(values).fold(self.clone(), |scope, (name, value)| scope.with_value(Some(*name), value))
    }

    fn get(&self, wanted: Symbol) -> Option<&Meaning<'a>> {
        let mut entries = std::iter::successors(self.0.as_deref(), |(_, _, outer)| outer.0.as_deref());
        entries.find(|(name, ..)| *name == wanted).map(|(_, meaning, _)| meaning)
    }
}

impl<'a> Contracts<'a> {
    pub fn of(&self, global: GlobalId) -> Contract<'a> {
        self.specs.signature(global).map_or(Contract::Any, |ty| Contract::Written(ty, Scope::default()))
    }

    /// What is asked of the result of a function, if the argument meets its precondition.
    pub fn apply(&self, function: &Contract<'a>, argument: &Tree) -> Option<Contract<'a>> {
        match self.expand(function.clone())? {
            Contract::Written(
                annotation::Type { kind: TypeKind::Function { binder, parameter, result }, .. },
                scope,
            ) => {
                let inner = scope.with_value(binder.or_else(|| own_binder(parameter)), argument);
                let asked = Contract::Written(parameter, inner.clone());
                self.holds(argument, &asked)?.then_some(Contract::Written(result, inner))
            }
            Contract::Any | Contract::Written(annotation::Type { kind: TypeKind::Hole, .. }, _) => {
                self.holds(argument, &Contract::Any)?.then_some(Contract::Any)
            }
            _ => None,
        }
    }

    pub fn holds(&self, value: &Tree, contract: &Contract<'a>) -> Option<bool> {
        self.linker.afford(TEST_STEPS)?;
        let (ty, scope) = match self.expand(contract.clone())? {
            Contract::Any => return self.parts_hold(value, &[], &[]),
            Contract::Field(ty, variables) => return self.field_holds(value, ty, &variables),
            Contract::Written(ty, scope) => (ty, scope),
        };
        let written = |ty| Contract::Written(ty, scope.clone());
        let predicates = |list: &'a [PredicateArgument]| list.iter().map(|one| Predicate(one, scope.clone()));
        match &ty.kind {
            TypeKind::Refined { binder, base, predicate } => {
                let refinement = || self.is_true(predicate, &scope.with_value(*binder, value));
                both(self.holds(value, &written(base)), refinement)
            }
            TypeKind::Satisfying(base, list) => both(self.holds(value, &written(base)), || {
                all(predicates(list).map(|predicate| self.satisfies(&predicate, std::slice::from_ref(value))))
            }),
            TypeKind::Named(name, inner) => {
                self.holds(value, &Contract::Written(inner, scope.with_value(Some(*name), value)))
            }
            TypeKind::Con { name, arguments, .. }
                if name.base.as_str().starts_with("(,") && is_dependent(arguments) =>
            {
                let named =
                    |ty: &annotation::Type| if let TypeKind::Named(name, _) = ty.kind { Some(name) } else { None };
                let parts = || arguments.iter().zip(value.parts());
                let inner = parts().fold(scope.clone(), |inner, (ty, part)| inner.with_value(named(ty), part));
                let known = matches!(value, Tree::Data(..)).then_some(true);
                both(known, || all(parts().map(|(ty, part)| self.holds(part, &Contract::Written(ty, inner.clone())))))
            }
            TypeKind::Con { predicates: list, arguments, .. } => {
                let arguments: Vec<Contract> = arguments.iter().map(written).collect();
                self.parts_hold(value, &arguments, &predicates(list).collect::<Vec<_>>())
            }
            TypeKind::Function { binder, result, .. } => {
                let given = if let Tree::Constant(given) = value { given } else { &Tree::Unknown };
                self.holds(given, &Contract::Written(result, scope.with_value(*binder, &Tree::Unknown)))
            }
            TypeKind::Hole | TypeKind::Var(..) => self.holds(value, &Contract::Any),
            _ => None,
        }
    }

    /// Looks through aliases, bound type variables, quantifiers and class contexts.
    fn expand(&self, mut contract: Contract<'a>) -> Option<Contract<'a>> {
        for _ in 0..MAX_EXPANSIONS {
            let Contract::Written(ty, scope) = &contract else { return Some(contract) };
            contract = match &ty.kind {
                TypeKind::Forall { body, .. } | TypeKind::Context(_, body) => Contract::Written(body, scope.clone()),
                TypeKind::Var(name, _) => match scope.get(*name) {
                    Some(Meaning::Type(bound)) => bound.clone(),
                    _ => return Some(contract),
                },
                TypeKind::Con { name, arguments, predicates } => match self.specs.type_alias(name.base) {
                    Some(_) if !predicates.is_empty() => return None,
                    Some((parameters, body)) => Contract::Written(body, self.bind_alias(parameters, arguments, scope)),
                    None => return self.is_type(*name).then_some(contract),
                },
                _ => return Some(contract),
            };
        }
        None
    }

    fn is_type(&self, name: Name) -> bool {
        let program = self.linker.program;
        let is_in_scope = |module: &ModuleId| program.lookup_tycon(*module, name).is_some();
        name.base.as_str().starts_with(['[', '(']) || program.loaded_modules().iter().any(is_in_scope)
    }

    fn bind_alias(&self, parameters: &[Symbol], arguments: &'a [annotation::Type], outer: &Scope<'a>) -> Scope<'a> {
        parameters.iter().zip(arguments).fold(Scope::default(), |scope, (name, argument)| {
            let meaning = if name.as_str().starts_with(char::is_uppercase) {
                Meaning::Value(self.type_as_value(argument, outer).unwrap_or(Tree::Unknown))
            } else {
                Meaning::Type(Contract::Written(argument, outer.clone()))
            };
            scope.with(*name, meaning)
        })
    }

    fn type_as_value(&self, ty: &'a annotation::Type, scope: &Scope<'a>) -> Option<Tree> {
        let (name, arguments) = match &ty.kind {
            TypeKind::Value(expr) | TypeKind::Refined { binder: None, predicate: expr, .. } => {
                return self.value(expr, scope);
            }
            TypeKind::Var(name, arguments) => (Name::unqualified(*name), arguments),
            TypeKind::Con { name, arguments, .. } => (*name, arguments),
            _ => return None,
        };
        let arguments = arguments.iter().map(|argument| self.type_as_value(argument, scope));
        self.call(name, &arguments.collect::<Option<Vec<_>>>()?, scope)
    }

    fn field_holds(&self, value: &Tree, ty: &'a Type, variables: &Rc<[(TyVar, Contract<'a>)]>) -> Option<bool> {
        let field = |ty| Contract::Field(ty, variables.clone());
        match (ty, variables.iter().find(|(variable, _)| ty.as_var() == Some(*variable))) {
            (_, Some((_, contract))) => self.holds(value, contract),
            (Type::Apply(_, arguments), _) => {
                self.parts_hold(value, &arguments.iter().map(field).collect::<Vec<_>>(), &[])
            }
            (Type::Function(_, result), _) => self.holds(value.parts().first()?, &field(result)),
            (Type::Forall(_), _) => None,
        }
    }

    /// Tests a value of a type constructor that is applied to these types and abstract refinements.
    fn parts_hold(&self, value: &Tree, arguments: &[Contract<'a>], predicates: &[Predicate<'a>]) -> Option<bool> {
        let element = arguments.first().unwrap_or(&Contract::Any);
        match value {
            Tree::List(elements) | Tree::String(elements) => {
                let pairs = (0..elements.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
                let ordered = |predicate| {
                    all(pairs.clone().map(|pair| self.satisfies(predicate, &pair.map(|place| elements[place].clone()))))
                };
                both(all(elements.iter().map(|part| self.holds(part, element))), || all(predicates.iter().map(ordered)))
            }
            Tree::Collection(entries) if arguments.len() == 2 => {
                all(entries.iter().map(|entry| self.parts_hold(entry, arguments, &[])))
            }
            Tree::Collection(elements) => all(elements.iter().map(|part| self.holds(part, element))),
            Tree::Data(id, fields) => {
                both(self.fields_hold(*id, fields, arguments, predicates), || self.invariants_hold(*id, value))
            }
            Tree::Constant(result) => self.holds(result, &Contract::Any),
            Tree::Call(..) | Tree::Unknown => {
                let is_free = predicates.is_empty();
                both(is_free.then_some(true), || all(arguments.iter().map(|argument| self.holds(value, argument))))
            }
            _ => all(predicates.iter().map(|predicate| self.satisfies(predicate, std::slice::from_ref(value)))),
        }
    }

    fn fields_hold(
        &self,
        id: ConId,
        fields: &[Tree],
        arguments: &[Contract<'a>],
        predicates: &[Predicate<'a>],
    ) -> Option<bool> {
        let constructor = self.linker.program.constructor(id);
        let Some((data, refined)) = self.specs.constructor(id) else {
            let variables: Rc<[_]> = constructor.variables.iter().copied().zip(arguments.iter().cloned()).collect();
            let typed = fields.iter().zip(&constructor.fields);
            let plain =
                all(typed.map(|(part, field)| self.holds(part, &Contract::Field(&field.ty, variables.clone()))));
            // The refinements of a tuple relate each component to those before it.
            let is_tuple = constructor.origin.name.as_str().starts_with("(,");
            let related = |(place, predicate)| self.satisfies(predicate, fields.get(..place + 2).filter(|_| is_tuple)?);
            return both(plain, || all(predicates.iter().enumerate().map(related)));
        };
        let mut scope = Scope::default();
        for (name, argument) in data.parameters.iter().zip(arguments) {
            scope = scope.with(*name, Meaning::Type(argument.clone()));
        }
        for (binder, predicate) in data.predicates.iter().zip(predicates) {
            scope = scope.with(binder.name, Meaning::Predicate(predicate.clone()));
        }
        all(refined.fields.iter().zip(fields).map(|((name, ty), part)| {
            scope = scope.with_value(*name, part);
            self.holds(part, &Contract::Written(ty, scope.clone()))
        }))
    }

    fn invariants_hold(&self, id: ConId, value: &Tree) -> Option<bool> {
        let program = self.linker.program;
        let invariants = self.specs.invariants(program.tycon(program.constructor(id).tycon).origin.name);
        all(invariants.map(|(binder, predicate)| self.is_true(predicate, &Scope::default().with_value(binder, value))))
    }

    /// An abstract refinement that is bound by a signature is taken as `true`.
    fn satisfies(&self, Predicate(predicate, scope): &Predicate<'a>, values: &[Tree]) -> Option<bool> {
        match predicate {
            PredicateArgument::Lambda(names, body) => self.is_true(body, &scope.with_values(names, values)),
            PredicateArgument::Typed(names, ty) => {
                self.holds(values.last()?, &Contract::Written(ty, scope.with_values(names, values)))
            }
            PredicateArgument::Apply(name, first) => {
                let Some(Meaning::Predicate(bound)) = scope.get(*name) else { return Some(true) };
                let first = first.iter().map(|expr| self.value(expr, scope));
                self.satisfies(bound, &first.chain(values.iter().cloned().map(Some)).collect::<Option<Vec<_>>>()?)
            }
        }
    }

    fn is_true(&self, expr: &'a annotation::Expr, scope: &Scope<'a>) -> Option<bool> {
        if let ExprKind::Bool(holds) = expr.kind {
            return Some(holds);
        }
        self.truth(&self.value(expr, scope)?)
    }
}

/// In `{x:Int | p} -> T`, `T` may speak of `x`.
fn own_binder(parameter: &annotation::Type) -> Option<Symbol> {
    if let TypeKind::Refined { binder, .. } = parameter.kind { binder } else { None }
}

fn is_dependent(components: &[annotation::Type]) -> bool {
    components.iter().any(|component| matches!(component.kind, TypeKind::Named(..)))
}

fn both(first: Option<bool>, second: impl FnOnce() -> Option<bool>) -> Option<bool> {
    all(std::iter::once(first).chain(std::iter::once_with(second)))
}

/// False if any is false, else unknown if any is unknown.
fn all(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut whole = Some(true);
    for answer in answers {
        if answer == Some(false) {
            return answer;
        }
        whole = whole.and(answer);
    }
    whole
}
