//! The paper's theorems as tests of a module that the checker calls safe.

use crate::Semantics;
use crate::contract::{Contracts, Specs};
use crate::machine::{Linker, Machine, Observer, Stop};
use crate::samples::{Call, Sampler};
use ebb_haskell::Program;

const RUN_STEPS: u64 = 3_000;
/// A run that has met no serious term, and repeats no call, gets this long to end.
const PATIENT_STEPS: u64 = 3_000_000;

/// The result of running each function of a module.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// The calls that gave a value.
    pub values: usize,
    /// The calls that the evaluator could not run.
    pub unsupported: usize,
    pub violation: Option<Violation>,
}

#[derive(Clone, Debug)]
pub struct Violation {
    pub theorem: Theorem,
    pub call: String,
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theorem {
    /// A call that meets the preconditions does not crash.
    Safety,
    /// Its value meets the postcondition.
    Preservation,
    /// It ends, unless it enters something serious.
    Termination,
    /// Evaluating each trivial argument early neither fails nor changes the value.
    OptimisticEquivalence,
}

/// Calls each function `calls` times. `proved` names the functions marked `lazy` that were proved to end anyway.
pub fn test_theorems(program: &Program, proved: &[&str], calls: i32, seed: u64) -> Trial {
    let (mut linker, specs) = (Linker::new(program), Specs::of(program));
    linker.serious.retain(|global| !proved.contains(&program.global(*global).origin.name.as_str()));
    let contracts = Contracts { linker: &linker, specs: &specs };
    let mut sampler = Sampler::new(contracts, seed);
    let mut trial = Trial::default();
    let mut tried = rustc_hash::FxHashSet::default();
    for (entry, round) in sampler.entries.clone().into_iter().flat_map(|entry| (0..calls).map(move |n| (entry, n))) {
        if let Some(call) = sampler.call(entry, 1 + round % 4, &[])
            && tried.insert(call.show(program))
            && let Err((theorem, detail)) = test(contracts, &call, &mut trial)
        {
            trial.violation = Some(Violation { theorem, call: call.show(program), detail });
            break;
        }
    }
    trial
}

fn test<'a>(contracts: Contracts<'a>, call: &Call<'a>, trial: &mut Trial) -> Result<(), (Theorem, String)> {
    let program = contracts.linker.program;
    let mut machine = Machine::new(contracts.linker, Semantics::Lazy, RUN_STEPS);
    machine.observer = Observer::watching(std::iter::empty());
    let mut outcome = call.run(&mut machine);
    if matches!(outcome, Err(Stop::OutOfFuel)) && !machine.met_serious {
        if let Some(cycle) = machine.find_cycle() {
            return Err((Theorem::Termination, format!("`{}` comes back to itself", cycle.call)));
        }
        machine = Machine::new(contracts.linker, Semantics::Lazy, PATIENT_STEPS);
        outcome = call.run(&mut machine);
    }
    let value = match outcome {
        _ if machine.overflowed => return Ok(()),
        Ok(value) => value,
        Err(Stop::Crash(message, _)) => return Err((Theorem::Safety, message)),
        Err(Stop::Unsupported(_)) => {
            trial.unsupported += 1;
            return Ok(());
        }
        Err(_) if machine.met_serious => return Ok(()),
        Err(_) => return Err((Theorem::Termination, format!("it does not end within {PATIENT_STEPS} steps"))),
    };
    trial.values += 1;
    if contracts.holds(&value, &call.postcondition) == Some(false) {
        return Err((Theorem::Preservation, format!("it returns {}", value.show(program))));
    }
    let mut optimist = Machine::new(contracts.linker, Semantics::Optimistic, PATIENT_STEPS);
    let detail = match (call.run(&mut optimist), optimist.crashed_trial) {
        _ if optimist.overflowed => return Ok(()),
        (_, Some(message)) => format!("an argument that is not serious crashes: {message}"),
        (Ok(other), _) if other.show(program) != value.show(program) => {
            format!("it returns {} when lazy and {} when optimistic", value.show(program), other.show(program))
        }
        (Err(Stop::Crash(message, _)), _) => format!("it crashes only when optimistic: {message}"),
        (Err(Stop::Circular), _) => "it loops only when optimistic".to_owned(),
        _ => return Ok(()),
    };
    Err((Theorem::OptimisticEquivalence, detail))
}
