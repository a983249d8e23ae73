//! Haskell types after inference. Synonyms are expanded, and families are reduced where an equation applies.

use crate::program::{ClassId, TyConId};
use ebb_syntax::Symbol;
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
