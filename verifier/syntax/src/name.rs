//! Interned identifiers.

use rustc_hash::FxHashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

/// An interned string. Equality is by address; order is by text, so that sorted output repeats.
#[derive(Clone, Copy, Eq, PartialOrd, Ord)]
pub struct Symbol(&'static str);

/// An identifier or operator as written, without parentheses or backquotes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    pub qualifier: Option<Symbol>,
    pub base: Symbol,
}

static INTERNED: LazyLock<Mutex<FxHashSet<&'static str>>> = LazyLock::new(Mutex::default);

impl Symbol {
    pub fn new(text: &str) -> Self {
        let mut interned = INTERNED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = interned.get(text) {
            return Self(known);
        }
        // The extra byte gives even the empty string an address of its own.
        let stored = &format!("{text}\0").leak()[..text.len()];
        interned.insert(stored);
        Self(stored)
    }

    pub fn as_str(self) -> &'static str {
        self.0
    }
}

impl Name {
    pub fn unqualified(base: Symbol) -> Self {
        Self { qualifier: None, base }
    }

    /// Whether it is spelt as a data constructor: `Just`, `:|`, `[]`, `(,)`.
    pub fn is_constructor(self) -> bool {
        self.base.0.starts_with(|first: char| first.is_uppercase() || matches!(first, ':' | '[' | '('))
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0.as_ptr(), other.0.as_ptr())
    }
}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.qualifier {
            Some(qualifier) => write!(f, "{qualifier}.{}", self.base),
            None => write!(f, "{}", self.base),
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
