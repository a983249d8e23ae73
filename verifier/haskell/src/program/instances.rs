//! Finds the instances of classes and the equations of type families.

use super::{ClassId, Entity, Form, Instance, InstanceId, ModuleKind, Program, Sort, TyConId};
use crate::convert::Converter;
use crate::declare::class;
use crate::types::{ClassConstraint, Head, Substitution, TyVar, Type, substitution};
use ebb_library::Namespace;
use ebb_syntax::ast::DeclarationKind;
use std::sync::Arc;

/// How many family equations one normalisation applies, since they need not terminate.
const REDUCTIONS: u32 = 200;
/// The most constructors and variables in the arguments of a family that is reduced.
const REDUCED_SIZE: u32 = 2000;

/// `F arguments = result`
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub variables: Vec<TyVar>,
    pub arguments: Vec<Type>,
    pub result: Type,
    /// In a closed family, where it applies only if no earlier equation can.
    pub ordered: bool,
}

impl Program {
    /// The instances whose heads match, the most specific first.
    pub fn instances_for(&self, constraint: &ClassConstraint) -> Vec<InstanceId> {
        let mut found = self.candidate_instances(constraint);
        found.retain(|&id| self.match_instance(id, constraint).is_some());
        let all = found.clone();
        found.sort_by_key(|&id| {
            all.iter().filter(|&&other| self.match_instance(id, &self.instance(other).head).is_some()).count()
        });
        found
    }

    /// The types for an instance's variables that make its head the constraint.
    pub fn match_instance(&self, id: InstanceId, constraint: &ClassConstraint) -> Option<Substitution> {
        let instance = self.instance(id);
        let found = match_all(&instance.head.arguments, &constraint.arguments, &instance.variables);
        found.filter(|_| instance.head.class == constraint.class)
    }

    /// Expands synonyms and reduces families.
    pub fn normalise(&self, ty: &Type) -> Type {
        let mut fuel = REDUCTIONS;
        self.normalise_within(ty, &mut fuel)
    }

    /// Those that share a head with some argument, or have none; those of source modules first.
    pub(crate) fn candidate_instances(&self, constraint: &ClassConstraint) -> Vec<InstanceId> {
        let heads = || constraint.arguments.iter().filter_map(Type::head_tycon).map(Some).chain([None]);
        let in_source = heads().filter_map(|head| self.source_instances_by_head.get(&(constraint.class, head)));
        let mut found = Vec::new();
        let mut add = |ids: &[InstanceId]| {
            for id in ids {
                if !found.contains(id) {
                    found.push(*id);
                }
            }
        };
        in_source.for_each(|ids| add(ids));
        heads().for_each(|head| add(&self.library_instances(constraint.class, head)));
        found
    }

    /// The result of one equation, for exactly as many arguments as the family has parameters.
    pub(crate) fn reduce(&self, family: TyConId, arguments: &[Type]) -> Option<Type> {
        let in_library = self.library_equations(family);
        for equation in self.source_equations.get(&family).into_iter().flatten().chain(&*in_library) {
            if let Some(found) = match_all(&equation.arguments, arguments, &equation.variables) {
                return Some(equation.result.substitute(&found));
            }
            if equation.ordered && equation.arguments.iter().zip(arguments).all(|(a, b)| may_unify(self, a, b)) {
                return None;
            }
        }
        None
    }

    pub(crate) fn add_source_instance(&mut self, instance: Instance) -> InstanceId {
        let mut heads: Vec<_> = instance.head.arguments.iter().filter_map(Type::head_tycon).map(Some).collect();
        heads.extend(heads.is_empty().then_some(None));
        let class = instance.head.class;
        let id = InstanceId(self.instances.push(instance) as u32);
        heads.into_iter().for_each(|head| self.source_instances_by_head.entry((class, head)).or_default().push(id));
        self.source_instances.push(id);
        id
    }

    pub(crate) fn add_source_equation(&mut self, family: TyConId, equation: Equation) {
        self.source_equations.entry(family).or_default().push(equation);
    }

    /// The body of a synonym that has all its arguments, with bound variables of its own.
    pub(crate) fn expand(&self, synonym: TyConId, arguments: &[Type]) -> Option<Type> {
        let tycon = self.tycon(synonym);
        let Form::Synonym(body) = &tycon.form else { return None };
        let (own, more) = arguments.split_at_checked(tycon.parameters.len())?;
        Some(self.refresh(body).substitute(&substitution(&tycon.parameters, own)).apply(more))
    }

