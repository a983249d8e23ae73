//! The bounds past which input is refused, with [`crate::ErrorKind::Limit`].

use crate::{Error, Span};

/// Bytes in one file.
pub const FILE_BYTES: usize = 4 << 20;
/// Expressions, patterns, types, blocks or CPP conditions inside one another.
pub const NESTING: usize = 500;
/// `#include`s inside one another.
pub const INCLUDE_DEPTH: usize = 32;
/// `#include`s that one module runs.
pub const INCLUDES: usize = 1000;
/// Macro calls inside one another.
pub const MACRO_DEPTH: usize = 100;
/// Bytes that macros and `#include`s produce in one module, intermediate results too.
pub const EXPANSION_BYTES: usize = 4 << 20;
/// Digits in one number.
pub const DIGITS: usize = 5000;
/// The magnitude of a number's exponent.
pub const EXPONENT: u32 = 1000;
/// Qualifiers that the `[ < ; > ]` alternatives of one template stand for.
pub const ALTERNATIVES: usize = 64;
/// Bytes of a module that are repeated because several names share them, as the fields in `a, b :: T` do.
pub const SHARED_BYTES: usize = 1 << 20;

/// Counts towards [`SHARED_BYTES`].
#[derive(Default)]
pub(crate) struct Sharing(usize);

impl Sharing {
    pub fn add(&mut self, names: usize, bytes: usize, span: Span) -> Result<(), Error> {
        self.0 = self.0.saturating_add(names.saturating_sub(1).saturating_mul(bytes));
        if self.0 > SHARED_BYTES {
            let message = format!("the types that several names share come to more than {} MiB", SHARED_BYTES >> 20);
            return Err(Error::limit(span, message));
        }
        Ok(())
    }
}

/// Bounds the height of a tree while it is being parsed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Depth {
    current: usize,
    /// The level of the deepest leaf below the current node.
    deepest: usize,
}

impl Depth {
    /// Descends a level, and returns what [`Self::leave`] needs.
    pub fn enter(&mut self, span: Span) -> Result<Self, Error> {
        let outer = *self;
        *self = Self { current: outer.current + 1, deepest: outer.current };
        self.wrap(span).map(|()| outer)
    }

    pub fn leave(&mut self, outer: Self) {
        *self = Self { current: outer.current, deepest: outer.deepest.max(self.deepest) };
    }

    /// Counts a node that is put on top of what has been parsed, as a left-associative operator is.
    pub fn wrap(&mut self, span: Span) -> Result<(), Error> {
        self.deepest += 1;
        if self.deepest > NESTING {
            return Err(Error::limit(span, format!("this is nested more than {NESTING} levels deep")));
        }
        Ok(())
    }
}

/// Runs one level of a recursive descent, on a new stack if the caller's is nearly full.
pub(crate) fn with_stack<T>(descend: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, descend)
}
