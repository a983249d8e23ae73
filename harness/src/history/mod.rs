//! Runs over a range of commits: stored, compared in order, searched and rendered.

pub mod bisect;
pub mod page;
pub mod store;
pub mod subject;

use crate::diff::{Diff, Memory, Policy};
use crate::run::Run;

/// Compares each run with the one before it.
pub struct Timeline<'a> {
    policy: &'a Policy,
    previous: Option<Run>,
    memory: Memory,
}

impl<'a> Timeline<'a> {
    pub fn new(policy: &'a Policy) -> Self {
        Self { policy, previous: None, memory: Memory::default() }
    }

    /// The first run has no diff.
    pub fn advance(&mut self, run: &Run) -> Option<Diff> {
        let diff = self.previous.replace(run.clone()).map(|old| Diff::between(&old, run, &self.memory, self.policy));
        self.memory.remember(run);
        diff
    }
}
