//! A quick batch of what `examples/fuzz.rs` runs at length.

use crate::mutation::{Target, check, mutate};
use fastrand::Rng;

const ROUNDS: u64 = 1500;

fn fuzz(target: Target) {
    let samples = [target.sample().to_vec()];
    let accepts = |seed: &u64| {
        let rng = &mut Rng::with_seed(*seed);
        check(target, &mutate(&samples, rng), rng)
    };
    let accepted = (0..ROUNDS).filter(accepts).count() as u64;
    assert!((ROUNDS / 20..ROUNDS * 19 / 20).contains(&accepted), "{accepted} accepted: the mutants are all alike");
}

#[test]
fn haskell() {
    fuzz(Target::Haskell);
}

#[test]
fn cpp() {
    fuzz(Target::Cpp);
}

#[test]
fn annotations() {
    fuzz(Target::Annotations);
}
