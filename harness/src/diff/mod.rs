//! What changed between two runs, and whether it is a regression.

mod pairing;
mod proofs;
mod timing;
mod trust;

use crate::report::{columns, view};
use crate::run::{Module, Outcome, Run};
use crate::wording::{plural, spelling};
use clap::{Args, ValueEnum};
use pairing::Pairing;
pub use pairing::Sketch;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
pub use trust::Assumptions;

const FORMAT_VERSION: u32 = 1;
const TOTALS: &[&str] =
    &["loc", "letrec", "serious", "hints", "witnesses", "trusted", "queries", "resources", "seconds"];

/// The kinds of change that can be a regression.
#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Category {
    /// A verdict that is no longer the expected one
    Verdict,
    /// A module that can no longer be checked
    Error,
    /// A binder no longer proved to terminate, or a new fault in a module that had others
    Proof,
    /// A new `lazy` mark
    Serious,
    /// A new termination hint
    Hint,
    /// A new ghost parameter
    Witness,
    /// A new entry on the trusted list, or an `assume` that states something else
    Trusted,
    /// A module that is gone
    Removed,
    /// A slowdown beyond the noise
    Time,
    /// More work for Z3
    Resources,
    #[value(skip)]
    Added,
    #[value(skip)]
    Renamed,
    #[value(skip)]
    Edited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Worse,
    Better,
    Neutral,
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    /// Empty for a change in the total.
    pub module: String,
    /// Its name in the old run, which differs after a renaming.
    pub old_module: String,
    pub category: Category,
    pub direction: Direction,
    pub regression: bool,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Thresholds {
    pub time_percent: f64,
    pub time_seconds: f64,
    pub resources_percent: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        // A virtual core can be half as slow again for many seconds, with no load in sight.
        Self { time_percent: 60.0, time_seconds: 0.02, resources_percent: 2.0 }
    }
}

impl Thresholds {
    pub fn is_slowdown(&self, from_seconds: f64, to_seconds: f64) -> bool {
        to_seconds > from_seconds * (1.0 + self.time_percent / 100.0) && to_seconds - from_seconds > self.time_seconds
    }
}

/// What counts as a regression. The manifest's `thresholds` stand for those not given.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Judging")]
pub struct Policy {
    /// Only these kinds of change are regressions [default: all but resources]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    fail_on: Vec<Category>,
    /// These kinds of change are reported, but are no regression
    #[arg(long, value_name = "KINDS", value_delimiter = ',', hide_possible_values = true)]
    allow: Vec<Category>,
    /// The least slowdown that counts [default: 60]
    #[arg(long, value_name = "PERCENT", value_parser = not_negative)]
    time_percent: Option<f64>,
    /// The least loss of time that counts [default: 0.02]
    #[arg(long, value_name = "SECONDS", value_parser = not_negative)]
    time_seconds: Option<f64>,
    /// The least growth in Z3's resource count that counts; giving it makes such growth a regression [default: 2]
    #[arg(long, value_name = "PERCENT", value_parser = not_negative)]
    resources_percent: Option<f64>,
}

