//! The refinement logic, Horn constraints over it, and their solver. Knows nothing of Haskell.

mod build;
mod horn;
mod outcome;
mod print;
mod solver;
mod sort;
mod term;

pub use horn::{Function, Node, NodeId, NodeKind, Qualifier, System, Unknown, Variable};
pub use outcome::{Answer, Cause, Failure, Limits, Statistics, Stop, Value};
pub use solver::{Solver, satisfy};
pub use sort::{Representation, Sort};
pub use term::{Binary, FunctionId, Term, TermKind, Unary, UnknownId, Var};
