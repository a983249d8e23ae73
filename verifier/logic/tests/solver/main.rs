//! The solver through its public interface.

mod builder;
mod formulas;
mod inference;
mod properties;
mod random;
mod reference;
mod robustness;
mod theories;
