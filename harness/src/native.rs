//! Runs ebb's verifier in this process, so that a stuck solver costs one module.

use ebb_verifier::{Kind, Options, Report, Verdict};
use std::path::Path;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

/// How long after its own deadline the verifier is abandoned.
const GRACE: Duration = Duration::from_secs(1);

pub fn check(path: &Path, options: Options) -> Report {
    let Some(timeout) = options.timeout else { return ebb_verifier::check(path, &options) };
    let (sender, receiver) = mpsc::channel();
    let owned = path.to_owned();
    thread::spawn(move || drop(sender.send(ebb_verifier::check(&owned, &options))));
    receiver.recv_timeout(timeout + GRACE).unwrap_or_else(|_| {
        let mut report = Report::failure(path, Kind::Timeout, "the check ran past --timeout".to_owned());
        report.seconds = (timeout + GRACE).as_secs_f64();
        report
    })
}

pub fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Safe => 0,
        Verdict::Unsafe => 1,
        Verdict::Error => 2,
        Verdict::Unknown => 3,
    }
}
