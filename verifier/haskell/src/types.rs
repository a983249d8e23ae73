//! Haskell types after inference. Synonyms are expanded, and families are reduced where an equation applies.
//!
//! The result of a function is never a `Forall`: its variables and constraints are moved to the front.

use crate::program::{ARROW, ClassId, TyConId};
use ebb_syntax::Symbol;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A rigid type variable. Each binding site has an `id` of its own, unique in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyVar {
    pub id: u32,
    pub name: Symbol,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A head with all its arguments, perhaps none. A saturated `(->)` is always a `Function`.
    Apply(Head, Arc<[Type]>),
    Function(Arc<Type>, Arc<Type>),
    Forall(Arc<Scheme>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Con(TyConId),
    Var(TyVar),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme {
    pub variables: Vec<TyVar>,
    /// As written or inferred, one for each hidden dictionary parameter.
    pub context: Vec<ClassConstraint>,
    pub body: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ClassConstraint {
    pub class: ClassId,
    pub arguments: Vec<Type>,
}

/// Types for variables.
pub type Substitution = FxHashMap<TyVar, Type>;

impl Type {
    pub fn con(tycon: TyConId, arguments: impl Into<Arc<[Type]>>) -> Type {
        Type::Apply(Head::Con(tycon), arguments.into())
    }

    pub fn var(variable: TyVar) -> Type {
        Type::Apply(Head::Var(variable), Arc::default())
    }

    pub fn function(parameter: Type, result: Type) -> Type {
        Type::Function(Arc::new(parameter), Arc::new(result))
    }

    pub fn applied_to_variables(tycon: TyConId, variables: &[TyVar]) -> Type {
        Type::con(tycon, variables.iter().copied().map(Type::var).collect::<Vec<_>>())
    }

    /// The constructor at the head, which is `(->)` for a function.
    pub fn head_tycon(&self) -> Option<TyConId> {
        match self {
            Type::Function(..) => Some(ARROW),
            _ => self.as_con().map(|(tycon, _)| tycon),
        }
    }

    /// Whether `test` holds of the type or of any type within it.
    pub fn any(&self, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Apply(_, arguments) => arguments.iter().any(|argument| argument.any(test)),
                Type::Function(parameter, result) => parameter.any(test) || result.any(test),
                Type::Forall(scheme) => {
                    let constrained = scheme.context.iter().flat_map(|given| &given.arguments);
                    constrained.chain([&scheme.body]).any(|ty| ty.any(test))
                }
            }
    }

    /// Takes time in the limit, however much of the type is shared.
    pub(crate) fn is_larger_than(&self, limit: u32) -> bool {
        let mut size = 0;
        self.any(&mut |_| {
            size += 1;
            size > limit
        })
    }

    /// Changes the types directly within this one.
    pub fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Type {
        match self {
            Type::Apply(_, arguments) if arguments.is_empty() => self.clone(),
            Type::Apply(head, arguments) => Type::Apply(*head, arguments.iter().map(change).collect()),
            Type::Function(parameter, result) => Type::function(change(parameter), change(result)),
            Type::Forall(scheme) => Type::Forall(Arc::new(scheme.map(change))),
        }
    }

    pub fn as_var(&self) -> Option<TyVar> {
        match self {
            Type::Apply(Head::Var(variable), arguments) if arguments.is_empty() => Some(*variable),
            _ => None,
        }
    }

    pub fn as_con(&self) -> Option<(TyConId, &[Type])> {
        match self {
            Type::Apply(Head::Con(tycon), arguments) => Some((*tycon, arguments)),
            _ => None,
        }
    }

    /// Gives the type more arguments.
    pub fn apply(&self, more: &[Type]) -> Type {
        match self {
            Type::Apply(head, arguments) if !more.is_empty() => {
                let all: Arc<[Type]> = arguments.iter().chain(more).cloned().collect();
                match (head, &*all) {
                    (Head::Con(ARROW), [parameter, result]) => Type::function(parameter.clone(), result.clone()),
                    _ => Type::Apply(*head, all),
                }
            }
            _ => self.clone(),
        }
    }

    /// Splits off the last `count` arguments: `Either a b` is `Either a` applied to `b`.
    pub fn unapply(&self, count: usize) -> Option<(Type, Vec<Type>)> {
        let (head, all) = match self {
            _ if count == 0 => return Some((self.clone(), Vec::new())),
            Type::Apply(head, arguments) => (*head, arguments.to_vec()),
            Type::Function(parameter, result) => (Head::Con(ARROW), vec![(**parameter).clone(), (**result).clone()]),
            Type::Forall(_) => return None,
        };
        let (kept, last) = all.split_at(all.len().checked_sub(count)?);
        Some((Type::Apply(head, kept.into()), last.to_vec()))
    }

    /// Families are not reduced; [`crate::Program::normalise`] does that.
    pub fn substitute(&self, substitution: &Substitution) -> Type {
        self.replace(&|variable| substitution.get(&variable).cloned())
    }

    /// Replaces each free variable for which `replacement` has a type.
    pub fn replace(&self, replacement: &dyn Fn(TyVar) -> Option<Type>) -> Type {
        match self {
            Type::Apply(head, arguments) => {
                let replaced = match head {
                    Head::Var(variable) => replacement(*variable),
                    Head::Con(_) => None,
                };
                if arguments.is_empty() {
                    return replaced.unwrap_or_else(|| self.clone());
                }
                let arguments: Arc<[Type]> = arguments.iter().map(|argument| argument.replace(replacement)).collect();
                match replaced {
                    Some(head) => head.apply(&arguments),
                    None => Type::Apply(*head, arguments),
                }
            }
            Type::Function(parameter, result) => {
                Type::function(parameter.replace(replacement), result.replace(replacement))
            }
            Type::Forall(scheme) => {
                let free = |variable| if scheme.variables.contains(&variable) { None } else { replacement(variable) };
                Type::Forall(Arc::new(Scheme {
                    variables: scheme.variables.clone(),
                    context: scheme.context.iter().map(|given| given.map(|ty| ty.replace(&free))).collect(),
                    body: scheme.body.replace(&free),
                }))
            }
        }
    }

    /// One-way matching: extends `found` so that this type, with `variables` replaced, is `target`.
    /// It goes on after a mismatch, so `found` holds whatever could be matched.
    pub fn matches(&self, target: &Type, variables: &[TyVar], found: &mut Substitution) -> bool {
        let all = |patterns: &[Type], targets: &[Type], found: &mut Substitution| {
            let pairs = patterns.iter().zip(targets);
            pairs.fold(patterns.len() == targets.len(), |same, (a, b)| a.matches(b, variables, found) & same)
        };
        match (self, target) {
            (Type::Apply(Head::Var(variable), arguments), _) if variables.contains(variable) => {
                let Some((head, last)) = target.unapply(arguments.len()) else { return false };
                let same = *found.entry(*variable).or_insert_with(|| head.clone()) == head;
                all(arguments, &last, found) && same
            }
            (Type::Apply(head, arguments), Type::Apply(other, targets)) => {
                head == other && all(arguments, targets, found)
            }
            (Type::Function(a, b), Type::Function(c, d)) => {
                a.matches(c, variables, found) & b.matches(d, variables, found)
            }
            (Type::Forall(a), Type::Forall(b)) if a.variables.len() == b.variables.len() => {
                let renaming = a.variables.iter().copied().zip(b.variables.iter().copied().map(Type::var)).collect();
                a.body.substitute(&renaming).matches(&b.body, variables, found)
            }
            _ => false,
        }
    }

    /// Adds the free variables that `found` lacks, from left to right.
    pub fn free_variables(&self, found: &mut Vec<TyVar>) {
        match self {
            Type::Apply(head, arguments) => {
                if let Head::Var(variable) = head
                    && !found.contains(variable)
                {
                    found.push(*variable);
                }
                arguments.iter().for_each(|argument| argument.free_variables(found));
            }
            Type::Function(parameter, result) => {
                parameter.free_variables(found);
                result.free_variables(found);
            }
            Type::Forall(scheme) => {
                let mut inner = Vec::new();
                scheme.body.free_variables(&mut inner);
                scheme.context.iter().flat_map(|given| &given.arguments).for_each(|ty| ty.free_variables(&mut inner));
                inner.retain(|variable| !scheme.variables.contains(variable) && !found.contains(variable));
                found.extend(inner);
            }
        }
    }
}

/// Pairs variables with their types.
pub fn substitution(variables: &[TyVar], types: &[Type]) -> Substitution {
    variables.iter().copied().zip(types.iter().cloned()).collect()
}

impl Scheme {
    /// Takes a `Forall` apart; any other type has no variables.
    pub fn of(ty: &Type) -> Scheme {
        match ty {
            Type::Forall(scheme) => (**scheme).clone(),
            _ => Scheme { variables: Vec::new(), context: Vec::new(), body: ty.clone() },
        }
    }

    pub fn map(&self, mut change: impl FnMut(&Type) -> Type) -> Scheme {
        let context = self.context.iter().map(|given| given.map(&mut change)).collect();
        Scheme { variables: self.variables.clone(), context, body: change(&self.body) }
    }

    /// Moves the variables and constraints of a `Forall` in the body to the front.
    pub(crate) fn flattened(mut self) -> Scheme {
        if let Type::Forall(inner) = self.body.clone() {
            self.variables.extend(&inner.variables);
            self.context.extend_from_slice(&inner.context);
            self.body = inner.body.clone();
        }
        self
    }

    /// A `Forall`, unless there is nothing to quantify.
    pub fn into_type(self) -> Type {
        if self.variables.is_empty() && self.context.is_empty() { self.body } else { Type::Forall(Arc::new(self)) }
    }
}

impl ClassConstraint {
    pub fn map(&self, change: impl FnMut(&Type) -> Type) -> ClassConstraint {
        ClassConstraint { class: self.class, arguments: self.arguments.iter().map(change).collect() }
    }

    pub fn substitute(&self, substitution: &Substitution) -> ClassConstraint {
        self.map(|argument| argument.substitute(substitution))
    }
}
