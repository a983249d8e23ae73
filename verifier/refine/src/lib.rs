//! Checks a module's refinement types and its termination. `docs/architecture.md` describes the method.

mod binders;
mod explain;
mod generate;
mod inferred;
mod leaning;
mod literal;
mod models;
mod outcome;
mod primitive;
mod round;
mod rtype;
mod settings;
mod show;
mod specs;
mod theory;
mod uses;
mod verify;
mod walk;

pub use inferred::Inferred;
pub use models::Model;
pub use outcome::{Fault, Finding, Outcome, RecursiveBinder, Status, Times, Trust};
pub use settings::Settings;
pub use verify::verify;
