//! What the solver is allowed, and what it answers.

use crate::NodeId;
use num_bigint::BigInt;
use std::time::Instant;

#[derive(Clone, Debug)]
pub struct Limits {
    pub deadline: Option<Instant>,
    /// Threads. No answer depends on their number.
    pub jobs: usize,
    /// Z3's resource count for one query.
    pub resources: u32,
    /// The size beyond which an unknown is solved by qualifiers instead of being eliminated.
    pub expansion: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { deadline: None, jobs: 1, resources: 2_000_000, expansion: 4_000 }
    }
}

/// A head that was not proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub node: NodeId,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Invalid,
    /// Z3 gave up on the head, or on an unknown that it depends on.
    Undecided,
}

/// Why solving ended without a verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    /// The system breaks a rule of [`crate::System`], or Z3 reported an error.
    Internal(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Valid,
    Invalid,
    Unknown,
}

/// A term's value in a model. A boxed value is an integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Bool(bool),
    Int(BigInt),
    /// A numerator and a positive denominator.
    Real(BigInt, BigInt),
    /// A set, or an irrational number.
    Opaque,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Calls of Z3's check.
    pub queries: u64,
    /// Z3's resource count.
    pub resources: u64,
    /// Unknowns solved exactly.
    pub eliminated: u64,
    /// Unknowns solved by qualifiers because they lie on a cycle.
    pub cycle_cuts: u64,
    /// Unknowns solved by qualifiers because their exact solution is too large.
    pub budget_cuts: u64,
    /// Qualifier instances tried.
    pub candidates: u64,
}
