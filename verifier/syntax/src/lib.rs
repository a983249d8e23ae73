//! Source text to syntax: literate files, CPP, layout, Haskell and annotations.

pub mod annotation;
pub mod ast;
mod error;
mod extension;
pub mod fixity;
mod name;
mod span;

pub use error::{Error, ErrorKind};
pub use extension::Extensions;
pub use name::{Name, Symbol};
pub use span::{FileId, Position, Span};
