//! Telling a change in time from noise.

pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    Some((sorted.get(sorted.len().checked_sub(1)? / 2)? + sorted[sorted.len() / 2]) / 2.0)
}

pub fn least(values: &[f64]) -> Option<f64> {
    values.iter().copied().reduce(f64::min)
}

pub fn greatest(values: &[f64]) -> Option<f64> {
    values.iter().copied().reduce(f64::max)
}

pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp())
}

/// Fewer samples than this say nothing of their spread.
pub const FEWEST_SAMPLES: usize = 3;

/// Whether `higher` lies above `lower` by more than their spread explains: the ranges are disjoint, or the
/// Mann–Whitney test gives p < 0.002, which takes seven samples a side.
pub fn lies_above(higher: &[f64], lower: &[f64]) -> bool {
    const CRITICAL_Z: f64 = 3.09;
    let (m, n) = (higher.len() as f64, lower.len() as f64);
    let wins = higher.iter().map(|high| lower.iter().filter(|low| high > low).count()).sum::<usize>() as f64;
    let z = (wins - m * n / 2.0) / (m * n * (m + n + 1.0) / 12.0).sqrt();
    higher.len().min(lower.len()) >= FEWEST_SAMPLES && (wins == m * n || z > CRITICAL_Z)
}

/// Fits flat pieces to positive values, and returns each value's level.
///
/// It minimises the absolute error of the logarithms plus a price for each piece, set by the noise between
/// neighbours. A piece has at least two points, so that one slow run is no step.
pub fn levels(values: &[f64]) -> Vec<f64> {
    const SHORTEST: usize = 2;
    const LEAST_NOISE: f64 = 0.02;
    let logs: Vec<f64> = values.iter().map(|value| value.max(1e-9).ln()).collect();
    let jumps: Vec<f64> = logs.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    let price = 2.0 * median(&jumps).unwrap_or(0.0).max(LEAST_NOISE) * (1.0 + logs.len() as f64).ln();

    // For each length of prefix: its least cost, and where its last piece starts.
    let mut best = vec![(f64::INFINITY, 0); logs.len() + 1];
    best[0].0 = 0.0;
    for start in 0..logs.len() {
        let (mut sorted, mut error) = (Vec::<f64>::new(), 0.0);
        for (end, &value) in logs.iter().enumerate().skip(start) {
            if !sorted.is_empty() {
                error += (value - value.clamp(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2])).abs();
            }
            sorted.insert(sorted.partition_point(|&other| other < value), value);
            let cost = best[start].0 + error + price;
            if sorted.len() >= SHORTEST && cost < best[end + 1].0 {
                best[end + 1] = (cost, start);
            }
        }
    }
    let mut levels = values.to_vec();
    let mut end = values.len();
    while end > 0 {
        let start = best[end].1;
        levels[start..end].fill(median(&values[start..end]).unwrap_or_default());
        end = start;
    }
    levels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_few_samples_must_be_disjoint_and_many_may_overlap() {
        assert!(lies_above(&[2.0, 2.1, 2.2], &[1.0, 1.1, 1.9]));
        assert!(!lies_above(&[2.0, 2.1, 2.2], &[1.0, 1.1, 2.05]));
        assert!(!lies_above(&[2.0, 2.1], &[1.0, 1.1]));
        let with_outlier: Vec<f64> = (0..14).map(|step| 1.0 + f64::from(step) / 100.0).chain([5.0]).collect();
        assert!(lies_above(&[2.0; 15], &with_outlier));
        assert!(!lies_above(&with_outlier, &with_outlier));
    }

    #[test]
    fn a_lasting_change_is_a_step_and_a_spike_is_not() {
        let times = [1.0, 1.04, 3.0, 0.97, 1.0, 1.02, 2.0, 2.1, 1.95, 2.0];
        assert_eq!(levels(&times), [1.01, 1.01, 1.01, 1.01, 1.01, 1.01, 2.0, 2.0, 2.0, 2.0]);
        assert_eq!(levels(&[1.0, 1.2, 0.9, 1.1, 1.0]), [1.0; 5]);
        assert_eq!(levels(&[4.0]), [4.0]);
    }
}
