//! Fuzzes one parser, and stops at the first panic or hang with the input that caused it.
//!
//! Usage: `fuzz haskell|cpp|annotations SECONDS FIRST_SEED [MORE_SAMPLES…]`

#[path = "../tests/syntax/mutation.rs"]
mod mutation;

use fastrand::Rng;
use mutation::{Target, check, mutate};
use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// An input that takes this long is a hang.
const PATIENCE: Duration = Duration::from_secs(30);
const USAGE: &str = "usage: fuzz haskell|cpp|annotations SECONDS FIRST_SEED [MORE_SAMPLES…]";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [target, seconds, first_seed, paths @ ..] = arguments.as_slice() else { return Err(USAGE.into()) };
    let target = match target.as_str() {
        "haskell" => Target::Haskell,
        "cpp" => Target::Cpp,
        "annotations" => Target::Annotations,
        _ => return Err(USAGE.into()),
    };
    let deadline = Instant::now() + Duration::from_secs(seconds.parse()?);
    let first_seed: u64 = first_seed.parse()?;
    let mut samples = paths.iter().map(fs::read).collect::<Result<Vec<_>, _>>()?;
    // The built-in sample is the densest, so it keeps a share of a fifth.
    samples.extend(vec![target.sample().to_vec(); samples.len() / 4 + 1]);

    let seed = Arc::new(AtomicU64::new(first_seed));
    let worker = thread::spawn({
        let (seed, samples) = (Arc::clone(&seed), samples.clone());
        move || {
            let mut accepted = 0_u64;
            while Instant::now() < deadline {
                let rng = &mut Rng::with_seed(seed.load(Ordering::Relaxed));
                accepted += u64::from(check(target, &mutate(&samples, rng), rng));
                seed.fetch_add(1, Ordering::Relaxed);
            }
            accepted
        }
    });
    let (mut current, mut started) = (first_seed, Instant::now());
    while !worker.is_finished() && started.elapsed() < PATIENCE {
        thread::sleep(Duration::from_millis(200));
        if seed.load(Ordering::Relaxed) != current {
            (current, started) = (seed.load(Ordering::Relaxed), Instant::now());
        }
    }
    let last_seed = seed.load(Ordering::Relaxed);
    if let Some(Ok(accepted)) = worker.is_finished().then(|| worker.join()) {
        println!("{target:?}: {} inputs, {accepted} accepted, no panic or hang", last_seed - first_seed);
        return Ok(());
    }
    println!("{}", String::from_utf8_lossy(&mutate(&samples, &mut Rng::with_seed(last_seed))));
    Err(format!("seed {last_seed} panics or hangs").into())
}
