//! `ebb track`

use super::measure::{self, MeasureFlags};
use super::success_if;
use crate::corpus::location::Located;
use crate::corpus::{Corpus, Missing};
use crate::diff::{Category, Policy};
use crate::git::{Commit, Repository};
use crate::history::store::{self, Conditions, Measured, Series, Slot, Store};
use crate::history::subject::{TrackedCorpus, TrackedVerifier};
use crate::history::{Timeline, bisect};
use crate::interrupt;
use crate::options;
use crate::report::view;
use crate::run::execute::execute;
use crate::run::progress::Verbosity;
use crate::run::{Machine, shard};
use crate::terminal::print;
use crate::verifiers::{Described, Description, Verifier};
use anyhow::{Context, Result, ensure};
use clap::Args;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Exit codes: 0 when done, whatever was found; 1 if --bisect has no regression to look for; 2 on bad input.

Examples:
  ebb track v1.0..main src                       which commit of this library broke a proof?
  ebb track v1.0..main src --bisect --fail-on trusted
  ebb track HEAD paper --last 20 --repeat 3 --build 'cargo build --release' --program target/release/ebb";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Track {
    /// A range as git writes it. `A..B` is A, the baseline, and the first parents from there to B
    revisions: String,
    /// The corpus [default: the whole repository; with --build, ebb's own]
    #[arg(value_name = "MANIFEST|DIR")]
    corpus: Option<PathBuf>,
    /// The repository whose commits are run
    #[arg(long, value_name = "DIR", default_value = ".")]
    repo: PathBuf,
    /// The SQLite file that keeps the runs
    #[arg(long, value_name = "FILE", default_value = store::DEFAULT_FILE)]
    history: PathBuf,
    /// A name that keeps these commits apart from others, such as another branch's
    #[arg(long, value_name = "NAME")]
    series: Option<String>,
    /// Only the commits that change this path, from the root of the repository
    #[arg(long, value_name = "PATH")]
    touching: Vec<PathBuf>,
    /// Only the newest N commits of the range
    #[arg(long, value_name = "N")]
    last: Option<NonZeroUsize>,
    /// Measure only what it takes to find the first commit with the last one's regressions
    #[arg(long)]
    bisect: bool,
    /// Try again the commits that could not be measured
    #[arg(long)]
    retry: bool,
    /// Go on from where a stopped `track` was, as it always does
    #[arg(long)]
    resume: bool,
    /// As for `ebb bench`
    #[arg(long, value_name = "NAME|FILE", default_value = "ebb")]
    verifier: String,
    /// Track the verifier, not the corpus: a shell command that builds it in a copy of each commit
    #[arg(long, value_name = "COMMAND", requires = "program")]
    build: Option<String>,
    /// The verifier that --build makes, from the root of the repository
    #[arg(long, value_name = "PATH", requires = "build")]
    program: Option<PathBuf>,
    /// The limit on each build
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = options::seconds)]
    build_timeout: f64,
    /// With --build, a local directory or git repository in place of the manifest's source
    #[arg(long, value_name = "PATH", requires = "build")]
    source: Option<PathBuf>,
    #[command(flatten)]
    measure: MeasureFlags,
    #[command(flatten)]
    policy: Policy,
}

/// What each commit supplies, and what stays the same.
enum Subject {
    Corpus(TrackedCorpus, Option<Box<Described>>),
    Verifier(TrackedVerifier, Corpus),
}

struct Tracker<'a> {
    command: &'a Track,
    repository: Repository,
    subject: Subject,
    store: Store,
    series: Series,
    /// Holds one commit's files at a time. What a build leaves there stays, so the next can reuse it.
    scratch: PathBuf,
}

impl Track {
    pub fn run(self) -> Result<ExitCode> {
        interrupt::catch_signals();
        self.measure.options.validate()?;
        let repository = Repository::around(&self.repo)?;
        let commits = repository.range(&self.revisions, &self.touching, self.last.map(NonZeroUsize::get))?;
        let subject = self.subject()?;
        let store = Store::create(&self.history)?;
        let series = store.series(&self.conditions(&subject)?)?;
        let temporary = tempfile::tempdir().context("cannot make a scratch directory")?;
        let scratch = temporary.path().canonicalize()?;
        let tracker = Tracker { command: &self, repository, subject, store, series, scratch };
        if self.bisect { tracker.bisect(&commits) } else { tracker.walk(&commits) }
    }

    fn subject(&self) -> Result<Subject> {
        if let Some((build, program)) = self.build.clone().zip(self.program.clone()) {
            Description::find(&self.verifier)?;
            let located = Located::find(self.corpus.as_deref())?;
            let root = located.root(self.source.as_deref(), &self.measure.cache)?;
            let description = self.verifier.clone();
            let verifier = TrackedVerifier { description, build, program, build_seconds: self.build_timeout };
            return Ok(Subject::Verifier(verifier, Corpus::open(located.manifest, root, Missing::Fail)?));
        }
        let work_tree = Repository::work_tree(&self.repo);
        let located = Located::find(Some(self.corpus.as_ref().or(work_tree.as_ref()).unwrap_or(&self.repo)))?;
        if let Some(named) = self.corpus.as_ref().filter(|named| named.is_dir() && located.base.is_some()) {
            let inside =
                work_tree.as_ref().zip(located.base.as_ref()).is_some_and(|(tree, base)| base.starts_with(tree));
            ensure!(inside, "{} is not in the tracked repository; name that with --repo", named.display());
        }
        Ok(Subject::Corpus(TrackedCorpus { located, work_tree }, measure::verifier(&self.verifier)?.map(Box::new)))
    }

