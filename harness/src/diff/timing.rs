//! Changes in cost. Z3's counts repeat exactly; time does not, and counts only with evidence.

use super::pairing::Pair;
use super::{Category, Change, Direction, Finding, Thresholds, is_correct};
use crate::process::Usage;
use crate::run::{Module, Run};
use crate::statistics::{FEWEST_SAMPLES, geometric_mean, least, lies_above, median};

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

/// Each module, and their total, in which many small slowdowns add up.
pub fn changes(pairs: &[Pair], thresholds: Thresholds, cores: usize) -> Vec<Change> {
    let judge = |names: [&str; 2], old: &[Usage], new: &[Usage]| {
        let direction = match () {
            () if is_slower(new, old, thresholds, cores) => Direction::Worse,
            () if is_slower(old, new, thresholds, cores) => Direction::Better,
            () => return None,
        };
        let [was, is] = [old, new].map(|samples| median(&wall(samples)).unwrap_or_default());
        let Thresholds { time_percent, time_seconds, .. } = thresholds;
        let rule = format!("beyond the spread of the repeats, {time_percent}% and {time_seconds} s");
        Some(
            Finding(Category::Time, direction, format!("{was:.3} s → {is:.3} s, {:.2} times ({rule})", is / was))
                .of(names[0], names[1]),
        )
    };
    let (old, new): (Vec<&Module>, Vec<&Module>) = pairs.iter().copied().unzip();
    let total = judge(["", ""], &rounds(&old), &rounds(&new)).filter(|_| pairs.len() > 1);
    total
        .into_iter()
        .chain(pairs.iter().filter_map(|(old, new)| judge([&old.name, &new.name], &old.samples, &new.samples)))
        .collect()
}

/// On a busy machine wall time also measures the neighbours, so there the CPU time must agree.
fn is_slower(slow: &[Usage], fast: &[Usage], thresholds: Thresholds, cores: usize) -> bool {
    let exceeds = |slow: &[f64], fast: &[f64]| {
        let beyond = |summary: fn(&[f64]) -> Option<f64>| {
            summary(fast).zip(summary(slow)).is_some_and(|(fast, slow)| thresholds.is_slowdown(fast, slow))
        };
        lies_above(slow, fast) && beyond(median) && beyond(least)
    };
    let cpu = |samples: &[Usage]| samples.iter().map(|usage| usage.cpu_seconds).collect::<Vec<_>>();
    let quiet = slow.iter().all(|usage| usage.load < cores as f64);
    exceeds(&wall(slow), &wall(fast)) && (quiet || exceeds(&cpu(slow), &cpu(fast)))
}

fn wall(samples: &[Usage]) -> Vec<f64> {
    samples.iter().map(|usage| usage.seconds).collect()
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

    fn slower(slow: &[(f64, f64)], fast: &[(f64, f64)], load: f64) -> bool {
        let samples = |times: &[(f64, f64)]| -> Vec<Usage> {
            times.iter().map(|&(seconds, cpu_seconds)| Usage { seconds, cpu_seconds, peak_mb: 0.0, load }).collect()
        };
        is_slower(&samples(slow), &samples(fast), Thresholds::default(), 2)
    }

    const BASE: &[(f64, f64)] = &[(1.0, 1.0), (1.1, 1.05), (1.05, 1.0)];

    #[test]
    fn twice_the_work_is_slower_even_on_a_busy_machine() {
        assert!(slower(&[(2.0, 2.0), (3.1, 2.1), (2.2, 2.0)], BASE, 8.0));
    }

    #[test]
    fn waiting_for_a_core_is_not_but_waiting_on_a_quiet_machine_is() {
        let waited = [(2.0, 1.0), (3.1, 1.1), (2.2, 1.0)];
        assert!(!slower(&waited, BASE, 8.0));
        assert!(slower(&waited, BASE, 0.5));
    }

    #[test]
    fn small_or_unsteady_differences_are_noise() {
        assert!(!slower(&[(1.2, 1.2), (1.3, 1.3), (1.25, 1.25)], BASE, 0.0));
        assert!(!slower(&[(1.08, 1.08), (3.0, 3.0), (3.0, 3.0)], BASE, 0.0));
        assert!(!slower(&[(0.015, 0.015); 3], &[(0.005, 0.005); 3], 0.0));
    }
}
