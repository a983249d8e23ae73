//! `ebb check --format json` without the harness, which is quicker to build for work on the verifier.

use ebb_verifier::{Dialect, Options};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

fn main() -> ExitCode {
    let (mut options, mut files) = (Options::default(), Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().unwrap_or_default();
        match argument.as_str() {
            "check" | "--no-cache" => {}
            "--format" => drop(value()),
            "-i" => options.include.push(value().into()),
            "-D" => options.defines.extend(value().split_once('=').map(|(name, text)| (name.into(), text.into()))),
            "--dialect" => options.dialect = if value() == "2013" { Dialect::Of2013 } else { Dialect::Modern },
            "--strategy" => options.strategy = Some(value()),
            "--timeout" => options.timeout = value().parse().ok().map(Duration::from_secs_f64),
            "--jobs" => options.jobs = value().parse().unwrap_or(1),
            "--cache" => options.cache = Some(value().into()),
            "--dump" => options.dump.push(value()),
            "--ignore-hints" => options.ignore_hints = true,
            "--no-termination" => options.no_termination = true,
            "--totality" | "--no-totality" => options.totality = Some(argument == "--totality"),
            "--trust-lazy" | "--no-trust-lazy" => options.trust_lazy = Some(argument == "--trust-lazy"),
            "--trust-reals" => options.trust_reals = true,
            _ => files.push(PathBuf::from(argument)),
        }
    }
    let verdicts = files.iter().map(|file| {
        let report = ebb_verifier::check(file, &options);
        report.dumps.iter().for_each(|dump| eprintln!("{dump}"));
        println!("{}", serde_json::to_string(&report).unwrap_or_default());
        report.verdict as u8
    });
    verdicts.max().unwrap_or(2).into()
}
