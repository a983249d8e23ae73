//! Whole commands, process start included: `cargo bench -p ebb`.

use criterion::{Criterion, criterion_group, criterion_main};
use std::process::{Command, Stdio};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus");

fn ebb(arguments: &[&str]) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ebb"));
    let status = command.args(arguments).current_dir(CORPUS).stdout(Stdio::null()).status().expect("ebb runs");
    assert!(status.success(), "ebb {} failed", arguments.join(" "));
}

fn check(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("check");
    group.sample_size(20);
    for (name, path) in [
        ("small file", "examples/accepted/Division.hs"),
        ("lists", "library/Ebb/List.hs"),
        ("balanced trees", "library/Ebb/Avl.hs"),
        ("whole library", "library"),
    ] {
        group.bench_function(name, |bencher| bencher.iter(|| ebb(&["check", "--no-cache", "--jobs=1", path])));
    }
    group.finish();
}

fn report(criterion: &mut Criterion) {
    let directory = tempfile::tempdir().expect("a scratch directory");
    let run = directory.path().to_str().expect("a UTF-8 path");
    ebb(&["bench", "--out", run]);
    criterion.bench_function("report", |bencher| bencher.iter(|| ebb(&["report", run])));
}

criterion_group!(benches, check, report);
criterion_main!(benches);
