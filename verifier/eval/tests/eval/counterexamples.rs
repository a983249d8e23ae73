//! A fault gets a call only if running that call shows it.

use crate::loading::check;
use ebb_verifier::{Options, Severity, Verdict};

/// The line of each error, with its `run:` line.
fn runs(body: &str, options: &Options) -> Vec<(u32, Option<String>)> {
    let report = check(&format!("module M where\n{body}\n"), options);
    assert_eq!(report.verdict, Verdict::Unsafe, "{:?}", report.diagnostics);
    let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    errors
        .map(|error| {
            let run = error.message.lines().find_map(|line| line.strip_prefix("run: "));
            assert_eq!(run.and_then(|run| run.split('`').nth(1)), error.counterexample.as_deref());
            (error.line, run.map(str::to_owned))
        })
        .collect()
}

#[track_caller]
fn expect(body: &str, expected: &[(u32, Option<&str>)]) {
    let found = runs(body, &Options::default());
    assert_eq!(found.iter().map(|(line, run)| (*line, run.as_deref())).collect::<Vec<_>>(), expected);
}

#[test]
fn the_model_gives_a_value_that_is_not_small() {
    let body = "f :: Int -> Int\nf x = 1 `div` (3 * x - 1233)";
    expect(body, &[(3, Some("`f 411` reaches this and crashes: divide by zero"))]);
}

#[test]
fn a_result_may_break_its_type() {
    let body = "{-@ f :: Nat -> Nat @-}\nf :: Int -> Int\nf x = x - 1";
    expect(body, &[(4, Some("`f 0` reaches this and returns `-1`, which breaks its type"))]);
}

#[test]
fn a_loop_shows_the_call_that_comes_back() {
    let body =
        "f :: Bool -> Int\nf b = go 3\n  where\n    go :: Int -> Int\n    go n = if b then 0 else go (max 1 (n - 1))";
    expect(body, &[(6, Some("`f False` never ends: the call `go 1` comes back to itself"))]);
}

#[test]
fn a_weak_spec_gets_none_even_beside_a_bug() {
    let body = "{-@ one :: Int @-}
one :: Int
one = 1
f :: Int -> Int
f x = weak `seq` 2 `div` x
  where
    weak = 1 `div` one";
    expect(body, &[(6, Some("`f 0` reaches this and crashes: divide by zero")), (8, None)]);
}

#[test]
fn a_long_run_is_not_a_loop() {
    let body = "{-@ same :: Int -> Int @-}
same :: Int -> Int
same n = n
f :: Int -> Int
f n = if n <= -40 then 0 else f (same n - 1) + f (same n - 1)";
    expect(body, &[(6, None)]);
}

#[test]
fn the_search_can_be_turned_off() {
    let mut options = Options::default();
    options.no_counterexamples = true;
    assert_eq!(runs("f :: Int -> Int\nf x = 1 `div` x", &options), [(3, None)]);
}

#[test]
fn types_without_small_values_end_the_search() {
    let body = "data A = A B B
data B = B A | Wide [A] (Int -> B) B B B B B B
f :: A -> Int
f _ = 1 `div` 0";
    expect(body, &[(5, None)]);
}
