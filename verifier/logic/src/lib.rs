//! The refinement logic, Horn constraints over it, and their solver. Knows nothing of Haskell.

mod horn;
mod sort;
mod term;

pub use horn::{Function, Node, NodeId, NodeKind, Qualifier, System, Unknown, Variable};
pub use sort::{Representation, Sort};
pub use term::{Binary, FunctionId, Term, TermKind, Unary, UnknownId, Var};
