//! The verifier from source text to report.

mod acceptance;
mod cache;
mod scenario;
mod termination;
