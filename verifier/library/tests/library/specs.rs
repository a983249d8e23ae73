//! Every spec parses, names only what exists, and fits its Haskell type.

use crate::logic::{SET_OPERATORS, Specs};
use crate::types::{Scheme, Substitution, Type};
use crate::{ERAS, assert_none};
use ebb_library::{Entity, Era, Namespace, spec_defining};
use ebb_syntax::Symbol;
use ebb_syntax::annotation::{self, AnnotationKind, Expr, ExprKind, PredicateArgument, TypeKind};
use std::fs;

const WITH_POSITIONS: [&str; 4] = ["keeps", "bounds", "takes", "ignores"];
const WITHOUT_POSITIONS: [&str; 6] = ["infinite", "loops", "throws", "partial", "coerces", "calls"];

#[test]
fn signatures_and_behaviours_fit_their_haskell_types() {
    for specs in ERAS.map(Specs::new) {
        let faults = specs.values.keys().filter_map(|&(module, name)| {
            let fault = check_value(&specs, Entity { module, namespace: Namespace::Value, name }).err()?;
            Some(format!("{module}.{name}: {fault}"))
        });
        assert_none(faults);
    }
}

#[test]
fn every_name_is_in_scope() {
    for specs in ERAS.map(Specs::new) {
        assert_none(specs.annotations.iter().flat_map(|(module, annotation)| {
            let mut scope = Scope { specs: &specs, module, bound: Vec::new(), faults: Vec::new() };
            scope.annotation(annotation);
            scope.faults.into_iter().map(move |fault| format!("{module}: {fault}"))
        }));
    }
}

/// The build drops the names that a module lacks from a template, and so would drop a misspelt one unseen.
#[test]
fn every_name_of_a_template_is_used() {
    let specs = Specs::new(Era::Modern);
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/data/specs/templates")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let lists = text.lines().filter_map(|line| match line.strip_prefix("behaviour ") {
            Some(rest) => rest.split_once(" : "),
            None => line.split_once(" :: "),
        });
        let names = lists
            .flat_map(|(names, _)| names.split(", "))
            .filter(|name| !name.contains('$'))
            .map(|name| name.trim_matches(['(', ')']));
        assert_none(names.filter(|name| !specs.values.keys().any(|(_, known)| known == name)).map(str::to_owned));
    }
}

#[test]
fn measures_and_aliases_are_found_by_name() {
    assert_eq!(spec_defining(Era::Modern, "len"), Some("GHC.Base"));
    assert_eq!(spec_defining(Era::Of2013, "vlen"), Some("Data.Vector"));
    assert_eq!(spec_defining(Era::Modern, "Nat"), Some("Ebb.Aliases"));
    assert_eq!(spec_defining(Era::Modern, "length"), None);
}

fn check_value(specs: &Specs, value: Entity<'static>) -> Result<(), String> {
    let scheme = Scheme::of(&specs.library, value).ok_or("the module declares no such function")?;
    let spec = &specs.values[&(value.module, value.name)];
    let mut earlier = Vec::new();
    for signature in &spec.signatures {
        let mut substitution = Substitution::default();
        if !substitution.unify(&specs.shape(value.module, signature)?, &scheme.body) {
            return Err(format!("a signature does not fit `{}`", specs.library.declaration(value).unwrap()));
        }
        let instance = substitution.apply(&scheme.body);
        if earlier.iter().any(|general| is_instance(&instance, general)) {
            return Err("a signature follows a more general one".to_owned());
        }
        earlier.push(instance);
    }
    let arguments = 1..=scheme.body.parameters().len();
    for (word, positions) in &spec.behaviours {
        let words = if positions.is_empty() { &WITHOUT_POSITIONS[..] } else { &WITH_POSITIONS[..] };
        if !words.contains(word) || !positions.iter().all(|position| arguments.contains(position)) {
            return Err(format!("`{word}` with the positions {positions:?} means nothing"));
        }
    }
    Ok(())
}

fn is_instance(specific: &Type, general: &Type) -> bool {
    let constants = specific.leaves().into_iter().filter_map(|leaf| match leaf {
        Type::Var(name) => Some((name.clone(), Type::con(name))),
        _ => None,
    });
    Substitution::default().unify(general, &Substitution(constants.collect()).apply(specific))
}

