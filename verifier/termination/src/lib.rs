//! Termination: which binders call each other, and a metric that falls at each such call.
//!
//! [`Analysis`] reads the core. [`prove`] asks a strategy for a metric, and has `checker` verify it; so `analysis`
//! and `checker` are trusted, and `strategies` and `search` are not.

mod analysis;
mod blame;
mod checker;
mod components;
mod explain;
mod group;
mod problem;
mod prove;
mod samples;
mod search;
mod strategies;

pub use analysis::{Analysis, Behaviour, Binder, Callee, Consumption, Loop, LoopKind, Marks};
pub use group::{Call, Group, Member, Parameter, Proof, ProvedBy, Refusal, Settings, Size, SizeKind};
pub use prove::prove;
pub use strategies::strategies;
