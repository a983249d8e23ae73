//! What the flags of `ebb check` set.

use ebb_haskell::Era;
use ebb_refine::Settings;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Whose defaults apply. The syntax of both is always read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    #[default]
    Modern,
    Of2013,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where modules, `.spec`, `.hquals` and `#include` files are looked for.
    pub include: Vec<PathBuf>,
    /// CPP macros, as name and value.
    pub defines: Vec<(String, String)>,
    /// Language extensions that are on in every module, as a project's defaults are.
    pub extensions: Vec<String>,
    pub dialect: Dialect,
    /// One of [`crate::strategies`]; `auto` if absent.
    pub strategy: Option<String>,
    pub ignore_hints: bool,
    pub no_termination: bool,
    /// The dialect decides if absent.
    pub totality: Option<bool>,
    /// The dialect decides if absent.
    pub trust_lazy: Option<bool>,
    pub trust_reals: bool,
    /// Do not run an unsafe module in search of calls that fail.
    pub no_counterexamples: bool,
    /// Fill [`crate::Report::types`].
    pub types: bool,
    pub timeout: Option<Duration>,
    /// Threads within the module; 0 means 1. No result depends on it.
    pub jobs: usize,
    /// Where results are kept between runs; no cache is read or written if absent.
    pub cache: Option<PathBuf>,
    /// Stages to print into [`crate::Report::dumps`]: `syntax`, `core`, `constraints`.
    pub dump: Vec<String>,
}

impl Options {
    pub(crate) fn era(&self) -> Era {
        match self.dialect {
            Dialect::Modern => Era::Modern,
            Dialect::Of2013 => Era::Of2013,
        }
    }

    pub(crate) fn dumps(&self, stage: &str) -> bool {
        self.dump.iter().any(|wanted| wanted == stage)
    }

    pub(crate) fn settings(&self, started: Instant) -> Settings {
        let is_old = self.dialect == Dialect::Of2013;
        Settings {
            era: self.era(),
            strategy: self.strategy.clone().unwrap_or_else(|| "auto".to_owned()),
            ignore_hints: self.ignore_hints,
            termination: !self.no_termination,
            totality: self.totality.unwrap_or(!is_old),
            trust_lazy: self.trust_lazy.unwrap_or(is_old),
            trust_reals: self.trust_reals || is_old,
            deadline: self.timeout.and_then(|timeout| started.checked_add(timeout)),
            jobs: self.jobs,
            cache: None,
            types: self.types,
            models: !self.no_counterexamples,
            dump_constraints: self.dumps("constraints"),
        }
    }
}
