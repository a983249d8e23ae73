//! Specs as tests: each pair is a function that keeps its spec, and a twin that breaks a theorem.

use crate::loading::load;
use ebb_eval::{Theorem, test_theorems};

#[track_caller]
fn check(head: &str, kept: &str, broken: &str, theorem: Theorem) {
    let trial = |body| test_theorems(&load(&format!("module M (f) where\n{head}\n{body}\n")), &[], 60, 0);
    let honest = trial(kept);
    assert!(honest.values > 1 && honest.violation.is_none(), "{honest:?}");
    assert_eq!(trial(broken).violation.map(|violation| violation.theorem), Some(theorem));
}

#[test]
fn arguments_meet_dependent_preconditions() {
    let head =
        "{-@ type Below N = {v:Nat | v < N} @-}\n{-@ f :: xs:[a] -> Below {len xs} -> a @-}\nf :: [a] -> Int -> a";
    check(head, "f xs i = xs !! i", "f xs i = xs !! (i + 1)", Theorem::Safety);
}

#[test]
fn abstract_refinements_and_sets_are_tested() {
    let head = "{-@ f :: xs:[Int]<{\\x v -> x < v}> -> {r:[Int]<{\\x v -> x > v}> | listElts r = listElts xs} @-}
f :: [Int] -> [Int]";
    check(head, "f = reverse", "f = id", Theorem::Preservation);
    check(head, "f = reverse", "f = take 1", Theorem::Preservation);
}

#[test]
fn data_invariants_and_measures_are_tested() {
    let head = "{-@ data T = L | N { k :: Int, rest :: {v:T | top v < k} } @-}
data T = L | N Int T
{-@ measure top @-}
top :: T -> Int
top L = 0
top (N k _) = k
f :: T -> T";
    check(head, "f t = N (top t + 1) t", "f t = N (top t) t", Theorem::Preservation);
}

#[test]
fn only_a_mark_excuses_a_loop() {
    let body = "f n = if n > 1 then f n else 0";
    check("f :: Int -> Int", &format!("{{-@ lazy f @-}}\n{body}"), body, Theorem::Termination);
}

#[test]
fn an_unused_argument_must_be_trivial_but_not_an_unused_binding() {
    check(
        "f :: Int -> Int",
        "f n = let x = 1 `div` n in n",
        "f n = const n (1 `div` n)",
        Theorem::OptimisticEquivalence,
    );
}
