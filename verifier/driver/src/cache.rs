//! Keeps the solver's results of each module between runs.
//!
//! The results are filed by the content of the constraints and carry a checksum, so an entry that is stale or
//! damaged only costs time. That is also why a failure to read or write one is not reported.

use crate::Options;
use std::path::{Path, PathBuf};
use std::{fs, process, thread};
use xxhash_rust::xxh3::xxh3_128;

pub struct Entry {
    path: PathBuf,
}

impl Entry {
    pub fn of(directory: &Path, module: &Path, options: &Options) -> Self {
        let build =
            std::env::current_exe().and_then(fs::metadata).map(|binary| (binary.len(), binary.modified().ok())).ok();
        let module = fs::canonicalize(module).unwrap_or_else(|_| module.to_owned());
        let key = format!("{} {build:?} {module:?} {:?}", env!("CARGO_PKG_VERSION"), options.dialect);
        Self { path: directory.join(format!("{:032x}", xxh3_128(key.as_bytes()))) }
    }

    pub fn read(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap_or_default()
    }

    pub fn write(&self, results: &[u8]) {
        let draft = self.path.with_extension(format!("{}-{:?}", process::id(), thread::current().id()));
        let written = self.path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&draft, results));
        if written.and_then(|()| fs::rename(&draft, &self.path)).is_err() {
            drop(fs::remove_file(&draft));
        }
    }
}
