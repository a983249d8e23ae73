//! Values, thunks and environments. They live in arenas that are freed whole, so fuel also bounds memory.

use super::primitive::Primitive;
use ebb_haskell::core::{Code, Expr, LocalId};
use ebb_haskell::program::ConId;
use ebb_haskell::types::{Scheme, Substitution, Type};
use ebb_syntax::Symbol;
use num_bigint::BigInt;
use std::rc::Rc;

/// A weak head normal form. A newtype's value is that of its field.
#[derive(Clone)]
pub(crate) enum Value<'p> {
    Integer(Rc<BigInt>),
    Real(f64),
    Char(u32),
    Data(ConId, Rc<[Ref]>),
    Closure(LocalId, &'p Expr, Env<'p>),
    /// With fewer arguments than it takes.
    Builtin(Rc<Builtin<'p>>, Vec<Ref>),
}

pub(crate) enum Builtin<'p> {
    Constructor(ConId),
    Selector(Symbol, Option<&'p Expr>),
    /// With its type where it is used, and the checked module's call that led to it.
    Primitive(Primitive, Type, Option<&'p Expr>),
    /// A function that ignores its argument.
    Constant(Ref),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ref(u32);

/// A place in the log of calls.
pub(crate) type CallId = Option<u32>;

#[derive(Clone)]
pub(crate) enum Cell<'p> {
    Done(Value<'p>),
    Delayed(&'p Expr, Env<'p>, CallId),
    /// A field of a lazy match, which first checks the whole pattern.
    Part {
        whole: Ref,
        pattern: &'p ebb_haskell::core::Pattern,
        local: LocalId,
        site: &'p Expr,
    },
    /// A binding with class constraints, evaluated afresh at each type.
    Overloaded(&'p Expr, Env<'p>, &'p Scheme),
    UnderEvaluation,
}

#[derive(Clone, Copy)]
pub(crate) struct Env<'p> {
    pub code: &'p Code,
    /// Outside the checked module: its call that led here.
    pub site: Option<&'p Expr>,
    innermost: Option<u32>,
    types: Option<u32>,
}

struct Link {
    local: LocalId,
    value: Ref,
    outer: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Heap<'p> {
    cells: Vec<Cell<'p>>,
    links: Vec<Link>,
    types: Vec<Substitution>,
}

impl Value<'_> {
    pub fn integer(number: impl Into<BigInt>) -> Self {
        Value::Integer(Rc::new(number.into()))
    }
}

impl<'p> Env<'p> {
    pub fn empty(code: &'p Code, site: Option<&'p Expr>) -> Self {
        Env { code, site, innermost: None, types: None }
    }

    /// The call to blame for a crash in `expr`.
    pub fn blame(self, expr: &'p Expr) -> Option<&'p Expr> {
        self.site.or(Some(expr))
    }
}

impl<'p> Heap<'p> {
    pub fn allocate(&mut self, cell: Cell<'p>) -> Ref {
        self.cells.push(cell);
        Ref(self.cells.len() as u32 - 1)
    }

    pub fn done(&mut self, value: Value<'p>) -> Ref {
        self.allocate(Cell::Done(value))
    }

    pub fn get(&self, cell: Ref) -> &Cell<'p> {
        &self.cells[cell.0 as usize]
    }

    pub fn replace(&mut self, cell: Ref, new: Cell<'p>) -> Cell<'p> {
        std::mem::replace(&mut self.cells[cell.0 as usize], new)
    }

    pub fn bind(&mut self, env: Env<'p>, local: LocalId, value: Ref) -> Env<'p> {
        self.links.push(Link { local, value, outer: env.innermost });
        Env { innermost: Some(self.links.len() as u32 - 1), ..env }
    }

    /// The innermost first.
    pub fn variables(&self, env: Env<'p>) -> impl Iterator<Item = (LocalId, Ref)> {
        let link = |index: Option<u32>| index.map(|index| &self.links[index as usize]);
        std::iter::successors(link(env.innermost), move |inner| link(inner.outer)).map(|link| (link.local, link.value))
    }

    pub fn look_up(&self, env: Env<'p>, wanted: LocalId) -> Option<Ref> {
        self.variables(env).find(|(local, _)| *local == wanted).map(|(_, value)| value)
    }

    pub fn bind_types(&mut self, env: Env<'p>, mut types: Substitution) -> Env<'p> {
        for (variable, ty) in env.types.iter().flat_map(|outer| &self.types[*outer as usize]) {
            types.entry(*variable).or_insert_with(|| ty.clone());
        }
        self.types.push(types);
        Env { types: Some(self.types.len() as u32 - 1), ..env }
    }

    /// The type as it is in this run.
    pub fn ground(&self, env: Env<'p>, ty: &Type) -> Type {
        env.types.map_or_else(|| ty.clone(), |types| ty.substitute(&self.types[types as usize]))
    }

    pub fn same_types(&self, a: Env<'p>, b: Env<'p>) -> bool {
        let types = |env: Env<'p>| env.types.map(|index| &self.types[index as usize]);
        types(a) == types(b)
    }
}
