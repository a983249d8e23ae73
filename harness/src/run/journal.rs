//! Keeps measurements as they come, so that a run that was stopped can be finished.

use super::{Run, shard};
use crate::output::Output;
use crate::process::Usage;
use crate::verifiers::Findings;
use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

/// Its first line is the run as planned, and each other line a measurement.
pub const FILE: &str = "journal.jsonl";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pass {
    /// The round, from 0.
    Timed(usize),
    WithoutTrustLazy,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Measurement {
    pub module: String,
    pub pass: Pass,
    pub findings: Findings,
    pub usage: Usage,
}

pub trait Journal {
    /// What an earlier attempt measured.
    fn recorded(&mut self) -> Result<Vec<Measurement>>;

    fn record(&mut self, measurement: &Measurement) -> Result<()>;
}

pub struct FileJournal {
    path: PathBuf,
    file: File,
    earlier: Vec<Measurement>,
}

impl FileJournal {
    pub fn start(output: &mut Output, name: &str, plan: &Run) -> Result<Self> {
        Self::with(output, name, plan, Vec::new())
    }

    /// Goes on from the journal, or from the finished run in `finished`. With neither, it starts.
    pub fn resume(output: &mut Output, name: &str, finished: &str, plan: &Run) -> Result<Self> {
        let (earlier, measurements) = if let Ok(bytes) = fs::read(output.path(name)) {
            let text = String::from_utf8_lossy(&bytes);
            let mut lines = text.lines();
            let earlier = Run::parse(lines.next().unwrap_or_default());
            let earlier = earlier.with_context(|| format!("cannot resume from {}", output.path(name).display()))?;
            // The last line may have been cut short.
            (earlier, lines.filter_map(|line| serde_json::from_str(line).ok()).collect())
        } else if output.path(finished).exists() {
            let earlier = Run::load(&output.path(finished))?;
            let measurements = measurements_of(&earlier);
            (earlier, measurements)
        } else {
            return Self::start(output, name, plan);
        };
        let sources = |run: &Run| (shard::fingerprint(&run.modules), run.shard.clone());
        let mismatch = (earlier.mismatch(plan))
            .or((sources(&earlier) != sources(plan)).then_some("other source files"))
            .or((earlier.machine != plan.machine).then_some("another machine"));
        if let Some(what) = mismatch {
            bail!("cannot resume: the earlier run had {what}; leave out --resume to start again");
        }
        Self::with(output, name, plan, measurements)
    }

    fn with(output: &mut Output, name: &str, plan: &Run, earlier: Vec<Measurement>) -> Result<Self> {
        let mut text = serde_json::to_string(plan)? + "\n";
        for measurement in &earlier {
            text += &(serde_json::to_string(measurement)? + "\n");
        }
        output.write(&vec![(name.to_owned(), text)])?;
        let path = output.path(name);
        Ok(Self { file: File::options().append(true).open(&path)?, path, earlier })
    }
}

impl Journal for FileJournal {
    fn recorded(&mut self) -> Result<Vec<Measurement>> {
        Ok(std::mem::take(&mut self.earlier))
    }

    fn record(&mut self, measurement: &Measurement) -> Result<()> {
        let line = serde_json::to_string(measurement)? + "\n";
        self.file.write_all(line.as_bytes()).with_context(|| format!("cannot write {}", self.path.display()))
    }
}

fn measurements_of(run: &Run) -> Vec<Measurement> {
    let mut measurements = Vec::new();
    for module in &run.modules {
        let timed =
            module.samples.iter().enumerate().map(|(round, &usage)| (Pass::Timed(round), &module.findings, usage));
        for (pass, findings, usage) in
            timed.chain([(Pass::WithoutTrustLazy, &module.without_trust_lazy, Usage::default())])
        {
            let measurement = |findings| Measurement { module: module.name.clone(), pass, findings, usage };
            measurements.extend(findings.clone().map(measurement));
        }
    }
    measurements
}
