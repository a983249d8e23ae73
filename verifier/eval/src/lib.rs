//! Runs the typed core: to evaluate an expression, to find counterexamples, and to test the checker.
//! See `docs/semantics.md`.
//!
//! Every function here takes a program that was loaded with [`with_prelude`].

mod contract;
mod machine;
mod samples;
mod search;
mod theorems;
mod tree;

pub use search::{Counterexample, Failure, counterexamples};
pub use theorems::{Theorem, Trial, Violation, test_theorems};

use ebb_haskell::program::GlobalId;
use ebb_haskell::{LoadOptions, Program};
use machine::{Linker, Machine, Stop};

/// The paper's force predicate: which arguments are evaluated before a call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    /// None: call-by-name. A value is computed once, which changes only the number of steps.
    #[default]
    Lazy,
    /// All, and every binding too: call-by-value.
    Eager,
    /// The trivial ones: those that give a value within a budget, and enter nothing marked `lazy`.
    Optimistic,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EvalOptions {
    pub semantics: Semantics,
    /// The most steps to take.
    pub fuel: u64,
    pub trace: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    pub outcome: Outcome,
    pub steps: u64,
    /// The first calls and forced thunks, if asked for.
    pub trace: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The whole value, as a derived `show` would give it.
    Value(String),
    /// The cause and the place.
    Crash(String),
    /// The fuel ran out, or a value needed itself.
    OutOfFuel,
    /// What the evaluator cannot run, such as `IO`.
    Unsupported(String),
}

impl Default for EvalOptions {
    fn default() -> Self {
        EvalOptions { semantics: Semantics::Lazy, fuel: 1_000_000, trace: false }
    }
}

/// Adds the module that holds the evaluator's library functions.
pub fn with_prelude(options: LoadOptions) -> LoadOptions {
    LoadOptions { companion: Some(("<prelude>".into(), include_str!("Prelude.hs").to_owned())), ..options }
}

/// Evaluates a top-level value completely.
pub fn evaluate(program: &Program, global: GlobalId, options: &EvalOptions) -> Evaluation {
    let linker = Linker::new(program);
    let mut machine = Machine::new(&linker, options.semantics, options.fuel);
    machine.observer.trace = options.trace.then(Vec::new);
    let ty = &program.global(global).scheme.body;
    let outcome = match machine.global(global, &[], ty, None).and_then(|value| machine.normalise_value(value, ty)) {
        Ok(value) => Outcome::Value(value.show(program)),
        Err(Stop::Crash(message, None)) => Outcome::Crash(message),
        Err(Stop::Crash(message, Some(site))) => {
            let (file, start) = (&program.files()[site.span.file.0 as usize], site.span.start);
            Outcome::Crash(format!("{message}, at {}:{}:{}", file.path.display(), start.line, start.column))
        }
        Err(Stop::Circular | Stop::OutOfFuel | Stop::Serious) => Outcome::OutOfFuel,
        Err(Stop::Unsupported(what)) => Outcome::Unsupported(what),
    };
    Evaluation { outcome, steps: options.fuel - machine.fuel, trace: machine.observer.trace.unwrap_or_default() }
}
