//! What the flags of `ebb check` set.

use std::path::PathBuf;
use std::time::Duration;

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
    pub timeout: Option<Duration>,
    /// Where results are kept between runs; no cache is read or written if absent.
    pub cache: Option<PathBuf>,
    /// Stages to print into [`crate::Report::dumps`]: `syntax`, `core`, `constraints`.
    pub dump: Vec<String>,
}
