//! Finds the Haskell modules under a path, and the options that their project gives them.

mod cabal;
mod hpack;
mod project;

use crate::options::CheckOptions;
use anyhow::{Context, Result};
use project::{Membership, Projects};
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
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

fn folder_of(file: &Path) -> &Path {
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

/// A small text file as editors save it: a byte-order mark is dropped, and UTF-16 and Latin-1 are read too.
pub fn read_text(path: &Path) -> Result<String> {
    const LIMIT: u64 = 16 << 20;
    let read = || -> Result<String> {
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(&mut std::io::Read::take(std::fs::File::open(path)?, LIMIT + 1), &mut bytes)?;
        anyhow::ensure!(bytes.len() as u64 <= LIMIT, "it is larger than the limit of {} MiB", LIMIT >> 20);
        let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&rest.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
        };
        Ok(match bytes.as_slice() {
            [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] | rest => match std::str::from_utf8(rest) {
                Ok(text) => text.to_owned(),
                Err(_) => rest.iter().map(|&byte| char::from(byte)).collect(),
            },
        })
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// A file's text as the verifier read it, so that lines and columns agree.
pub fn source_text(path: &Path) -> Option<String> {
    // A pipe has been read already, and a file past the size limit should not be read again.
    std::fs::metadata(path).ok().filter(|file| file.is_file() && file.len() < 64 << 20)?;
    ebb_syntax::decode(&std::fs::read(path).ok()?, ebb_syntax::FileId::default()).ok()
}

/// The name in a module's header, which even a file that does not parse may have.
pub fn module_name(path: &Path, bytes: &[u8]) -> Option<String> {
    let file = ebb_syntax::FileId::default();
    let text = ebb_syntax::decode(bytes, file).ok()?;
    ebb_syntax::module_name(ebb_syntax::Source { file, path, text: &text }).map(|name| name.to_string())
}

/// The directory in which the file lies at the path that its module's name spells.
pub fn implied_root(file: &Path) -> Option<PathBuf> {
    let name = module_name(file, &std::fs::read(file).ok()?).unwrap_or_default();
    let real = file.canonicalize().ok()?;
    let spelt = real.with_extension("").ends_with(name.replace('.', "/"));
    Some(real.ancestors().nth(if spelt { name.split('.').count() } else { 1 })?.to_owned())
}
