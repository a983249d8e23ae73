//! A run: everything measured of one corpus under one verifier, in the shape of `run.json`.

pub mod directory;
pub mod execute;
pub mod journal;
mod machine;
pub mod progress;
pub mod shard;

use crate::corpus::manifest::Reference;
use crate::count::{Counting, Counts};
use crate::diff::{Assumptions, Sketch, Thresholds};
use crate::options::CheckOptions;
use crate::output::file_name;
use crate::process::{Limits, Usage};
use crate::statistics::median;
use crate::verifiers::{self, Findings, Identity};
use crate::wording::plural;
use anyhow::{Context, Result, bail, ensure};
use ebb_verifier::{Kind, Recursive, Verdict};
pub use machine::{Machine, timestamp};
use serde::{Deserialize, Serialize};
use shard::Shard;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub const FILE: &str = "run.json";
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub version: u32,
    /// The version of the harness.
    pub ebb: String,
    pub started: String,
    pub corpus: CorpusFacts,
    /// Absent if the run only counts.
    pub verifier: Option<Identity>,
    pub settings: Settings,
    pub machine: Machine,
    pub shard: Option<Shard>,
    pub modules: Vec<Module>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CorpusFacts {
    pub name: String,
    pub description: String,
    pub url: Option<String>,
    pub commit: Option<String>,
    pub counting: Counting,
    pub reference: Option<Reference>,
    pub thresholds: Thresholds,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// From the command line; they apply after each module's own.
    pub options: CheckOptions,
    pub limits: Limits,
    pub only: Vec<String>,
    pub repeat: usize,
    pub jobs: usize,
    /// Whether modules that trust `lazy` results are also verified without.
    pub audit: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Module {
    /// Unique in a run.
    pub name: String,
    pub group: String,
    pub path: String,
    /// Its place in the whole corpus.
    pub position: usize,
    /// Where the verifier runs.
    pub directory: PathBuf,
    pub options: CheckOptions,
    pub hash: String,
    pub sketch: Sketch,
    #[serde(default)]
    pub assumptions: Assumptions,
    pub expected: Expectation,
    pub counts: Counts,
    /// Figures from elsewhere, by column.
    pub reference: BTreeMap<String, f64>,
    pub findings: Option<Findings>,
    pub without_trust_lazy: Option<Findings>,
    pub samples: Vec<Usage>,
    /// The page of inferred types, relative to the run's directory.
    pub types_page: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Expectation {
    pub verdict: Verdict,
    pub kind: Option<Kind>,
    pub line: Option<u32>,
}

/// A verdict against the expected one, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Correct,
    /// UNSAFE means "not proved", so an unexpected one is a miss and no falsehood.
    Missed,
    /// The expected verdict, but not with the expected kind or line.
    WrongReason,
    Unanswered,
    WronglySafe,
}

impl Run {
    pub fn new(corpus: CorpusFacts, verifier: Option<Identity>, settings: Settings, modules: Vec<Module>) -> Self {
        let (ebb, started, machine) = (crate::embedded::version(), timestamp(), Machine::this());
        Self { version: FORMAT_VERSION, ebb, started, corpus, verifier, settings, machine, shard: None, modules }
    }

    /// Takes a run's directory or its `run.json`.
    pub fn load(path: &Path) -> Result<Self> {
        let file = if path.is_dir() { path.join(FILE) } else { path.to_owned() };
        if !file.exists() && path.join(journal::FILE).exists() {
            bail!("the run in {} is not finished; repeat its `ebb bench` with --resume", path.display());
        }
        ensure!(file.exists() || !path.is_dir(), "{} holds no run; `ebb bench --out` makes one", path.display());
        let text = std::fs::read_to_string(&file).with_context(|| format!("cannot read the run {}", file.display()))?;
        Self::parse(&text).with_context(|| format!("{} is not a run that this ebb can read", file.display()))
    }

    pub fn parse(json: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Versioned { version } = serde_json::from_str(json)?;
        ensure!(version == FORMAT_VERSION, "its format has version {version}, not {FORMAT_VERSION}");
        Ok(serde_json::from_str(json)?)
    }

    pub fn as_expected(&self) -> bool {
        self.modules.iter().all(|module| module.outcome().is_none_or(|outcome| outcome == Outcome::Correct))
    }

    pub fn summary(&self) -> String {
        let loc = self.modules.iter().map(|module| module.counts.loc as usize).sum();
        let size = format!("{}, {} of code", plural(self.modules.len(), "module"), plural(loc, "line"));
        let seconds = self.modules.iter().filter_map(Module::seconds).fold(0.0, |sum, seconds| sum + seconds);
        match self.verifier {
            Some(_) => format!("{size}, {} as expected, {seconds:.2} s", self.correct()),
            None => size,
        }
    }

    /// How many modules have their expected verdict.
    pub fn correct(&self) -> usize {
        self.modules.iter().filter(|module| module.outcome() == Some(Outcome::Correct)).count()
    }

    pub fn speaks_ebb(&self) -> bool {
        self.verifier.as_ref().is_some_and(|verifier| verifier.speaks_ebb)
    }

    /// The first thing that keeps two runs from being parts of one.
    pub fn mismatch(&self, other: &Self) -> Option<&'static str> {
        let settings = |run: &Self| Settings { jobs: 0, ..run.settings.clone() };
        let differences = [
            (self.corpus != other.corpus, "another corpus or commit"),
            (self.verifier != other.verifier, "another verifier or version"),
            (settings(self) != settings(other), "other options or limits"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    /// Keeps only the first line of each message, since the others quote specs and code.
    pub fn drop_source_text(&mut self) {
        for module in &mut self.modules {
            module.types_page = None;
            let findings = module.findings.iter_mut().chain(&mut module.without_trust_lazy);
            for diagnostic in findings.flat_map(|findings| &mut findings.diagnostics) {
                diagnostic.message = verifiers::summary(diagnostic).to_owned();
            }
        }
    }
}

impl Module {
    pub fn verdict(&self) -> Option<Verdict> {
        self.findings.as_ref().map(|findings| findings.verdict)
    }

    pub fn recursive(&self) -> &[Recursive] {
        self.findings.as_ref().map_or(&[], |findings| &findings.recursive)
    }

    pub fn outcome(&self) -> Option<Outcome> {
        let findings = self.findings.as_ref()?;
        let Expectation { verdict, kind, line } = self.expected;
        let placed = (kind, line) == (None, None)
            || findings
                .errors()
                .any(|it| kind.is_none_or(|kind| it.kind == kind) && line.is_none_or(|line| it.line == line));
        Some(match findings.verdict {
            found if found == verdict && placed => Outcome::Correct,
            found if found == verdict => Outcome::WrongReason,
            Verdict::Safe => Outcome::WronglySafe,
            Verdict::Unsafe => Outcome::Missed,
            Verdict::Error | Verdict::Unknown => Outcome::Unanswered,
        })
    }

    /// Where a run keeps the module's page of inferred types, if it has one.
    pub fn page_name(&self) -> String {
        format!("types/{}.html", file_name(&self.name))
    }

    pub fn sampled(&self, measure: fn(&Usage) -> f64) -> Vec<f64> {
        self.samples.iter().map(measure).collect()
    }

    /// The median wall time.
    pub fn seconds(&self) -> Option<f64> {
        median(&self.sampled(|usage| usage.seconds))
    }

    /// Whether the module is SAFE although the verifier says that it checked no constraint.
    pub fn checked_nothing(&self) -> bool {
        let stats = self.findings.as_ref().and_then(|findings| findings.stats.as_ref());
        self.verdict() == Some(Verdict::Safe) && stats.is_some_and(|stats| stats.constraints == 0)
    }
}

impl Outcome {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Correct => "as expected",
            Self::Missed => "not proved",
            Self::WrongReason => "rejected for another reason",
            Self::Unanswered => "no answer",
            Self::WronglySafe => "wrongly SAFE",
        }
    }
}
