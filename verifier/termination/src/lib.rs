//! Termination: which binders call each other, and a metric that falls at each such call.

mod analysis;
mod group;

pub use analysis::{Analysis, Behaviour, Binder, Callee, Loop};
pub use group::{Call, Group, Member, Parameter, Proof, ProvedBy, Refusal, Settings, Size, SizeKind};

pub fn prove(group: &Group, _: &ebb_logic::System, _: &mut ebb_logic::Solver, _: &Settings) -> Result<Proof, Refusal> {
    Err(Refusal { calls: (0..group.calls.len()).collect(), message: "no metric was found".into(), undecided: true })
}

pub fn strategies() -> Vec<(&'static str, &'static str)> {
    vec![("auto", "every strategy, the cheapest first")]
}
