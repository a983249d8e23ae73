use ebb_haskell::Program;
use ebb_haskell::core::{Expr, LocalId, Owner};
use ebb_haskell::program::{ConId, GlobalId};
use ebb_syntax::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Top(Owner),
    Local(LocalId),
}
#[derive(Clone, Debug)]
pub struct Behaviour {
    pub word: Symbol,
    pub positions: Vec<usize>,
    pub callees: Vec<GlobalId>,
}
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    pub binder: Binder,
    pub direct: bool,
}
#[derive(Clone, Debug)]
pub struct Loop {
    pub span: Span,
    pub within: Vec<Binder>,
    pub name: String,
    pub message: String,
}
pub struct Analysis {}
impl Analysis {
    pub fn of(_: &Program, _: &mut dyn FnMut(GlobalId) -> Vec<Behaviour>) -> Analysis {
        Analysis {}
    }
    pub fn group(&self, _: Binder) -> Option<usize> {
        None
    }
    pub fn members(&self, _: usize) -> &[Binder] {
        &[]
    }
    pub fn callees(&self, _: &Expr) -> &[Callee] {
        &[]
    }
    pub fn loops(&self) -> &[Loop] {
        &[]
    }
    pub fn is_looping(&self, _: &Expr) -> bool {
        false
    }
    pub fn is_negative_field(&self, _: ConId, _: usize) -> bool {
        false
    }
    pub fn ghosts(&self, _: Binder) -> Vec<usize> {
        Vec::new()
    }
    pub fn is_endless(&self, _: Binder) -> bool {
        false
    }
}
