//! The paper's theorems, on generated modules. `examples/theorems.rs` runs larger batches, and prints a seed's module.

use crate::batch;
use crate::loading::{check, load};
use ebb_eval::Theorem;
use ebb_verifier::{Options, Verdict};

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

/// The least forms of modules that the checker must not call safe, each with the theorem that it breaks.
#[test]
fn modules_that_broke_a_theorem_are_refused() {
    let forced_partial_application = "{-@ f :: Nat -> Bool -> Int @-}
f :: Int -> Bool -> Int
f n | n <= 0 = \\_ -> 0
    | otherwise = case f n of g -> g `seq` f (n - 1)";
    let serious_argument_of_a_callback = "{-@ lazy feed @-}
feed :: (a -> b) -> b
feed k = k stuck where stuck = stuck
f :: Int
f = feed (\\x -> const (1 `div` 0) (x :: Int))";
    for (body, theorem) in
        [(forced_partial_application, Theorem::Termination), (serious_argument_of_a_callback, Theorem::Safety)]
    {
        let source = format!("module M where\n{body}\n");
        let violation = ebb_eval::test_theorems(&load(&source), &[], 12, 0).violation;
        assert_eq!(violation.map(|violation| violation.theorem), Some(theorem), "{body}");
        assert_eq!(check(&source, &Options::default()).verdict, Verdict::Unsafe, "{body}");
    }
}
