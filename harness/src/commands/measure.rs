//! The flags that `bench`, `compare` and `track` share, and the run that they plan.

use crate::cache::CacheFlags;
use crate::corpus::Corpus;
use crate::corpus::manifest::Pattern;
use crate::options::{self, CheckOptions};
use crate::parallel;
use crate::process::Limits;
use crate::run::{Run, Settings};
use crate::verifiers::{Described, Verifier};
use anyhow::{Result, ensure};
use clap::Args;
use std::num::{NonZeroU64, NonZeroUsize};

#[derive(Args, Clone)]
#[command(next_help_heading = "Measuring")]
pub struct MeasureFlags {
    /// Only the modules whose name, path or group matches
    #[arg(long, value_name = "GLOB", value_parser = |text: &str| Pattern::try_from(text.to_owned()))]
    only: Vec<Pattern>,
    /// Verify each module this often; `ebb diff` judges time from 3
    #[arg(long, value_name = "N", default_value = "1")]
    repeat: NonZeroUsize,
    /// The limit on each module's wall time [default: the manifest's, or 300]
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    timeout: Option<f64>,
    /// The limit on each module's memory [default: the manifest's, or 4096]
    #[arg(long, value_name = "MB")]
    memory: Option<NonZeroU64>,
    /// How many modules to verify at once [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Store no source text, as for a published report: no pages of types, and only each message's first line
    #[arg(long)]
    pub no_source: bool,
    #[command(flatten)]
    pub cache: CacheFlags,
    #[command(flatten)]
    pub options: CheckOptions,
}

impl MeasureFlags {
    /// The run of a corpus, with nothing verified yet and no audit.
    pub fn plan(&self, corpus: &Corpus, verifier: Option<&Described>) -> Result<Run> {
        self.options.validate()?;
        let mut modules = corpus.modules.clone();
        if !self.only.is_empty() {
            let matches = |text: &String| self.only.iter().any(|pattern| pattern.0.is_match(text));
            modules.retain(|module| [&module.name, &module.path, &module.group].into_iter().any(matches));
            ensure!(!modules.is_empty(), "--only matches no module's name, path or group");
        }
        let identity = verifier.map(|verifier| verifier.identity().clone());
        Ok(Run::new(corpus.facts(), identity, self.settings(corpus.manifest.limits), modules))
    }

    pub fn settings(&self, usual: Limits) -> Settings {
        Settings {
            options: self.options.clone(),
            limits: Limits {
                seconds: self.timeout.unwrap_or(usual.seconds),
                memory_mb: self.memory.map_or(usual.memory_mb, NonZeroU64::get),
            },
            only: self.only.iter().map(|pattern| pattern.0.glob().to_string()).collect(),
            repeat: self.repeat.get(),
            jobs: self.jobs.map_or_else(parallel::cores, NonZeroUsize::get),
            audit: false,
        }
    }
}

/// `none` is no verifier: the run only counts.
pub fn verifier(named: &str) -> Result<Option<Described>> {
    (named != "none").then(|| Described::load(named)).transpose()
}
