//! Why a file could not be read.

use crate::Span;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The text is malformed.
    Parse,
    /// The text may be right, but uses what ebb cannot read.
    Unsupported,
    /// The text is too large or too deeply nested.
    Limit,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn parse(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Parse, span, message: message.into() }
    }

    /// `what` is a noun phrase: "a pattern synonym".
    pub(crate) fn unsupported(span: Span, what: &str) -> Self {
        Self { kind: ErrorKind::Unsupported, span, message: format!("{what} is not supported") }
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Limit, span, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.span.start.line, self.span.start.column, self.message)
    }
}

impl std::error::Error for Error {}
