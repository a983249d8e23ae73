//! Waits for a source file to change. It polls rather than subscribes, which also works on network and container
//! mounts.

use crate::sources::files_under;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime};

/// The files whose change may change a verdict.
const EXTENSIONS: &[&str] = &["hs", "lhs", "hs-boot", "spec", "hquals", "ebbi", "h", "inc", "cabal", "yaml", "project"];
const INTERVAL: Duration = Duration::from_millis(100);
/// Each walk of the folders is followed by this many times as long without one, so a huge tree costs no whole core.
const REST_PER_WALK: u32 = 10;

/// Each file's size and time of modification.
type Stamps = BTreeMap<PathBuf, (u64, SystemTime)>;

pub struct Watch {
    files: BTreeSet<PathBuf>,
    folders: BTreeSet<PathBuf>,
    of_files: Stamps,
    of_folders: Stamps,
}

impl Watch {
    pub fn new(files: BTreeSet<PathBuf>, folders: BTreeSet<PathBuf>) -> Self {
        Self { of_files: stamps(files.iter().cloned()), of_folders: walk(&folders), files, folders }
    }

    /// Returns once something differs from when the watch was made.
    pub fn wait(self) {
        let mut next_walk = Instant::now();
        while stamps(self.files.iter().cloned()) == self.of_files {
            let start = Instant::now();
            if start >= next_walk {
                if walk(&self.folders) != self.of_folders {
                    return;
                }
                next_walk = Instant::now() + start.elapsed() * REST_PER_WALK;
            }
            std::thread::sleep(INTERVAL);
        }
    }
}

fn walk(folders: &BTreeSet<PathBuf>) -> Stamps {
    stamps(folders.iter().flat_map(|folder| files_under(folder, EXTENSIONS).unwrap_or_default()))
}

fn stamps(files: impl Iterator<Item = PathBuf>) -> Stamps {
    let stamp = |path: PathBuf| {
        let file = path.metadata().ok().filter(|file| file.is_file())?;
        Some((path, (file.len(), file.modified().ok()?)))
    };
    files.filter_map(stamp).collect()
}
