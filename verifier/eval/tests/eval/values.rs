//! `fixtures/values.txt` has pairs of lines: an expression, and what GHC 9.0.2 shows for it, or `crash`.

use crate::loading::load;
use ebb_eval::{EvalOptions, Outcome, Semantics, evaluate};
use ebb_syntax::{Name, Symbol};

#[test]
fn lazy_and_optimistic_evaluation_agree_with_ghc() {
    let lines: Vec<&str> = include_str!("fixtures/values.txt").lines().map(str::trim).collect();
    let bindings = lines.chunks(2).enumerate().map(|(place, pair)| format!("value{place} = {}\n", pair[0]));
    let program = load(&(include_str!("fixtures/Scope.hs").to_owned() + &bindings.collect::<String>()));
    for (place, pair) in lines.chunks(2).enumerate() {
        let name = Name::unqualified(Symbol::new(&format!("value{place}")));
        for semantics in [Semantics::Lazy, Semantics::Optimistic] {
            let mut options = EvalOptions::default();
            (options.semantics, options.fuel) = (semantics, 5_000_000);
            let shown = match evaluate(&program, program.lookup_value(program.root(), name).unwrap(), &options).outcome
            {
                Outcome::Value(value) => value,
                Outcome::Crash(_) => "crash".to_owned(),
                other => format!("{other:?}"),
            };
            assert_eq!(shown, pair[1], "{} under {semantics:?}", pair[0]);
        }
    }
}
