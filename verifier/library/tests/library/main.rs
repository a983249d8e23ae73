//! The built-in data parses, resolves, and is true of the libraries that GHC has installed.

mod ghc;
mod interfaces;
mod logic;
mod specs;
mod types;

use ebb_library::Era;
use ebb_syntax::FileId;

const ERAS: [Era; 2] = [Era::Modern, Era::Of2013];
const FILE: FileId = FileId(0);

/// Fails with every fault, not only the first.
#[track_caller]
fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults: std::collections::BTreeSet<_> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), Vec::from_iter(faults).join("\n"));
}
