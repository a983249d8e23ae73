//! The refinement logic, Horn constraints over it, and their solver. Knows nothing of Haskell.

mod build;
mod cache;
mod digest;
mod formula;
mod horn;
mod infer;
mod outcome;
mod outline;
mod print;
mod scout;
mod smt;
mod solver;
mod sort;
mod term;

pub use horn::{Function, Node, NodeId, NodeKind, Qualifier, System, Unknown, Variable};
pub use outcome::{Answer, Cause, Failure, Limits, Statistics, Stop, Value};
pub use smt::z3_version;
pub use solver::{Solver, satisfy};
pub use sort::{Representation, Sort};
pub use term::{Binary, FunctionId, Term, TermKind, Unary, UnknownId, Var};
