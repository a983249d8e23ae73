//! What changes from commit to commit: the corpus, or the verifier.

use crate::corpus::location::{Located, Root};
use crate::corpus::{Corpus, Missing};
use crate::process::{self, Ending, Limits};
use crate::verifiers::Described;
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};
use std::process::Command;

/// A corpus whose sources lie in the tracked repository.
pub struct TrackedCorpus {
    pub located: Located,
    /// The user's work tree, whose paths stand for the same paths in each commit.
    pub work_tree: Option<PathBuf>,
}

/// A verifier that a command of the user's builds.
pub struct TrackedVerifier {
    pub description: String,
    pub build: String,
    /// Relative to the root of the repository.
    pub program: PathBuf,
    pub build_seconds: f64,
}

impl TrackedCorpus {
    /// The corpus as it is in a commit whose files are in `tree`. The commit's own manifest wins if it has one.
    pub fn at(&self, tree: &Path, commit: &str) -> Result<Corpus> {
        let counterpart = |path: &Path| Some(tree.join(path.strip_prefix(self.work_tree.as_ref()?).ok()?));
        let committed = self.located.file.as_deref().and_then(counterpart).filter(|file| file.is_file());
        let mut manifest = match committed {
            Some(file) => Located::find(Some(&file))?.manifest,
            None => self.located.manifest.clone(),
        };
        manifest.name = self.located.manifest.name.clone();
        let source = &manifest.source;
        let directory = match &self.located.base {
            Some(base) if source.git.is_none() => {
                let named = base.join(&source.directory);
                counterpart(&named.canonicalize().unwrap_or(named)).unwrap_or(tree.to_owned())
            }
            _ => tree.join(&source.directory),
        };
        Corpus::open(manifest, Root::new(&directory, Some(commit), None)?, Missing::LeaveOut)
    }
}

impl TrackedVerifier {
    pub fn at(&self, tree: &Path, commit: &str) -> Result<Described> {
        let mut command = Command::new("sh");
        command.arg("-c").arg(&self.build).current_dir(tree).env("EBB_TRACKED_COMMIT", commit);
        let built = process::run(&mut command, Limits { seconds: self.build_seconds, memory_mb: u64::MAX })?;
        let ending = match built.ending {
            Ending::Exited(0) => {
                let verifier = Described::with_program(&self.description, Some(&tree.join(&self.program)));
                return verifier.context("the build left no program that runs");
            }
            Ending::Exited(code) => format!("exited with {code}"),
            Ending::OutOfTime => "ran past --build-timeout".to_owned(),
            _ => "was killed".to_owned(),
        };
        bail!("the build {ending}\n{}", built.last_words())
    }
}