    /// The first condition is the series' title.
    fn conditions(&self, subject: &Subject) -> Result<Conditions> {
        let (manifest, what, mut facts) = match subject {
            Subject::Corpus(tracked, verifier) => {
                let verifier = verifier.as_ref().map_or("none".to_owned(), |verifier| verifier.identity().label());
                let place = tracked.located.file.as_ref().zip(tracked.work_tree.as_ref());
                let place =
                    place.and_then(|(file, tree)| file.parent()?.strip_prefix(tree).ok()).unwrap_or(Path::new(""));
                let facts = vec![("Directory", place.display().to_string()), ("Verifier", verifier)];
                (&tracked.located.manifest, "Commits of", facts)
            }
            Subject::Verifier(tracked, corpus) => {
                let sources = shard::fingerprint(&self.measure.plan(corpus, None)?.modules);
                let verifier =
                    format!("{} at {}", Description::find(&tracked.description)?.0.name, tracked.program.display());
                let facts = vec![
                    ("Verifier", verifier),
                    ("Build", tracked.build.clone()),
                    ("Sources", sources[..12].to_owned()),
                ];
                (&corpus.manifest, "Commits of the verifier, on", facts)
            }
        };
        let series = self.series.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        facts.insert(0, ("Title", format!("{what} {}{series}", manifest.name)));
        facts.extend(view::method(&self.measure.settings(manifest.limits), &Machine::this()));
        Ok(facts
            .into_iter()
            .filter(|(_, value)| !value.is_empty())
            .map(|(label, value)| (label.to_owned(), value))
            .collect())
    }
}

impl Tracker<'_> {
    fn walk(&self, commits: &[Commit]) -> Result<ExitCode> {
        let mut timeline = Timeline::new(&self.command.policy);
        for commit in commits {
            let Some(diff) = self.measure(commit)?.ok().and_then(|run| timeline.advance(&run)) else { continue };
            for change in diff.changes.iter().filter(|change| change.category != Category::Edited) {
                print(&format!("  {change}\n"))?;
            }
        }
        let file = self.command.history.display().to_string();
        let flag = if file == store::DEFAULT_FILE { String::new() } else { format!(" --history {file}") };
        print(&format!("History: {file}; `ebb history{flag}` renders it.\n"))?;
        Ok(ExitCode::SUCCESS)
    }

    fn bisect(&self, commits: &[Commit]) -> Result<ExitCode> {
        let culprit = bisect::search(commits, &self.command.policy, |commit| self.measure(commit))?;
        let mut lines = Vec::new();
        match &culprit {
            None => lines.push("The last commit has no regression against the first.".to_owned()),
            Some(culprit) => {
                lines.push(format!("First bad commit: {} {}", culprit.first_bad.id, culprit.first_bad.subject));
                lines.extend(culprit.regressions.iter().map(|change| format!("  {change}")));
                let doubt =
                    |it: &Commit| format!("It may also be {} {}, which could not be judged.", it.id, it.subject);
                lines.extend(culprit.unjudged.iter().map(doubt));
            }
        }
        print(&(lines.join("\n") + "\n"))?;
        Ok(success_if(culprit.is_some()))
    }

    /// Takes the commit's run from the history, or makes and stores it.
    fn measure(&self, commit: &Commit) -> Result<Measured> {
        let mut slot = self.store.slot(self.series, commit)?;
        let stored = slot.measured()?.filter(|measured| measured.is_ok() || !self.command.retry);
        let origin = if stored.is_some() { ", from the history" } else { "" };
        let measured = match stored {
            Some(measured) => measured,
            None => {
                let measured = self.run(commit, &mut slot).context("stopped; the same command goes on from here")?;
                slot.finish(&measured)?;
                measured
            }
        };
        let state = match &measured {
            Ok(run) => run.summary(),
            Err(failure) => format!("not measured: {}", failure.lines().next().unwrap_or_default()),
        };
        print(&format!("{} {} ({state}{origin})\n", commit.short(), commit.subject))?;
        for line in measured.as_ref().err().into_iter().flat_map(|failure| failure.lines().skip(1)) {
            print(&format!("  {line}\n"))?;
        }
        Ok(measured)
    }

    fn run(&self, commit: &Commit, slot: &mut Slot) -> Result<Measured> {
        let tree = self.scratch.join("tree");
        self.repository.export(&commit.id, &tree, &self.scratch.join("index"))?;
        let flags = &self.command.measure;
        let mut verify = |corpus: &Corpus, verifier: Option<&Described>| -> Result<Result<_>> {
            let mut planned = flags.plan(corpus, verifier);
            if let Some((run, verifier)) = planned.as_mut().ok().zip(verifier) {
                execute(run, &corpus.root.path, verifier, slot, Verbosity::Quiet)?;
                if flags.no_source {
                    run.drop_source_text();
                }
            }
            Ok(planned)
        };
        // The inner error is the commit's own fault and is recorded; the outer one stops the tracking.
        let outcome = match &self.subject {
            Subject::Corpus(tracked, verifier) => {
                tracked.at(&tree, &commit.id).map(|it| verify(&it, verifier.as_deref()))
            }
            Subject::Verifier(tracked, corpus) => tracked.at(&tree, &commit.id).map(|it| verify(corpus, Some(&it))),
        };
        interrupt::check()?;
        let outcome = outcome.unwrap_or_else(|error| Ok(Err(error)))?;
        Ok(outcome.map_err(|error| format!("{error:#}").replace(&tree.display().to_string(), ".")))
    }
}
