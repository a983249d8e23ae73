//! Tests the checker on many generated modules: `theorems FIRST_SEED COUNT`. `theorems SEED` prints one module.

#[path = "../tests/eval/batch.rs"]
mod batch;
#[path = "../tests/eval/generator/mod.rs"]
mod generator;
#[path = "../tests/eval/loading.rs"]
mod loading;

use std::process::ExitCode;

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|argument| argument.parse()).collect();
    match numbers.as_deref() {
        Ok(&[seed]) => {
            print!("{}", generator::module(seed));
            ExitCode::SUCCESS
        }
        Ok(&[first, count]) => {
            let batch = batch::run(first..first.saturating_add(count), ebb_verifier::Options::default());
            for (seed, message) in &batch.undecided {
                println!("seed {seed}: no verdict: {message}");
            }
            for (seed, violation) in &batch.wrongly_safe {
                println!(
                    "seed {seed}: wrongly SAFE: {:?}: `{}`: {}",
                    violation.theorem, violation.call, violation.detail
                );
            }
            let batch::Batch { safe, unsafe_, values, unsupported, .. } = batch;
            println!("{safe} SAFE, {unsafe_} UNSAFE; {values} calls gave a value, {unsupported} could not be run");
            ExitCode::from(u8::from(!batch.wrongly_safe.is_empty()))
        }
        _ => {
            eprintln!("usage: theorems FIRST_SEED COUNT | theorems SEED");
            ExitCode::from(2)
        }
    }
}
