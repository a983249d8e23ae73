//! Tests of the `ebb` binary, as a user runs it.

mod bench;
mod check;
mod compare;
mod diff;
mod durability;
mod history;
mod manifests;
mod sandbox;
mod tutorial;
mod verifiers;
