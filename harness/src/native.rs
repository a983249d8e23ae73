//! Runs ebb's verifier in this process, so that a panic or a stuck solver costs one module.

use ebb_verifier::{Kind, Options, Report, Verdict};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// Reserved, not touched: deep programs need it, and others never pay for it.
const STACK_BYTES: usize = 256 << 20;
/// How long after its own deadline the verifier is abandoned.
const GRACE: Duration = Duration::from_secs(1);

pub fn check(path: &Path, options: Options) -> Report {
    let start = Instant::now();
    let patience = options.timeout.map_or(Duration::MAX, |timeout| timeout + GRACE);
    let (sender, receiver) = mpsc::channel();
    let owned = path.to_owned();
    let spawned = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(ebb_verifier::check(&owned, &options))));
    let (kind, message) = match (spawned, receiver.recv_timeout(patience)) {
        (_, Ok(report)) => return report,
        (Err(error), _) => (Kind::Memory, format!("cannot start a thread: {error}")),
        (_, Err(RecvTimeoutError::Timeout)) => (Kind::Timeout, "the check ran past --timeout".to_owned()),
        (_, Err(RecvTimeoutError::Disconnected)) => (Kind::Internal, "the verifier crashed".to_owned()),
    };
    let mut report = Report::failure(path, kind, message);
    report.seconds = start.elapsed().as_secs_f64();
    report
}

pub fn exit_code(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Safe => 0,
        Verdict::Unsafe => 1,
        Verdict::Error => 2,
        Verdict::Unknown => 3,
    }
}

/// A verdict, kind, status or other unit variant as the JSON format spells it.
pub fn spelling(variant: &impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}
