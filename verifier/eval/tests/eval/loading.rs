//! Programs and reports from text.

use ebb_haskell::{LoadOptions, Program, Sources};
use ebb_verifier::{Options, Report};
use std::path::Path;

struct OneFile<'a>(&'a str);

impl Sources for OneFile<'_> {
    fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
        Ok(self.0.into())
    }

    fn exists(&self, _: &Path) -> bool {
        false
    }
}

pub fn load(source: &str) -> Program {
    let loaded =
        ebb_haskell::load(Path::new("M.hs"), &OneFile(source), &ebb_eval::with_prelude(LoadOptions::default()));
    loaded.unwrap_or_else(|failure| panic!("{:?} in\n{source}", failure.errors))
}

pub fn check(source: &str, options: &Options) -> Report {
    let file = tempfile::Builder::new().suffix(".hs").tempfile().expect("a temporary file");
    std::fs::write(&file, source).expect("a writable file");
    ebb_verifier::check(file.path(), options)
}
