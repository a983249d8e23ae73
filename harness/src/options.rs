//! The options of a check, which are both command-line flags and the `options` of a manifest.

use crate::wording::spelling;
use crate::yaml;
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};
use std::ops::Not;
use std::path::{Path, PathBuf};

#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[command(next_help_heading = "Checking")]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct CheckOptions {
    /// Where modules, .spec, .hquals and #include files are looked for
    #[arg(short, long, value_name = "DIR")]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "yaml::list")]
    pub include: Vec<PathBuf>,
    /// A CPP macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "yaml::list")]
    pub define: Vec<String>,
    /// A language extension that is on in every module
    #[arg(short = 'X', long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Vec::is_empty", deserialize_with = "yaml::list")]
    pub extension: Vec<String>,
    /// Whose defaults apply; 2013 implies --no-totality, --trust-lazy and --trust-reals [default: modern]
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dialect: Option<Dialect>,
    /// How termination metrics are found; `ebb strategies` lists the names [default: auto]
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<String>,
    /// Drop termination hints, and bar ghost parameters from every metric
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub ignore_hints: bool,
    /// Trust that every function terminates
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_termination: bool,
    /// Trust that no missing pattern is reached
    #[arg(long, overrides_with = "totality")]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_totality: bool,
    /// Check totality whatever the dialect
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub totality: bool,
    /// Believe the refinements of terms that may diverge, as LiquidHaskell does
    #[arg(long, overrides_with = "no_trust_lazy")]
    #[serde(skip_serializing_if = "Not::not")]
    pub trust_lazy: bool,
    /// Be sound under laziness whatever the dialect
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_trust_lazy: bool,
    /// Trust that no Double or Float is NaN
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub trust_reals: bool,
    /// Do not search for arguments that make a failed obligation happen
    #[arg(long)]
    #[serde(skip_serializing_if = "Not::not")]
    pub no_counterexamples: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dialect {
    #[serde(rename = "modern")]
    Modern,
    #[value(name = "2013")]
    #[serde(rename = "2013")]
    Of2013,
}

impl CheckOptions {
    /// These options with `later` on top: lists are joined, and `later` wins a disagreement.
    pub fn then(&self, later: &Self) -> Self {
        Self {
            include: [self.include.as_slice(), &later.include].concat(),
            define: [self.define.as_slice(), &later.define].concat(),
            extension: [self.extension.as_slice(), &later.extension].concat(),
            dialect: later.dialect.or(self.dialect),
            strategy: later.strategy.clone().or_else(|| self.strategy.clone()),
            ignore_hints: self.ignore_hints || later.ignore_hints,
            no_termination: self.no_termination || later.no_termination,
            no_totality: later.no_totality || (self.no_totality && !later.totality),
            totality: later.totality || (self.totality && !later.no_totality),
            trust_lazy: later.trust_lazy || (self.trust_lazy && !later.no_trust_lazy),
            no_trust_lazy: later.no_trust_lazy || (self.no_trust_lazy && !later.trust_lazy),
            trust_reals: self.trust_reals || later.trust_reals,
            no_counterexamples: self.no_counterexamples || later.no_counterexamples,
        }
    }

    pub fn validate(&self) -> Result<()> {
        if let Some(missing) = self.include.iter().find(|folder| !folder.is_dir()) {
            bail!("the include directory {} does not exist", missing.display());
        }
        let known: Vec<_> = ebb_verifier::strategies().into_iter().map(|(name, _)| name).collect();
        match &self.strategy {
            Some(name) if !known.contains(&name.as_str()) => {
                bail!("there is no strategy `{name}`; choose one of {}", known.join(", "))
            }
            _ => Ok(()),
        }
    }

    pub fn for_verifier(&self) -> ebb_verifier::Options {
        let choice = |on: bool, off: bool| (on || off).then_some(on);
        let mut options = ebb_verifier::Options::default();
        options.include = self.include.clone();
        options.defines = (self.define.iter())
            .map(|define| define.split_once('=').unwrap_or((define, "1")))
            .map(|(name, value)| (name.to_owned(), value.to_owned()))
            .collect();
        options.extensions = self.extension.clone();
        if self.dialect == Some(Dialect::Of2013) {
            options.dialect = ebb_verifier::Dialect::Of2013;
        }
        options.strategy = self.strategy.clone();
        options.ignore_hints = self.ignore_hints;
        options.no_termination = self.no_termination;
        options.totality = choice(self.totality, self.no_totality);
        options.trust_lazy = choice(self.trust_lazy, self.no_trust_lazy);
        options.trust_reals = self.trust_reals;
        options.no_counterexamples = self.no_counterexamples;
        options
    }

    /// The flags that give these options to `ebb check`.
    pub fn flags(&self) -> Vec<String> {
        let switches = [
            (self.ignore_hints, "--ignore-hints"),
            (self.no_termination, "--no-termination"),
            (self.no_totality, "--no-totality"),
            (self.totality, "--totality"),
            (self.trust_lazy, "--trust-lazy"),
            (self.no_trust_lazy, "--no-trust-lazy"),
            (self.trust_reals, "--trust-reals"),
            (self.no_counterexamples, "--no-counterexamples"),
        ];
        (self.include.iter().map(|folder| format!("--include={}", folder.display())))
            .chain(self.define.iter().map(|define| format!("--define={define}")))
            .chain(self.extension.iter().map(|name| format!("--extension={name}")))
            .chain(self.dialect.map(|dialect| format!("--dialect={}", spelling(&dialect))))
            .chain(self.strategy.iter().map(|name| format!("--strategy={name}")))
            .chain(switches.into_iter().filter(|(on, _)| *on).map(|(_, flag)| flag.to_owned()))
            .collect()
    }

    /// These options with an absolute search path, for a process in another directory.
    pub fn rooted_at(&self, root: &Path) -> Self {
        let include = self.include.iter().map(|folder| root.join(folder));
        Self { include: include.map(|folder| std::path::absolute(&folder).unwrap_or(folder)).collect(), ..self.clone() }
    }

    pub fn trusts_lazy(&self) -> bool {
        self.trust_lazy || (self.dialect == Some(Dialect::Of2013) && !self.no_trust_lazy)
    }
}

/// Parses a positive, finite number of seconds that a clock can hold.
pub fn seconds(text: &str) -> Result<f64, String> {
    const YEAR: f64 = 365.0 * 86_400.0;
    text.parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds <= YEAR)
        .ok_or_else(|| "expected a positive number of seconds, a year at most".to_owned())
}
