//! The paper's theorems, on generated modules. `examples/theorems.rs` runs larger batches, and prints a seed's module.

use crate::batch;
use ebb_eval::Theorem;
use ebb_verifier::Options;

const MODULES: u64 = 80;

#[test]
fn what_is_called_safe_keeps_the_theorems() {
    let batch = batch::run(0..MODULES, Options::default());
    assert!(batch.wrongly_safe.is_empty(), "{:?}", batch.wrongly_safe);
    assert!(batch.undecided.is_empty(), "{:?}", batch.undecided);
    assert!(batch.safe >= MODULES / 4 && batch.unsafe_ >= MODULES / 4, "{} safe, {} unsafe", batch.safe, batch.unsafe_);
    assert!(batch.values as u64 > batch.safe && batch.unsupported == 0);
}

#[test]
fn trusting_lazy_terms_is_found_to_be_unsound() {
    let mut trusting = Options::default();
    trusting.trust_lazy = Some(true);
    let crashes = |seed: &u64| {
        let batch = batch::run(*seed..seed + 1, trusting.clone());
        let is_division = |detail: &str| detail == "divide by zero";
        batch.wrongly_safe.iter().any(|(_, found)| found.theorem == Theorem::Safety && is_division(&found.detail))
    };
    let seed = (0..10 * MODULES).find(crashes).expect("a module that is called safe and divides by zero");
    assert_eq!(batch::run(seed..seed + 1, Options::default()).unsafe_, 1);
}
