//! The solver through its public interface.

mod builder;
mod inference;
mod properties;
mod random;
mod reference;
mod robustness;
mod theories;
