//! Splits a run among machines, and joins the parts again.

use super::{Module, Run};
use crate::output::digest;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::str::FromStr;

/// `I/N`, with `I` from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub index: usize,
    pub count: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    #[serde(flatten)]
    pub part: Part,
    /// Identifies the modules of all the shards together.
    pub whole: String,
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let part = numbers.map(|(index, count)| Self { index, count });
        part.filter(|part| (1..=part.count).contains(&part.index)).ok_or("expected I/N, with I from 1 to N")
    }
}

impl std::fmt::Display for Part {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

/// Identifies the modules' sources and how they are to be verified.
pub fn fingerprint(modules: &[Module]) -> String {
    let facts: Vec<_> = modules.iter().map(|it| (&it.name, &it.path, &it.hash, &it.options, it.expected)).collect();
    digest(&serde_json::to_vec(&facts).unwrap_or_default())
}

/// Deals the modules out, the longest first, so that the shards take about as long.
pub fn restrict(run: &mut Run, part: Part) {
    run.shard = Some(Shard { part, whole: fingerprint(&run.modules) });
    run.modules.sort_by_key(|module| std::cmp::Reverse(module.counts.loc));
    run.modules = run.modules.drain(..).skip(part.index - 1).step_by(part.count).collect();
    run.modules.sort_by_key(|module| module.position);
}

pub fn merge(parts: &[(PathBuf, Run)]) -> Result<Run> {
    let (first_path, first) = parts.first().context("there is no run to merge")?;
    let mut merged = Run { shard: None, modules: Vec::new(), ..first.clone() };
    let mut seen = BTreeSet::new();
    let mut whole: Option<&Shard> = None;
    for (path, run) in parts {
        let shown = path.display();
        let shard = run.shard.as_ref().with_context(|| format!("{shown} was not made with --shard"))?;
        let whole = whole.get_or_insert(shard);
        let mismatch = (run.mismatch(first))
            .or((shard.part.count != whole.part.count).then_some("another number of shards"))
            .or((shard.whole != whole.whole).then_some("other source files"));
        if let Some(what) = mismatch {
            bail!("{shown} does not go with {}: it has {what}", first_path.display());
        }
        ensure!(seen.insert(shard.part.index), "shard {} is given twice", shard.part);
        merged.modules.extend(run.modules.iter().cloned());
        merged.started = merged.started.min(run.started.clone());
    }
    let Some(Shard { part: Part { count, .. }, whole }) = whole else { return Ok(merged) };
    let missing = (1..=*count).filter(|index| !seen.contains(index)).take(20).map(|index| format!("{index}/{count}"));
    ensure!(seen.len() == *count, "these shards are missing: {}", missing.collect::<Vec<_>>().join(", "));
    merged.modules.sort_by_key(|module| module.position);
    ensure!(fingerprint(&merged.modules) == *whole, "the shards do not add up to their corpus");
    let processors: BTreeSet<_> = parts.iter().map(|(_, run)| run.machine.cpu.as_str()).collect();
    merged.machine.cpu = Vec::from_iter(processors).join(" and ");
    Ok(merged)
}
