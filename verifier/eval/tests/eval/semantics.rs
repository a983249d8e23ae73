//! Where the three force predicates differ.

use crate::loading::load;
use ebb_eval::{EvalOptions, Evaluation, Outcome, Semantics, evaluate};
use ebb_haskell::Program;
use ebb_syntax::{Name, Symbol};
use std::sync::LazyLock;

static PROGRAM: LazyLock<Program> = LazyLock::new(|| {
    load(
        "module M where
foo :: Int -> Int
foo n = if n > 0 then n - 1 else foo n
bar :: Int -> Int -> Int
bar z _ = 2014 `div` z
opening = let (a, b) = (0, foo 0) in bar a b
unusedLoop = bar 2 (foo 0)
unusedCrash = bar 2 (bar 0 0)
guarded = False && bar 0 0 > 0
traced = bar (foo 3) (foo 1)
circular = let x = x + 1 :: Int in x
deep = let count n = 1 + count (n + 1) in count 0 :: Int
huge = iterate (\\n -> n * n) 2 !! 60
endless = repeat 'a'
greeting = putStrLn \"hello\"
",
    )
});

fn run(name: &str, semantics: Semantics) -> Evaluation {
    let mut options = EvalOptions::default();
    (options.semantics, options.fuel, options.trace) = (semantics, 50_000, name == "traced");
    evaluate(&PROGRAM, PROGRAM.lookup_value(PROGRAM.root(), Name::unqualified(Symbol::new(name))).unwrap(), &options)
}

fn outcomes(name: &str) -> [Outcome; 3] {
    [Semantics::Lazy, Semantics::Eager, Semantics::Optimistic].map(|semantics| run(name, semantics).outcome)
}

#[test]
fn the_opening_example_crashes_when_lazy_and_diverges_when_eager() {
    let crash = Outcome::Crash("divide by zero, at M.hs:5:11".to_owned());
    assert_eq!(outcomes("opening"), [crash.clone(), Outcome::OutOfFuel, crash]);
}

#[test]
fn only_eager_evaluation_minds_an_unused_argument() {
    let value = Outcome::Value("1007".to_owned());
    assert_eq!(outcomes("unusedLoop"), [value.clone(), Outcome::OutOfFuel, value.clone()]);
    let crash = Outcome::Crash("divide by zero, at M.hs:5:11".to_owned());
    assert_eq!(outcomes("unusedCrash"), [value.clone(), crash, value]);
}

#[test]
fn a_conjunction_is_an_if_under_every_semantics() {
    assert_eq!(outcomes("guarded").to_vec(), vec![Outcome::Value("False".to_owned()); 3]);
}

#[test]
fn the_trace_shows_when_arguments_are_evaluated() {
    let calls = |semantics| {
        let trace = run("traced", semantics).trace;
        trace.iter().filter_map(|line| line.strip_prefix("call  ")).collect::<Vec<_>>().join("; ")
    };
    assert_eq!(calls(Semantics::Lazy), "bar _ _; foo _");
    assert_eq!(calls(Semantics::Eager), "foo 3; foo 1; bar 2 0");
    assert_eq!(calls(Semantics::Optimistic), calls(Semantics::Eager));
}

#[test]
fn fuel_ends_every_kind_of_divergence() {
    for name in ["circular", "deep", "huge", "endless"] {
        assert_eq!(outcomes(name).to_vec(), vec![Outcome::OutOfFuel; 3], "{name}");
    }
}

#[test]
fn input_and_output_are_refused_by_name() {
    assert!(
        matches!(run("greeting", Semantics::Lazy).outcome, Outcome::Unsupported(what) if what.contains("putStrLn"))
    );
}
