//! Changes in cost. Z3's counts repeat exactly; time does not, and counts only with evidence.

use super::pairing::Pair;
use super::{Category, Change, Direction, Finding, Thresholds, is_correct};
use crate::process::Usage;
use crate::run::{Module, Run};
use crate::statistics::{FEWEST_SAMPLES, geometric_mean, least, lies_above, median};

/// How many percent more a slowdown must have on a busy machine.
const BUSY_MARGIN: f64 = 20.0;

pub fn comparable(old: &Module, new: &Module) -> bool {
    is_correct(old) && is_correct(new) && old.verdict() == new.verdict()
}

/// Why no time can be judged.
pub fn obstacle(old: &Run, new: &Run) -> Option<&'static str> {
    let obstacles = [
        (old.machine != new.machine, "the machines differ"),
        (old.settings.options != new.settings.options, "the flags differ"),
        (old.settings.jobs != new.settings.jobs, "the numbers of jobs differ"),
        (old.settings.repeat.min(new.settings.repeat) < FEWEST_SAMPLES, "that takes --repeat 3 or more in both runs"),
    ];
    obstacles.into_iter().find_map(|(holds, obstacle)| holds.then_some(obstacle))
}

pub fn ratio(pairs: &[Pair]) -> Option<f64> {
    let ratios = pairs.iter().filter_map(|(old, new)| Some(new.seconds()? / old.seconds()?));
    geometric_mean(&ratios.collect::<Vec<_>>())
}

pub fn resources(old: &Module, new: &Module, thresholds: Thresholds) -> Option<Finding> {
    let [before, after] = [old, new].map(|module| module.findings.as_ref()?.stats.as_ref());
    let (before, after) = before.zip(after).filter(|_| comparable(old, new))?;
    let factor = 1.0 + thresholds.resources_percent / 100.0;
    let grew = |from: u64, to: u64| to as f64 > from as f64 * factor;
    let direction = [(before.resources, after.resources), (before.queries, after.queries)]
        .into_iter()
        .find(|&(was, is)| grew(was, is) || grew(is, was))
        .map(|(was, is)| if is > was { Direction::Worse } else { Direction::Better })?;
    let queries = format!("queries: {} → {}", before.queries, after.queries);
    Some(Finding(
        Category::Resources,
        direction,
        format!("Z3 resources: {} → {}; {queries}", before.resources, after.resources),
    ))
}

/// What is compared, and by how much it must differ.
#[derive(Clone, Copy)]
pub struct Clock {
    name: &'static str,
    read: fn(&Usage) -> f64,
    thresholds: Thresholds,
}

impl Clock {
    /// On a busy machine wall time measures the neighbours, and even CPU time swings by half.
    pub fn new(was_busy: bool, thresholds: Thresholds) -> Self {
        if was_busy {
            let thresholds = Thresholds { time_percent: BUSY_MARGIN + thresholds.time_percent, ..thresholds };
            Self { name: "CPU time", read: |usage| usage.cpu_seconds, thresholds }
        } else {
            Self { name: "wall time", read: |usage| usage.seconds, thresholds }
        }
    }

    /// Each module, and their total, in which many small slowdowns add up.
    pub fn changes(self, pairs: &[Pair]) -> Vec<Change> {
        let (old, new): (Vec<&Module>, Vec<&Module>) = pairs.iter().copied().unzip();
        let total = self.judge(&rounds(&old), &rounds(&new)).filter(|_| pairs.len() > 1);
        let each = |(old, new): &Pair| Some(self.judge(&old.samples, &new.samples)?.of(&old.name, &new.name));
        total.map(|finding| finding.of("", "")).into_iter().chain(pairs.iter().filter_map(each)).collect()
    }

    fn judge(self, old: &[Usage], new: &[Usage]) -> Option<Finding> {
        let [old, new] = [old, new].map(|samples| samples.iter().map(self.read).collect::<Vec<_>>());
        let is_slower = |slow: &[f64], fast: &[f64]| {
            let grew = |summary: fn(&[f64]) -> Option<f64>| {
                summary(fast).zip(summary(slow)).is_some_and(|(fast, slow)| self.thresholds.is_slowdown(fast, slow))
            };
            lies_above(slow, fast) && grew(median) && grew(least)
        };
        let direction = match () {
            () if is_slower(&new, &old) => Direction::Worse,
            () if is_slower(&old, &new) => Direction::Better,
            () => return None,
        };
        let (was, is, Thresholds { time_percent, time_seconds, .. }) = (median(&old)?, median(&new)?, self.thresholds);
        let rule = format!("{} beyond the spread of the repeats, {time_percent}% and {time_seconds} s", self.name);
        Some(Finding(Category::Time, direction, format!("{was:.3} s → {is:.3} s, {:.2} times ({rule})", is / was)))
    }
}

/// Whether more wanted to run than there were cores.
pub fn was_busy(run: &Run) -> bool {
    run.modules.iter().flat_map(|module| &module.samples).any(|usage| usage.load > run.machine.cores as f64 + 0.5)
}

/// The cost of each round over all the modules.
fn rounds(modules: &[&Module]) -> Vec<Usage> {
    let add = |sum: Usage, usage: Usage| Usage {
        seconds: sum.seconds + usage.seconds,
        cpu_seconds: sum.cpu_seconds + usage.cpu_seconds,
        peak_mb: sum.peak_mb.max(usage.peak_mb),
        load: sum.load.max(usage.load),
    };
    let count = modules.iter().map(|module| module.samples.len()).min().unwrap_or(0);
    (0..count).map(|round| modules.iter().map(|module| module.samples[round]).fold(Usage::default(), add)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes wall and CPU times.
    fn is_slower(new: &[(f64, f64)], old: &[(f64, f64)], was_busy: bool) -> bool {
        let usage = |&(seconds, cpu_seconds): &(f64, f64)| Usage { seconds, cpu_seconds, ..Usage::default() };
        let [old, new] = [old, new].map(|times| times.iter().map(usage).collect::<Vec<_>>());
        Clock::new(was_busy, Thresholds::default()).judge(&old, &new).is_some_and(|found| found.1 == Direction::Worse)
    }

    const BASE: &[(f64, f64)] = &[(1.0, 1.0), (2.1, 1.05), (1.05, 1.0)];

    #[test]
    fn twice_the_work_is_slower_even_on_a_busy_machine() {
        assert!(is_slower(&[(2.0, 2.0), (3.1, 2.1), (2.2, 2.0)], BASE, true));
    }

    #[test]
    fn what_neighbours_cause_counts_only_where_there_were_none() {
        let crowded = [(3.0, 1.6), (3.1, 1.7), (2.2, 1.6)];
        assert!(!is_slower(&crowded, BASE, true));
        assert!(is_slower(&crowded, BASE, false));
    }

    #[test]
    fn small_or_unsteady_differences_are_noise() {
        assert!(!is_slower(&[(1.5, 1.5); 3], &[(1.0, 1.0); 3], false));
        assert!(!is_slower(&[(2.0, 2.0), (3.0, 3.0), (3.0, 3.0)], BASE, false));
        assert!(!is_slower(&[(0.015, 0.015); 3], &[(0.005, 0.005); 3], false));
    }
}
