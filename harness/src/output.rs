//! A directory that ebb writes into: one writer at a time, whole files only, and never over a stranger's file.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Component, Path, PathBuf};

/// The file that lists what ebb wrote in the directory.
const LEDGER: &str = ".ebb-output";

/// Relative paths and contents.
pub type Rendered = Vec<(String, String)>;

#[derive(Serialize, Deserialize)]
struct Ledger {
    version: u32,
    holds: String,
    files: BTreeSet<String>,
}

pub struct Output {
    directory: PathBuf,
    ledger: Ledger,
    _lock: File,
}

impl Output {
    /// `holds` says what is written here: a run, a comparison, a history.
    pub fn open(directory: &Path, holds: &str) -> Result<Self> {
        let shown = directory.display();
        fs::create_dir_all(directory).with_context(|| format!("cannot create the directory {shown}"))?;
        let lock = File::open(directory).with_context(|| format!("cannot open {shown}"))?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another ebb is writing to {shown}; wait for it, or choose another --out");
        }
        let stored = fs::read(directory.join(LEDGER)).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let mut ledger = stored.unwrap_or(Ledger { version: 1, holds: holds.to_owned(), files: BTreeSet::new() });
        ensure!(ledger.holds == holds, "{shown} holds a {}, not a {holds}; choose another --out", ledger.holds);
        ledger.files.retain(|name| stays_inside(directory, name));
        Ok(Self { directory: directory.to_owned(), ledger, _lock: lock })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    pub fn has_ledger(&self) -> bool {
        self.path(LEDGER).exists()
    }

    /// Takes files as ebb's own although the ledger does not list them, as after a copy that left it behind.
    pub fn adopt(&mut self, names: Vec<String>) {
        self.ledger.files.extend(names);
    }

    /// Fails if writing one of the files would destroy something that is not ebb's.
    pub fn check<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
        for name in names {
            let foreign = self.path(name).symlink_metadata().is_ok() && !self.ledger.files.contains(name);
            ensure!(
                !foreign && stays_inside(&self.directory, name),
                "{} is not part of a {} that ebb wrote; move it, or choose another --out",
                self.path(name).display(),
                self.ledger.holds
            );
        }
        Ok(())
    }

    /// Replaces no file until all are on disk, so that a full disk leaves the earlier ones as they were.
    pub fn write(&mut self, files: &Rendered) -> Result<()> {
        self.check(files.iter().map(|(name, _)| name.as_str()))?;
        self.ledger.files.extend(files.iter().map(|(name, _)| name.clone()));
        let ledger = (LEDGER.to_owned(), serde_json::to_string(&self.ledger)? + "\n");
        let all = || [&ledger].into_iter().chain(files);
        let staged = |name: &str| self.path(&format!("{name}.ebb-partial"));
        let written = all().try_for_each(|(name, text)| {
            write_through(&staged(name), text).with_context(|| format!("cannot write {}", self.path(name).display()))
        });
        if written.is_err() {
            all().for_each(|(name, _)| drop(fs::remove_file(staged(name))));
            return written;
        }
        Ok(all().try_for_each(|(name, _)| fs::rename(staged(name), self.path(name)))?)
    }

    /// Writes the files, then removes whatever else ebb had written here.
    pub fn replace_all(&mut self, files: &Rendered) -> Result<()> {
        self.write(files)?;
        let current: BTreeSet<String> = files.iter().map(|(name, _)| name.clone()).collect();
        for stale in self.ledger.files.difference(&current) {
            let _ = fs::remove_file(self.path(stale));
            let folders = Path::new(stale).ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
            folders.for_each(|folder| drop(fs::remove_dir(self.directory.join(folder))));
        }
        self.ledger.files = current;
        self.write(&Vec::new())
    }
}

fn stays_inside(directory: &Path, name: &str) -> bool {
    let mut folders = Path::new(name).ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
    Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
        && folders.all(|folder| !directory.join(folder).is_symlink())
}

fn write_through(path: &Path, text: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let _ = fs::remove_file(path);
    let mut file = File::create_new(path)?;
    file.write_all(text.as_bytes())?;
    file.sync_data()
}

/// A name that is safe in a path and in a link, and differs for different inputs.
pub fn file_name(text: &str) -> String {
    let kept = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '-';
    let name: String = text.chars().take(120).map(|c| if kept(c) { c } else { '_' }).collect();
    if name == text && !text.starts_with('.') { name } else { format!("_{name}-{}", &digest(text.as_bytes())[..8]) }
}

/// Identifies content. It guards against mistakes, not against attackers.
pub fn digest(bytes: &[u8]) -> String {
    sha1_smol::Sha1::from(bytes).digest().to_string()
}
