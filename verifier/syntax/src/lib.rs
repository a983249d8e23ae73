//! Source text to syntax: literate files, CPP, layout, Haskell and annotations.

pub mod annotation;
mod name;
mod span;

pub use name::{Name, Symbol};
pub use span::{FileId, Position, Span};
