//! Types, kinds and constraints, which share one syntax.

use super::{Boxity, Ident};
use crate::fixity::Element;
use crate::{Span, Symbol};
use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

/// Parentheses leave no node.
#[derive(Clone, Debug)]
pub enum TypeKind {
    Var(Symbol),
    /// Also `()`, `[]`, `(,)`, `->` and the kind `*`.
    Con(Ident),
    /// `'Just`, `'[]`. `'[a, b]` and `'(a, b)` are given as applications of `':`, `'[]` and `'(,)`.
    Promoted(Ident),
    /// A head that is no application, and one or more arguments.
    Apply(Box<Type>, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    List(Box<Type>),
    Tuple(Boxity, Vec<Type>),
    /// Operands and operators, `~` among them; no [`Element::Negate`].
    Infix(Vec<Element<Type>>),
    Forall(Vec<TypeBinder>, Box<Type>),
    /// `(C a, D b) => T`
    Context(Vec<Type>, Box<Type>),
    /// `(T :: Kind)`
    Kinded(Box<Type>, Box<Type>),
    Natural(BigInt),
    String(String),
    /// `_`
    Wildcard,
}

/// `a` or `(a :: Kind)`
#[derive(Clone, Debug)]
pub struct TypeBinder {
    pub name: Symbol,
    pub kind: Option<Type>,
    pub span: Span,
}
