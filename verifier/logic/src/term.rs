//! Terms and predicates of the quantifier-free refinement logic.

use num_bigint::BigInt;
use std::sync::Arc;

/// An index into [`crate::System::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);
/// An index into [`crate::System::functions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);
/// An index into [`crate::System::unknowns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnknownId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term(Arc<TermKind>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Var(Var),
    Bool(bool),
    Int(BigInt),
    /// A numerator and a positive denominator.
    Real(BigInt, BigInt),
    EmptySet,
    Apply(FunctionId, Vec<Term>),
    /// In a hypothesis, anywhere positive: under `And`, `Or` or to the right of `Implies`. In a head, only as a
    /// conjunct. The arguments are any terms.
    Unknown(UnknownId, Vec<Term>),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    If(Term, Term, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Singleton,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// Exact if an operand is real, else SMT-LIB's, whose remainder is never negative.
    Divide,
    /// SMT-LIB's.
    Modulo,
    /// On Booleans, if and only if.
    Equal,
    Less,
    LessOrEqual,
    Implies,
    Union,
    Intersection,
    Difference,
    /// The element, then the set.
    Member,
    Subset,
}

impl Term {
    pub fn new(kind: TermKind) -> Self {
        Self(Arc::new(kind))
    }

    pub fn kind(&self) -> &TermKind {
        &self.0
    }
}
