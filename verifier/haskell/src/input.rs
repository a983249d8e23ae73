//! What loading takes, and how it fails.

use ebb_syntax::{Span, Symbol};
use std::io;
use std::path::{Path, PathBuf};

/// The only way in which this crate reaches files.
pub trait Sources {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
    /// Whether there is a file at the path.
    fn exists(&self, path: &Path) -> bool;
    /// The files directly in a directory whose names end in `.extension`, in any order.
    fn with_extension(&self, _directory: &Path, _extension: &str) -> Vec<PathBuf> {
        Vec::new()
    }
}

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// Where modules, `.spec`, `.hquals`, `.ebbi` and `#include` files are looked for.
    pub include: Vec<PathBuf>,
    /// CPP macros, as name and value.
    pub defines: Vec<(String, String)>,
    /// Language extensions that are on in every module.
    pub extensions: Vec<String>,
    pub era: crate::Era,
    /// The path and text of a module to load beside the root, which sees only the built-in library.
    pub companion: Option<(PathBuf, String)>,
    /// An expression to add to the root, as a value that [`crate::Program::expression`] finds.
    pub expression: Option<String>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct LoadFailure {
    /// At least one.
    pub errors: Vec<LoadError>,
    /// Indexed by [`ebb_syntax::FileId`].
    pub files: Vec<SourceFile>,
    /// The root's name, if its header was read.
    pub module: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub struct LoadError {
    pub kind: ErrorKind,
    /// Absent if the root file cannot be read.
    pub span: Option<Span>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Io,
    Parse,
    Import,
    Type,
    Unsupported,
    Limit,
}

pub(crate) type Outcome<T> = Result<T, LoadError>;

impl LoadError {
    pub(crate) fn new(kind: ErrorKind, span: Span, message: impl Into<String>) -> Self {
        Self { kind, span: Some(span), message: message.into() }
    }

    pub(crate) fn typing(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, span, message)
    }

    pub(crate) fn unsupported(span: Span, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, span, message)
    }
}

impl From<ebb_syntax::Error> for LoadError {
    fn from(error: ebb_syntax::Error) -> Self {
        let kind = match error.kind {
            ebb_syntax::ErrorKind::Parse => ErrorKind::Parse,
            ebb_syntax::ErrorKind::Unsupported => ErrorKind::Unsupported,
            ebb_syntax::ErrorKind::Limit => ErrorKind::Limit,
        };
        Self::new(kind, error.span, error.message)
    }
}
