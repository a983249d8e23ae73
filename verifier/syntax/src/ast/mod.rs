//! The syntax of a Haskell module.
//!
//! Names are not resolved here. Built-in type and data constructors are named `[]`, `:`, `()`, `(,)`, `(,,)`,
//! `(##)`, `(#_#)`, `(#,#)` and `->`. Operators stand in flat sequences, which [`crate::fixity::resolve`] turns into
//! trees once their fixities are known.

mod declaration;
mod expression;
mod types;

pub use declaration::*;
pub use expression::*;
pub use types::*;

use crate::annotation::Annotation;
use crate::{Extensions, Name, Span, Symbol};

/// A name at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Module {
    /// Absent in a file with no `module` line, which stands for `module Main (main) where`.
    pub header: Option<Header>,
    /// The caller's extensions, changed by the file's pragmas.
    pub extensions: Extensions,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// In the file's order, local ones too.
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub struct Header {
    pub name: Symbol,
    /// Of the name.
    pub span: Span,
    pub exports: Option<Vec<Export>>,
}

#[derive(Clone, Debug)]
pub enum Export {
    Item(Item),
    Module(Symbol, Span),
}

/// An entry of an import or export list.
#[derive(Clone, Debug)]
pub enum Item {
    /// `f`, `(+)`, `pattern P`
    Value(Ident),
    /// `T`, `T(..)`, `T(A, b)`, `type (+)`. `all` is set by `..`.
    Type { name: Ident, all: bool, members: Vec<Ident> },
}

#[derive(Clone, Debug)]
pub struct Import {
    pub module: Symbol,
    pub qualified: bool,
    pub alias: Option<Symbol>,
    pub package: Option<String>,
    /// Marked `{-# SOURCE #-}`.
    pub source: bool,
    pub list: ImportList,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ImportList {
    All,
    Only(Vec<Item>),
    Hiding(Vec<Item>),
}
