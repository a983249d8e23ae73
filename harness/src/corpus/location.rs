//! From what the user names to a manifest, and to a directory that holds its sources.

use super::manifest::Manifest;
use crate::cache::CacheFlags;
use crate::git::Repository;
use crate::sources::{self, read_text};
use crate::{embedded, options, terminal, yaml};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The manifest of ebb's own corpus, and the name by which any directory's is found.
const DEFAULT: &str = "ebb";

pub struct Located {
    pub manifest: Manifest,
    /// The directory that the manifest lies in or stands for; absent for a built-in manifest.
    pub base: Option<PathBuf>,
    /// Where the manifest is, or for a plain directory, would be.
    pub file: Option<PathBuf>,
}

/// A directory of sources, which is removed with this value if it was made for it.
pub struct Root {
    pub path: PathBuf,
    pub commit: Option<String>,
    _temporary: Option<TempDir>,
}

impl Located {
    /// A built-in manifest's name wins over a path, so that a command means the same in every directory.
    pub fn find(named: Option<&Path>) -> Result<Self> {
        let named = named.unwrap_or(Path::new(DEFAULT));
        if let Some(text) = embedded::text(embedded::CORPUS, &format!("{}.yaml", named.display())) {
            return Ok(Self { manifest: parse(text, named)?, base: None, file: None });
        }
        let named = &sources::directory_named(named).unwrap_or(named.to_owned());
        let Ok(path) = named.canonicalize() else {
            let built_in = embedded::yaml_names(embedded::CORPUS).join(", ");
            bail!("{} is no manifest, directory or built-in corpus ({built_in})", named.display());
        };
        let (file, base) = match path.parent() {
            Some(parent) if !path.is_dir() => (named.to_owned(), parent),
            _ => (named.join(format!("{DEFAULT}.yaml")), path.as_path()),
        };
        ensure!(
            file.extension().is_none_or(|extension| extension != "hs" && extension != "lhs"),
            "{} is a module, not a corpus; use `ebb check`, or name its directory",
            file.display()
        );
        let mut manifest = if file.exists() { parse(&read_text(&file)?, &file)? } else { Manifest::default() };
        if manifest.name.is_empty() {
            let stem = if path.is_dir() { path.file_name() } else { path.file_stem() };
            manifest.name = stem.unwrap_or_default().to_string_lossy().into_owned();
        }
        let file = if path.is_dir() { file.file_name() } else { path.file_name() }.map(|name| base.join(name));
        Ok(Self { manifest, base: Some(base.to_owned()), file })
    }

    /// Brings the sources. `replacement` is a directory or repository to use in place of the manifest's.
    pub fn root(&self, replacement: Option<&Path>, cache: &CacheFlags) -> Result<Root> {
        let source = &self.manifest.source;
        let commit = source.commit.as_ref().map(|commit| commit.0.as_str());
        let inner = if source.git.is_some() { source.directory.as_path() } else { Path::new("") };
        match (replacement, source.git.as_deref().zip(commit), &self.base) {
            (Some(local), Some((_, commit)), _) if Repository::is_at(local) => {
                let scratch = tempfile::tempdir()?;
                let tree = scratch.path().join("tree");
                let exported = Repository::around(local)?.export(commit, &tree, &scratch.path().join("index"));
                exported.with_context(|| format!("--source {}", local.display()))?;
                Root::new(&tree.join(inner), Some(commit), Some(scratch))
            }
            (Some(local), ..) => Root::new(&local.join(inner), None, None),
            (None, Some((url, commit)), base) => {
                let beside = base.as_ref().map(|base| base.join(url)).filter(|path| path.exists());
                let url = beside.map_or(url.to_owned(), |path| path.display().to_string());
                Root::new(&fetched(&url, commit, cache)?.join(inner), Some(commit), None)
            }
            (None, None, Some(base)) => {
                let path = base.join(&source.directory);
                Root::new(&path, Repository::head(&path).as_deref(), None)
            }
            (None, None, None) => {
                let scratch = tempfile::tempdir()?;
                embedded::unpack(embedded::CORPUS, scratch.path()).context("cannot unpack the built-in corpus")?;
                Root::new(&scratch.path().join(&source.directory), None, Some(scratch))
            }
        }
    }
}

impl Root {
    pub fn new(path: &Path, commit: Option<&str>, temporary: Option<TempDir>) -> Result<Self> {
        let real = path.canonicalize().ok().filter(|path| path.is_dir());
        let path = real.with_context(|| format!("the source {} is not a directory", path.display()))?;
        Ok(Self { path, commit: commit.map(String::from), _temporary: temporary })
    }
}

fn parse(text: &str, file: &Path) -> Result<Manifest> {
    let file = file.display().to_string();
    let blank = text.lines().all(|line| line.trim().is_empty() || line.trim().starts_with('#'));
    ensure!(!blank, "{file}: the manifest is empty");
    let manifest: Manifest = yaml::parse(text, &file)?;
    let source = &manifest.source;
    ensure!(source.git.is_some() == source.commit.is_some(), "{file}: source: `git` and `commit` go together");
    if let Err(expected) = options::seconds(&manifest.limits.seconds.to_string()) {
        bail!("{file}: limits.seconds: {expected}");
    }
    Ok(manifest)
}

/// The files of a commit in the cache, fetched if they are not there yet.
fn fetched(url: &str, commit: &str, cache: &CacheFlags) -> Result<PathBuf> {
    let sources = cache.root().context("there is no cache directory; give --cache-dir")?.join("sources");
    let tree = std::path::absolute(sources.join(commit))?;
    if tree.is_dir() {
        return Ok(tree);
    }
    terminal::note(format_args!("Fetching {url} at {commit}, once."));
    fs::create_dir_all(&sources).with_context(|| format!("cannot create {}", sources.display()))?;
    let scratch = tempfile::tempdir_in(sources.canonicalize()?)?;
    let [git_dir, files, index] = ["git", "files", "index"].map(|name| scratch.path().join(name));
    let repository = Repository::fetch(url, commit, &git_dir).with_context(|| {
        format!("cannot fetch {url}; without a network, clone it elsewhere and name the clone with --source PATH")
    })?;
    repository.export(commit, &files, &index)?;
    match fs::rename(files, &tree) {
        // Another ebb may have brought the same commit meanwhile.
        Err(error) if !tree.is_dir() => Err(error.into()),
        _ => Ok(tree),
    }
}
