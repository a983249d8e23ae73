//! Syntax to typed core: modules, names, type inference and desugaring.

pub mod core;
mod input;
pub mod program;
pub mod types;

pub use input::{ErrorKind, LoadError, LoadFailure, LoadOptions, SourceFile, Sources};
pub use program::Program;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Era {
    #[default]
    Modern,
    Of2013,
}

/// Reads the module at `path` with all that it imports.
pub fn load(path: &std::path::Path, _: &dyn Sources, _: &LoadOptions) -> Result<Program, LoadFailure> {
    let message = format!("cannot load {}", path.display());
    Err(LoadFailure {
        errors: vec![LoadError { kind: ErrorKind::Unsupported, span: None, message }],
        files: Vec::new(),
        module: None,
    })
}
