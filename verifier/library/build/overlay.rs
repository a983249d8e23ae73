//! Overlays: interface files, kept by hand, that may also take from the generated ones and remove from them.

use crate::format::{self, Modules};
use crate::{Outcome, files};
use std::fs;

pub fn apply(mut modules: Modules, era: &str) -> Outcome<Modules> {
    for path in [files("data/overlays/common")?, files(format!("data/overlays/{era}"))?].concat() {
        format::read_into(&mut modules, &fs::read_to_string(&path)?, |_, keyword, _| {
            Err(format!("unknown `{keyword}`"))
        })
        .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(modules)
}
