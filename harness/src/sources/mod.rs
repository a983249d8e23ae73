//! Finds the Haskell modules under a path, and the options that their project gives them.

mod cabal;
mod hpack;
mod project;
mod text;

use crate::options::CheckOptions;
use anyhow::{Context, Result};
use project::{Membership, Projects};
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
pub use text::{implied_root, module_name, outline, read_text, source_text};
use walkdir::{DirEntry, WalkDir};

/// Folders in which build tools keep generated or copied sources. Hidden folders are skipped too.
const BUILD_FOLDERS: &[&str] = &["dist", "dist-newstyle", "node_modules"];

pub struct SourceFile {
    pub path: PathBuf,
    /// What the file's cabal or stack project says of it.
    pub options: CheckOptions,
}

#[derive(Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    /// The test suites and benchmarks that were passed over.
    pub skipped: BTreeSet<String>,
    projects: Projects,
}

impl Sources {
    /// The options of the project that a file lies in, if any. A search path among the `given` options takes
    /// the project's place.
    pub fn options_of(&mut self, file: &Path, given: &CheckOptions) -> Result<CheckOptions> {
        if !given.include.is_empty() {
            return Ok(CheckOptions::default());
        }
        Ok(match self.projects.membership(file, file)? {
            Membership::Member(options) => options,
            Membership::Auxiliary(_) | Membership::Outside => CheckOptions::default(),
        })
    }

    /// Adds every module under a directory; of a package in it, those of the libraries and executables.
    pub fn add_directory(&mut self, directory: &Path) -> Result<()> {
        for path in haskell_files(directory)? {
            match self.projects.membership(&path, directory)? {
                Membership::Member(options) => self.files.push(SourceFile { path, options }),
                Membership::Auxiliary(name) => drop(self.skipped.insert(name)),
                Membership::Outside => {}
            }
        }
        Ok(())
    }

    /// The files that describe the packages met so far.
    pub fn project_files(&self) -> impl Iterator<Item = PathBuf> {
        self.projects.descriptions()
    }
}

/// The directory that a path stands for: itself, or the one that a project's file describes.
pub fn directory_named(path: &Path) -> Option<PathBuf> {
    match path {
        _ if path.is_dir() => Some(path.to_owned()),
        _ if path.is_file() && project::is_description(path) => Some(folder_of(path).to_owned()),
        _ => None,
    }
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn haskell_files(directory: &Path) -> Result<Vec<PathBuf>> {
    files_under(directory, &["hs", "lhs"])
}

/// The files with one of the extensions, sorted by path. A file that links lead to twice is listed once.
pub fn files_under(directory: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut visited = HashSet::new();
    let mut first_visit = |entry: &DirEntry| {
        let real = entry.path().canonicalize();
        real.is_err() || real.is_ok_and(|real| visited.insert(real))
    };
    let wanted = |path: &Path| path.extension().is_some_and(|found| extensions.iter().any(|name| found == *name));
    // Links come last, so that a file is known by its real name where it has one under the directory.
    let walk = WalkDir::new(directory).follow_links(true).sort_by_key(|entry| entry.path_is_symlink());
    let mut files = Vec::new();
    let relevant = |entry: &DirEntry| entry.file_type().is_dir() || wanted(entry.path());
    for entry in walk.into_iter().filter_entry(|entry| relevant(entry) && !ignored(entry) && first_visit(entry)) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) if error.loop_ancestor().is_some() => {}
            // A link to nowhere, such as an editor's lock, matters only if it is named like a module.
            Err(error) if error.path().is_some_and(|path| path.is_symlink() && (hidden(path) || !wanted(path))) => {}
            Err(error) => return Err(error).with_context(|| format!("cannot walk {}", directory.display())),
        }
    }
    files.sort();
    Ok(files)
}

fn ignored(entry: &DirEntry) -> bool {
    entry.depth() > 0 && (hidden(entry.path()) || BUILD_FOLDERS.iter().any(|folder| entry.file_name() == *folder))
}

fn hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
