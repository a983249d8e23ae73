//! Sorts, which choose the qualifiers that fit a variable, and what Z3 sees of them.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Int,
    Bool,
    Real,
    Set(Arc<Sort>),
    /// A rigid type variable.
    Rigid(u32),
    /// A type constructor, by the client's number, and its arguments.
    Data(u32, Arc<[Sort]>),
    /// Never an argument of a qualifier.
    Function,
    /// Only in a qualifier: any sort, the same wherever the number recurs.
    Any(u32),
}

/// Terms carry no sorts. Where one representation meets another, the solver converts: an `Int` to the equal `Real`,
/// and anything to and from `Boxed` by an injection, which is the identity for `Int` and 0 or 1 for `Bool`.
/// So a polymorphic function needs one symbol only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Representation {
    Int,
    Bool,
    Real,
    /// Of boxed elements.
    Set,
    /// Data, functions and type variables: integers to Z3, so that they have an order.
    Boxed,
}

impl Sort {
    pub fn representation(&self) -> Representation {
        match self {
            Sort::Int => Representation::Int,
            Sort::Bool => Representation::Bool,
            Sort::Real => Representation::Real,
            Sort::Set(_) => Representation::Set,
            Sort::Rigid(_) | Sort::Data(..) | Sort::Function | Sort::Any(_) => Representation::Boxed,
        }
    }
}