struct Scope<'a> {
    specs: &'a Specs,
    module: &'a str,
    bound: Vec<Symbol>,
    faults: Vec<String>,
}

impl Scope<'_> {
    fn annotation(&mut self, annotation: &AnnotationKind) {
        let library = &self.specs.library;
        match annotation {
            AnnotationKind::Signature(annotation::Signature { ty, .. }) | AnnotationKind::Invariant(ty) => self.ty(ty),
            AnnotationKind::TypeAlias { parameters, body, .. } => self.under(parameters, |scope| scope.ty(body)),
            AnnotationKind::ExprAlias { parameters, body, .. } => self.under(parameters, |scope| scope.expr(body)),
            AnnotationKind::Measure(measure) => {
                self.ty(&measure.ty);
                for equation in &measure.equations {
                    self.under(&equation.fields, |scope| scope.expr(&equation.body));
                }
            }
            AnnotationKind::Behaviour { callees, .. } => {
                for callee in callees {
                    let entity = library.resolve(
                        self.module,
                        Namespace::Value,
                        callee.qualifier.map(Symbol::as_str),
                        callee.base.as_str(),
                    );
                    if entity.and_then(|method| library.parent(method)).is_none() {
                        self.faults.push(format!("{callee} is no method"));
                    }
                }
            }
            AnnotationKind::Variance { name, .. } | AnnotationKind::Embed { name, .. } => {
                let entity = library.resolve(self.module, Namespace::Type, None, name.base.as_str());
                if entity.is_none_or(|found| found.module != self.module) {
                    self.faults.push(format!("{name} is not declared here"));
                }
            }
            other => self.faults.push(format!("built-in specs do not use the form {other:?}")),
        }
    }

    fn under(&mut self, names: &[Symbol], visit: impl FnOnce(&mut Self)) {
        self.bound.extend(names);
        visit(self);
        self.bound.truncate(self.bound.len() - names.len());
    }

    fn ty(&mut self, ty: &annotation::Type) {
        match &ty.kind {
            TypeKind::Var(_, arguments) => arguments.iter().for_each(|argument| self.ty(argument)),
            TypeKind::Con { predicates, arguments, .. } => {
                self.faults.extend(self.specs.shape(self.module, ty).err());
                arguments.iter().for_each(|argument| self.ty(argument));
                for predicate in predicates {
                    if let PredicateArgument::Lambda(parameters, body) = predicate {
                        self.under(parameters, |scope| scope.expr(body));
                    }
                }
            }
            TypeKind::Refined { binder, base, predicate } => {
                self.ty(base);
                self.under(binder.as_slice(), |scope| scope.expr(predicate));
            }
            TypeKind::Function { binder, parameter, result } => {
                self.ty(parameter);
                self.under(binder.as_slice(), |scope| scope.ty(result));
            }
            TypeKind::Forall { predicates, body, .. } => {
                let names: Vec<_> = predicates.iter().map(|predicate| predicate.name).collect();
                self.under(&names, |scope| scope.ty(body));
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Name(name) if !self.bound.contains(&name.base) => self.faults.push(format!("{name} is unbound")),
            ExprKind::Apply(name, arguments) => {
                let base = name.base.as_str();
                let is_known = match self.specs.expressions.get(base) {
                    Some((parameters, _)) => parameters.len() == arguments.len(),
                    None => self.specs.measures.contains_key(base) || SET_OPERATORS.contains(&base),
                };
                if !is_known && !self.bound.contains(&name.base) {
                    self.faults.push(format!("{name} is no function of {} arguments", arguments.len()));
                }
                arguments.iter().for_each(|argument| self.expr(argument));
            }
            ExprKind::Not(operand) | ExprKind::Negate(operand) => self.expr(operand),
            ExprKind::Binary(_, left, right) => [left, right].into_iter().for_each(|part| self.expr(part)),
            ExprKind::If(test, yes, no) => [test, yes, no].into_iter().for_each(|part| self.expr(part)),
            _ => {}
        }
    }
}
