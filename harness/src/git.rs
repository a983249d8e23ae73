//! Reads repositories through the user's `git`, without touching their work trees or indexes.

use crate::interrupt;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ALLOWED_PROTOCOLS: &str = "GIT_ALLOW_PROTOCOL";

pub struct Repository {
    git_dir: PathBuf,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Commit {
    pub id: String,
    pub subject: String,
    pub date: String,
    /// How many first parents lie before it, which orders commits by ancestry.
    pub depth: u32,
}

impl Commit {
    pub fn short(&self) -> &str {
        self.id.get(..9).unwrap_or(&self.id)
    }
}

impl Repository {
    /// The repository that a directory lies in.
    pub fn around(directory: &Path) -> Result<Self> {
        let found = output(git().arg("-C").arg(directory).args(["rev-parse", "--absolute-git-dir"]));
        Ok(Self {
            git_dir: found.with_context(|| format!("{} is not in a git repository", directory.display()))?.into(),
        })
    }

    /// Whether a directory is itself a repository, bare or not.
    pub fn is_at(directory: &Path) -> bool {
        directory.join(".git").exists() || (directory.join("HEAD").is_file() && directory.join("objects").is_dir())
    }

    /// The top of the work tree that a directory lies in, if it does.
    pub fn work_tree(directory: &Path) -> Option<PathBuf> {
        output(git().arg("-C").arg(directory).args(["rev-parse", "--show-toplevel"])).ok().map(PathBuf::from)
    }

    /// The commit that is checked out where a directory lies. The directory may be a stranger's, whose git
    /// configuration names a command to fetch missing objects with, so no object is read and no transport allowed.
    pub fn head(directory: &Path) -> Option<String> {
        output(git().env(ALLOWED_PROTOCOLS, "").arg("-C").arg(directory).args(["rev-parse", "--verify", "HEAD"])).ok()
    }

    /// Brings one commit into a new bare repository.
    pub fn fetch(url: &str, commit: &str, directory: &Path) -> Result<Self> {
        output(git().args(["init", "--quiet", "--bare"]).arg(directory))?;
        let repository = Self { git_dir: directory.to_owned() };
        // The URL may be a stranger's. Other protocols run helpers, and so may a partial clone on this disk.
        let fetch = |what: &[&str]| {
            let limits = [(ALLOWED_PROTOCOLS, "file:git:http:https:ssh"), ("GIT_NO_LAZY_FETCH", "1")];
            output(repository.git().envs(limits).args(["fetch", "--quiet"]).args(what))
        };
        if fetch(&["--depth=1", "--", url, commit]).is_err() {
            // Some servers give only what a branch or tag names.
            fetch(&["--tags", "--", url, "+refs/heads/*:refs/heads/*"])?;
        }
        Ok(repository)
    }

    /// The commits of a range along first parents, oldest first. `A..B` starts at `A`, the baseline of the rest.
    pub fn range(&self, revisions: &str, paths: &[PathBuf], last: Option<usize>) -> Result<Vec<Commit>> {
        let shallow = output(self.git().args(["rev-parse", "--is-shallow-repository"]))? == "true";
        ensure!(!shallow, "a shallow clone does not know the order of its commits; run `git fetch --unshallow`");
        let mut commits = self.log(&[], revisions, paths)?;
        ensure!(!commits.is_empty(), "there is no commit in {revisions}");
        if let Some((base, _)) = revisions.split_once("..") {
            commits.extend(self.log(&["-1"], if base.is_empty() { "HEAD" } else { base }, &[])?);
        }
        commits.truncate(last.unwrap_or(usize::MAX));
        // One walk gives the depth of every commit on the newest one's line, which is nearly all of them.
        let mut depths = HashMap::new();
        for commit in &mut commits {
            if !depths.contains_key(&commit.id) {
                let line = output(self.git().args(["rev-list", "--first-parent", "--reverse", &commit.id, "--"]))?;
                depths.extend(line.lines().map(String::from).zip(1..));
            }
            commit.depth = depths.get(&commit.id).copied().unwrap_or_default();
        }
        commits.reverse();
        Ok(commits)
    }

    /// The newest first, without their depths.
    fn log(&self, flags: &[&str], revisions: &str, paths: &[PathBuf]) -> Result<Vec<Commit>> {
        let mut command = self.git();
        command.args(["rev-list", "--first-parent", "--format=%cs %s"]).args(flags);
        let listed = output(command.args(["--end-of-options", revisions, "--"]).args(paths));
        let listed = listed.with_context(|| format!("cannot list the commits of {revisions}"))?;
        let commit = |[header, facts]: &[&str; 2]| {
            let (date, subject) = facts.split_once(' ').unwrap_or((facts, ""));
            let id = header.trim_start_matches("commit ").to_owned();
            Commit { id, subject: subject.to_owned(), date: date.to_owned(), depth: 0 }
        };
        Ok(listed.lines().collect::<Vec<_>>().as_chunks().0.iter().map(commit).collect())
    }

    /// Makes a directory hold the files of a commit. Given the same `index` again, only changed files are written.
    pub fn export(&self, commit: &str, directory: &Path, index: &Path) -> Result<()> {
        fs::create_dir_all(directory)?;
        let mut command = self.git();
        command.current_dir(directory).env("GIT_INDEX_FILE", index).arg("--work-tree=.");
        for setting in ["sparseCheckout", "autocrlf", "fsmonitor", "splitIndex"] {
            command.arg("-c").arg(format!("core.{setting}=false"));
        }
        command.args(["-c", "core.hooksPath=/dev/null", "read-tree", "--reset", "-u", "--no-recurse-submodules"]);
        output(command.args(["--end-of-options", commit])).with_context(|| format!("cannot read commit {commit}"))?;
        Ok(())
    }

    fn git(&self) -> Command {
        let mut command = git();
        command.args([OsStr::new("--git-dir"), self.git_dir.as_os_str()]);
        command
    }
}

fn git() -> Command {
    let mut command = Command::new("git");
    // Set when ebb runs from a hook, where they would point at the user's own files.
    for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
        command.env_remove(variable);
    }
    command.stdin(Stdio::null());
    command
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().context("cannot run git; is it installed?")?;
    interrupt::check()?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&output.stderr);
        let cause = said.lines().find(|line| !line.starts_with("warning:") && !line.starts_with("hint:"));
        bail!("git said: {}", cause.unwrap_or("nothing").trim_start_matches("fatal: "));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
}