    /// Gives each `Forall` within the type new variables.
    pub(crate) fn refresh(&self, ty: &Type) -> Type {
        let Type::Forall(scheme) = ty else { return ty.map(|inner| self.refresh(inner)) };
        let variables: Vec<_> = scheme.variables.iter().map(|variable| self.fresh_tyvar(variable.name)).collect();
        let renaming = scheme.variables.iter().copied().zip(variables.iter().copied().map(Type::var)).collect();
        let mut renamed = scheme.map(|inner| self.refresh(&inner.substitute(&renaming)));
        renamed.variables = variables;
        renamed.into_type()
    }

    fn normalise_within(&self, ty: &Type, fuel: &mut u32) -> Type {
        let ty = ty.map(|inner| self.normalise_within(inner, fuel));
        let Some((tycon, arguments)) = ty.as_con() else { return ty };
        let next = match self.sort(tycon) {
            Sort::Synonym => self.expand(tycon, arguments),
            Sort::Family if *fuel > 0 && !ty.is_larger_than(REDUCED_SIZE) => {
                *fuel -= 1;
                let parts = arguments.split_at_checked(self.tycon(tycon).parameters.len());
                parts.and_then(|(own, more)| Some(self.reduce(tycon, own)?.apply(more)))
            }
            _ => None,
        };
        next.map_or(ty, |next| self.normalise_within(&next, fuel))
    }

    fn is_in_library(&self, id: TyConId) -> bool {
        self.module(self.origin(Entity::Type(id)).module).kind == ModuleKind::Library
    }

    fn library_instances(&self, class: ClassId, head: Option<TyConId>) -> Arc<[InstanceId]> {
        if !self.is_in_library(class.as_tycon()) || head.is_some_and(|head| !self.is_in_library(head)) {
            return Arc::default();
        }
        if let Some(known) = self.caches().library_instances.get(&(class, head)) {
            return known.clone();
        }
        let origin = self.origin(Entity::Type(class.as_tycon()));
        let name = head.map_or("", |head| self.origin(Entity::Type(head)).name.as_str());
        let read = |text| {
            if let Some(known) = self.caches().instance_texts.get(text) {
                return *known;
            }
            let declaration = self.parse_library_text(text).ok()?;
            let DeclarationKind::Instance(declared) = &declaration.kind else { return None };
            let instance = class::instance(&mut Converter::new(self, origin.module), declared).ok();
            let add = || instance.map(|instance| InstanceId(self.instances.push(instance) as u32));
            *self.caches().instance_texts.entry(text).or_insert_with(add)
        };
        let texts = self.library.instances(self.library_key(origin, Namespace::Type), name);
        let found: Arc<[_]> = texts.filter_map(read).collect();
        self.caches().library_instances.insert((class, head), found.clone());
        found
    }

    fn library_equations(&self, family: TyConId) -> Arc<[Equation]> {
        if !self.is_in_library(family) {
            return Arc::default();
        }
        if let Some(known) = self.caches().library_equations.get(&family) {
            return known.clone();
        }
        let origin = self.origin(Entity::Type(family));
        let key = self.library_key(origin, Namespace::Type);
        let mut found = Vec::new();
        for text in self.library.all_instances(key).into_iter().chain(self.library.declaration(key)) {
            let Ok(declaration) = self.parse_library_text(text) else { continue };
            let (equations, ordered) = match &declaration.kind {
                DeclarationKind::TypeInstance(equation) => (std::slice::from_ref(&**equation), false),
                DeclarationKind::Family(declared) => (declared.equations.as_deref().unwrap_or_default(), true),
                _ => continue,
            };
            let read = |equation| class::equation(&mut Converter::new(self, origin.module), equation).ok();
            found.extend(equations.iter().map_while(read).map(|(_, equation)| Equation { ordered, ..equation }));
        }
        self.caches().library_equations.entry(family).or_insert_with(|| found.into()).clone()
    }
}

/// False only if no types for the variables on both sides make the two equal.
pub(crate) fn may_unify(program: &Program, left: &Type, right: &Type) -> bool {
    let is_open = |ty: &Type| match ty {
        Type::Apply(Head::Con(tycon), _) => program.sort(*tycon) == Sort::Family,
        Type::Apply(Head::Var(_), _) | Type::Forall(_) => true,
        Type::Function(..) => false,
    };
    match (left, right) {
        _ if is_open(left) || is_open(right) => true,
        (Type::Apply(a, these), Type::Apply(b, those)) => {
            a == b && these.iter().zip(those.iter()).all(|(this, that)| may_unify(program, this, that))
        }
        (Type::Function(a, b), Type::Function(c, d)) => may_unify(program, a, c) && may_unify(program, b, d),
        _ => false,
    }
}

fn match_all(patterns: &[Type], targets: &[Type], variables: &[TyVar]) -> Option<Substitution> {
    let mut found = Substitution::default();
    let all = patterns.iter().zip(targets).all(|(pattern, target)| pattern.matches(target, variables, &mut found));
    (all && patterns.len() == targets.len()).then_some(found)
}
