//! Checks generated modules, and runs those that the checker calls safe.

use crate::generator;
use crate::loading::{check, load};
use ebb_eval::Violation;
use ebb_verifier::{Options, Status, Verdict};
use std::ops::Range;

const CALLS_PER_FUNCTION: i32 = 12;

#[derive(Default)]
pub struct Batch {
    pub safe: u64,
    pub unsafe_: u64,
    /// The calls of safe modules that gave a value, and those that the evaluator could not run.
    pub values: usize,
    pub unsupported: usize,
    /// The seeds with another verdict, each with the first message.
    pub undecided: Vec<(u64, String)>,
    pub wrongly_safe: Vec<(u64, Violation)>,
}

pub fn run(seeds: Range<u64>, mut options: Options) -> Batch {
    options.no_counterexamples = true;
    let mut batch = Batch::default();
    for seed in seeds {
        let source = generator::module(seed);
        let report = check(&source, &options);
        match report.verdict {
            Verdict::Safe => {
                let proved = report.recursive.iter().filter(|binder| binder.status == Status::Proved);
                let proved: Vec<&str> = proved.map(|binder| binder.name.as_str()).collect();
                let trial = ebb_eval::test_theorems(&load(&source), &proved, CALLS_PER_FUNCTION, seed);
                batch.safe += 1;
                batch.values += trial.values;
                batch.unsupported += trial.unsupported;
                batch.wrongly_safe.extend(trial.violation.map(|violation| (seed, violation)));
            }
            Verdict::Unsafe => batch.unsafe_ += 1,
            _ => batch.undecided.push((seed, report.diagnostics[0].message.clone())),
        }
    }
    batch
}