#[derive(Serialize)]
pub struct Diff {
    pub version: u32,
    pub summary: String,
    pub regressions: usize,
    /// Why the two runs, or their times, do not compare fairly.
    pub warnings: Vec<String>,
    /// The worst first.
    pub changes: Vec<Change>,
    pub totals: Vec<Total>,
    /// The geometric mean of new time over old, for the modules that have the expected verdict in both.
    pub time_ratio: Option<f64>,
    pub old: Vec<(&'static str, String)>,
    pub new: Vec<(&'static str, String)>,
}

#[derive(Serialize)]
pub struct Total {
    pub column: &'static str,
    pub heading: &'static str,
    pub old: Option<f64>,
    pub new: Option<f64>,
    pub old_text: String,
    pub new_text: String,
}

/// Each module as it was when a verifier last got through it. It lets a history see past a commit that does not
/// parse, and blame the right one.
#[derive(Default)]
pub struct Memory(HashMap<String, Module>);

impl Memory {
    pub fn remember(&mut self, run: &Run) {
        let checked = run.modules.iter().filter(|module| proofs::is_legible(module));
        self.0.extend(checked.map(|module| (module.name.clone(), module.clone())));
    }
}

impl Policy {
    pub fn fails_on(&self, category: Category) -> bool {
        let asked = category == Category::Resources && self.resources_percent.is_some();
        let usual = self.fail_on.is_empty() && category != Category::Resources;
        (asked || usual || self.fail_on.contains(&category)) && !self.allow.contains(&category)
    }

    pub fn thresholds(&self, run: &Run) -> Thresholds {
        let manifest = run.corpus.thresholds;
        Thresholds {
            time_percent: self.time_percent.unwrap_or(manifest.time_percent),
            time_seconds: self.time_seconds.unwrap_or(manifest.time_seconds),
            resources_percent: self.resources_percent.unwrap_or(manifest.resources_percent),
        }
    }
}

impl Diff {
    pub fn between(old: &Run, new: &Run, memory: &Memory, policy: &Policy) -> Self {
        let thresholds = policy.thresholds(new);
        let Pairing { pairs, removed, added } = Pairing::new(&old.modules, &new.modules);
        let corpus: HashSet<&str> = old.modules.iter().chain(&new.modules).map(|module| module.name.as_str()).collect();
        let mut changes = Vec::new();
        for &(before, after) in &pairs {
            let found = proofs::changes(before, after, memory.0.get(&before.name), &corpus);
            let found = found.into_iter().chain(timing::resources(before, after, thresholds));
            changes.extend(found.map(|finding| finding.of(&before.name, &after.name)));
        }
        for Module { name, .. } in removed {
            changes.push(Finding::worse(Category::Removed, "is gone".to_owned()).of(name, name));
        }
        for module in added {
            changes.extend(proofs::of_added(module).into_iter().map(|finding| finding.of(&module.name, &module.name)));
        }

        let mut warnings = unfairness(old, new);
        let timed: Vec<_> = pairs.into_iter().filter(|(before, after)| timing::comparable(before, after)).collect();
        match timing::obstacle(old, new) {
            Some(obstacle) if !timed.is_empty() => warnings.push(format!("Time is not judged: {obstacle}.")),
            Some(_) => {}
            None => {
                let was_busy = timing::was_busy(old) || timing::was_busy(new);
                let caution = "The machine was busy, so CPU time is judged, by a wider margin.";
                warnings.extend(was_busy.then(|| caution.to_owned()));
                changes.extend(timing::Clock::new(was_busy, thresholds).changes(&timed));
            }
        }
        for change in &mut changes {
            change.regression = change.direction == Direction::Worse && policy.fails_on(change.category);
        }
        changes.sort_by_key(|change| (!change.regression, change.direction, change.category));

        let regressions = changes.iter().filter(|change| change.regression).count();
        let improvements = changes.iter().filter(|change| change.direction == Direction::Better).count();
        let time_ratio = timing::ratio(&timed);
        let time =
            time_ratio.map(|ratio| format!("; {ratio:.2} times the time, over {}", plural(timed.len(), "module")));
        let (worse, better) = (plural(regressions, "regression"), plural(improvements, "improvement"));
        Self {
            version: FORMAT_VERSION,
            summary: format!("{worse}, {better}{}", time.unwrap_or_default()),
            regressions,
            warnings,
            changes,
            totals: TOTALS.iter().map(|key| total(key, old, new)).filter(|it| it.old.or(it.new).is_some()).collect(),
            time_ratio,
            old: view::provenance(old),
            new: view::provenance(new),
        }
    }
}

impl std::fmt::Display for Diff {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.warnings.iter().try_for_each(|warning| writeln!(formatter, "note: {warning}"))?;
        self.changes.iter().try_for_each(|change| writeln!(formatter, "{change}"))?;
        for total in self.totals.iter().filter(|total| total.old_text != total.new_text) {
            writeln!(formatter, "{:10} {}: {} → {}", "total", total.heading, total.old_text, total.new_text)?;
        }
        writeln!(formatter, "{}", self.summary)
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let judgement = match self.direction {
            _ if self.regression => "REGRESSION",
            Direction::Worse => "worse",
            Direction::Better => "better",
            Direction::Neutral => "",
        };
        let module = if self.module.is_empty() { "all modules" } else { &self.module };
        write!(formatter, "{judgement:10} {module}: {} [{}]", self.message, spelling(&self.category))
    }
}

/// A change that does not yet know its module or whether the policy minds it.
struct Finding(Category, Direction, String);

impl Finding {
    fn worse(category: Category, message: String) -> Self {
        Self(category, Direction::Worse, message)
    }

    fn of(self, old_module: &str, module: &str) -> Change {
        let Self(category, direction, message) = self;
        Change {
            module: module.to_owned(),
            old_module: old_module.to_owned(),
            category,
            direction,
            regression: false,
            message,
        }
    }
}

fn unfairness(old: &Run, new: &Run) -> Vec<String> {
    let aspects = |run: &Run| {
        [
            ("verifiers", run.verifier.as_ref().map_or("none".to_owned(), |verifier| verifier.name.clone())),
            ("flags", format!("[{}]", run.settings.options.flags().join(" "))),
            ("selections", selection(run)),
            ("limits", run.settings.limits.to_string()),
            ("counting rules", spelling(&run.corpus.counting)),
            ("machines", run.machine.to_string()),
        ]
    };
    let differing = aspects(old).into_iter().zip(aspects(new)).filter(|(old, new)| old != new);
    differing.map(|((what, old), (_, new))| format!("The {what} differ: {old} before, {new} now.")).collect()
}

fn selection(run: &Run) -> String {
    let only = run.settings.only.iter().map(|pattern| format!("--only {pattern}"));
    let flags: Vec<_> = only.chain(run.shard.iter().map(|shard| format!("--shard {}", shard.part))).collect();
    if flags.is_empty() { "all modules".to_owned() } else { flags.join(" ") }
}

fn total(key: &str, old: &Run, new: &Run) -> Total {
    let column = columns::named(key);
    let [old, new] = [old, new].map(|run| column.over(&run.modules, run.speaks_ebb()));
    Total {
        column: column.key,
        heading: column.heading,
        old,
        new,
        old_text: column.show(old),
        new_text: column.show(new),
    }
}

fn is_correct(module: &Module) -> bool {
    module.outcome() == Some(Outcome::Correct)
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.trim_end_matches('%').parse().ok().filter(|&number: &f64| number >= 0.0).ok_or("expected a number from 0")
}
