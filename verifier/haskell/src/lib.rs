//! Syntax to typed core: modules, names, type inference and desugaring.

pub mod core;
pub mod program;
pub mod types;
