//! Whole modules of ebb's own corpus, uncached on one thread, and each stage of their checks.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use ebb_verifier::{Options, Report, Verdict};
use std::path::Path;
use std::time::Duration;

const MODULES: [&str; 4] = ["List", "RedBlack", "Bytes", "Interpreter"];

fn check(module: &str) -> Report {
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../corpus/library");
    let mut options = Options::default();
    options.include.push(library.clone());
    let report = ebb_verifier::check(&library.join(format!("Ebb/{module}.hs")), &options);
    assert_eq!(report.verdict, Verdict::Safe, "the time of a failed check means nothing");
    report
}

fn stages(criterion: &mut Criterion) {
    for module in MODULES {
        let mut group = criterion.benchmark_group(module);
        group.sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
        group.bench_function("whole", |bencher| bencher.iter(|| check(module)));
        for stage in check(module).stats.stages.keys() {
            group.bench_function(BenchmarkId::new("stage", stage), |bencher| {
                bencher.iter_custom(|runs| {
                    Duration::from_secs_f64((0..runs).map(|_| check(module).stats.stages[stage]).sum())
                });
            });
        }
        group.finish();
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
