//! Syntax to typed core: modules, names, type inference and desugaring.
//!
//! [`load`] finds and parses the modules. Each is then declared (`declare`), and its code is renamed (`rename`),
//! typed (`infer`) and turned into core (`desugar`).

mod convert;
pub mod core;
mod declare;
mod desugar;
mod elaborate;
pub mod graph;
mod infer;
mod input;
mod lint;
mod load;
pub mod program;
mod rename;
mod scope;
pub mod types;

pub use input::{ErrorKind, LoadError, LoadFailure, LoadOptions, SourceFile, Sources};
pub use lint::Flaw;
pub use load::load;
pub use program::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Era {
    #[default]
    Modern,
    Of2013,
}

/// Runs one level of a recursion, on a new piece of stack if too little is left for the deepest type.
fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(16 << 20, 64 << 20, step)
}
