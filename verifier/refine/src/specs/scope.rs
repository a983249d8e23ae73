//! The names that are bound at a place in an annotation.

use super::UnitId;
use ebb_haskell::types::Type;
use ebb_logic::{FunctionId, Term};
use ebb_syntax::Symbol;
use ebb_syntax::annotation::{self, PredicateBinder};
use std::rc::Rc;

/// A term, with its Haskell type where that is known.
#[derive(Clone, Debug)]
pub struct Typed {
    pub term: Term,
    pub ty: Option<Type>,
}

#[derive(Clone)]
pub(super) enum Bound<'p> {
    Value(Typed),
    /// An alias's argument. Where the alias uses it decides whether it is a type or a value.
    Argument(&'p annotation::Type, Scope<'p>),
    Predicate(FunctionId, &'p PredicateBinder),
    /// The alias that is being expanded, whose name now means the Haskell type.
    Alias,
}

#[derive(Clone)]
pub struct Scope<'p> {
    /// The file whose imports and definitions the free names mean.
    pub(super) unit: UnitId,
    innermost: Option<Rc<Link<'p>>>,
}

struct Link<'p> {
    name: Symbol,
    bound: Bound<'p>,
    outer: Option<Rc<Link<'p>>>,
}

impl<'p> Scope<'p> {
    pub(super) fn of(unit: UnitId) -> Self {
        Self { unit, innermost: None }
    }

    /// Aliases expand as text, so their bodies see the binders around their use. They do not see the value
    /// parameters of an alias around it, which are spelt like constructors.
    pub(super) fn moved_to(&self, unit: UnitId) -> Self {
        let is_parameter = |link: &&Link| {
            link.name.as_str().starts_with(char::is_uppercase)
                && matches!(link.bound, Bound::Value(_) | Bound::Argument(..))
        };
        if !self.links().any(|link| is_parameter(&link)) {
            return Self { unit, innermost: self.innermost.clone() };
        }
        let kept: Vec<_> = self.links().filter(|link| !is_parameter(link)).collect();
        kept.iter().rfold(Self::of(unit), |scope, link| scope.with(link.name, link.bound.clone()))
    }

    pub(super) fn with(&self, name: Symbol, bound: Bound<'p>) -> Self {
        Self { unit: self.unit, innermost: Some(Rc::new(Link { name, bound, outer: self.innermost.clone() })) }
    }

    pub fn binds(&self, name: Symbol) -> bool {
        self.find(name).next().is_some()
    }

    pub fn with_value(&self, name: Symbol, term: Term, ty: Option<Type>) -> Self {
        self.with(name, Bound::Value(Typed { term, ty }))
    }

    /// What the name is bound to, from the innermost binding outwards.
    pub(super) fn find(&self, name: Symbol) -> impl Iterator<Item = &Bound<'p>> {
        self.links().filter(move |link| link.name == name).map(|link| &link.bound)
    }

    fn links(&self) -> impl Iterator<Item = &Link<'p>> {
        std::iter::successors(self.innermost.as_deref(), |link| link.outer.as_deref())
    }
}
