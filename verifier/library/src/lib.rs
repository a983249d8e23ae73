//! The Haskell types and the refinement specs of the libraries that ebb has built in. See `docs/library.md`.
//!
//! Everything is text that `build.rs` has sorted, so a process pays only for the names that it looks up.

mod format;
mod generate;
mod library;
mod specs;
mod table;

pub use format::FormatError;
pub use generate::{GenerateError, Generation, PACKAGES};
pub use library::{Associativity, Entity, Export, Fixity, Library, Namespace};
pub use specs::{spec, spec_defining, spec_modules};

/// The extension of an interface file.
pub const INTERFACE_EXTENSION: &str = "ebbi";

/// Which `base` a program was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Era {
    Modern,
    /// GHC 7.6.3's.
    Of2013,
}
