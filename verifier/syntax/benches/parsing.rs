//! Parsing speed at two sizes: equal throughput shows that time is linear.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use ebb_syntax::{FileId, Settings, Source, parse_module, parse_spec};
use std::path::Path;

const SIZES: [usize; 2] = [64 << 10, 1 << 20];

/// The sample, with all from `body` on repeated to about this size.
fn grown(sample: &str, body: &str, size: usize) -> String {
    let (head, body) = sample.split_at(sample.find(body).expect("the sample has this body"));
    head.to_owned() + &body.repeat(size / body.len())
}

fn module(text: &str) {
    let source = Source { file: FileId(0), path: Path::new("Sample.hs"), text };
    parse_module(source, &Settings::default(), &mut |_, _| None).expect("the sample parses");
}

fn spec(text: &str) {
    parse_spec(text, FileId(0)).expect("the sample parses");
}

fn parsing(criterion: &mut Criterion) {
    let mut measure = |name, sample, body, parse: fn(&str)| {
        let mut group = criterion.benchmark_group(name);
        for size in SIZES {
            let text = grown(sample, body, size);
            group.throughput(Throughput::Bytes(text.len() as u64)).sample_size(20);
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| bencher.iter(|| parse(&text)));
        }
    };
    measure("haskell", include_str!("../tests/samples/Tour.hs"), "infixr", module);
    measure("one-line", "x = \"é\" ++ f (y, 1)", " ++", module);
    measure("cpp", include_str!("../tests/samples/Macros.hs"), "#define TWICE", module);
    measure("annotations", include_str!("../tests/samples/Tour.spec"), "import", spec);
}

criterion_group!(benches, parsing);
criterion_main!(benches);
