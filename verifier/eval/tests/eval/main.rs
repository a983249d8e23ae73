//! The evaluator against GHC's answers and the paper's claims, and the checker against the evaluator.

mod batch;
mod contracts;
mod counterexamples;
mod generator;
mod loading;
mod semantics;
mod theorems;
mod types;
mod values;
