//! The evaluator against GHC's answers and the paper's claims, and the checker against the evaluator.

mod contracts;
mod loading;
mod semantics;
mod values;
