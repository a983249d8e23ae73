//! What the strategies share: candidate terms, and the search for tuples of them.

pub mod atoms;
mod descent;
mod facts;
mod graph;
pub mod phases;
mod sum;
mod weights;

pub use descent::{Descent, Falls, find_column};
pub use facts::Facts;
pub use graph::{Edge, Graph};
