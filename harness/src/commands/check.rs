//! `ebb check`

use crate::cache::CacheFlags;
use crate::native;
use crate::options::{self, CheckOptions};
use crate::parallel;
use crate::report::sarif;
use crate::report::source::Pages;
use crate::snippet::{self, Style};
use crate::sources::{self, SourceFile, Sources};
use crate::terminal::{note, print};
use crate::watch::Watch;
use crate::wording::{plural, tally};
use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use ebb_verifier::{Report, Verdict};
use std::collections::{BTreeSet, HashSet};
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const EXAMPLES: &str = "\
Exit codes: 0 SAFE, 1 UNSAFE, 2 ERROR, 3 UNKNOWN; over several modules, the highest.

Examples:
  ebb check src/Queue.hs
  ebb check --watch .
  ebb check --html types src/Queue.hs
  ebb check --format json -i specs src
  ebb check --ignore-hints --strategy linear Sort.hs";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Haskell files, or directories of them, such as a cabal or stack project
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What to print
    #[arg(long, default_value = "human", default_value_if("types", "true", "json"))]
    format: Format,
    /// Check again whenever a source file changes
    #[arg(long)]
    watch: bool,
    /// Write each module's source as a page, with the inferred type of every expression
    #[arg(long, value_name = "DIR")]
    html: Option<PathBuf>,
    /// Print JSON, with the inferred type of every expression
    #[arg(long)]
    types: bool,
    /// Give up on a module after this long
    #[arg(long, value_name = "SECONDS", value_parser = options::seconds)]
    timeout: Option<f64>,
    /// How many threads to use [default: one a core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print a stage of the pipeline
    #[arg(long, value_name = "STAGE", value_delimiter = ',', value_parser = ["syntax", "core", "constraints"])]
    dump: Vec<String>,
    #[command(flatten)]
    cache: CacheFlags,
    #[command(flatten)]
    options: CheckOptions,
}

#[derive(ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    Human,
    /// One object a module, one a line
    Json,
    /// One SARIF log of all the diagnostics
    Sarif,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        self.options.validate()?;
        ensure!(!self.types || self.format == Format::Json, "--types prints JSON, so it takes no other --format");
        let sources = self.sources()?;
        if self.watch {
            return self.keep_checking(sources);
        }
        Ok(ExitCode::from(native::exit_code(self.check_all(&sources.files)?)))
    }

    fn sources(&self) -> Result<Sources> {
        let mut sources = Sources::default();
        for path in &self.paths {
            let before = sources.files.len();
            if let Some(directory) = sources::directory_named(path) {
                sources.add_directory(&directory)?;
            } else {
                let options = sources.options_of(path, &self.options)?;
                sources.files.push(SourceFile { path: path.clone(), options });
            }
            ensure!(sources.files.len() > before, "there is no Haskell module under {}", path.display());
        }
        for component in &sources.skipped {
            note(format_args!("note: skipping `{component}`; name its directory to check it"));
        }
        let mut seen = HashSet::new();
        sources.files.retain(|file| seen.insert(file.path.canonicalize().unwrap_or_else(|_| file.path.clone())));
        Ok(sources)
    }

    fn check_all(&self, files: &[SourceFile]) -> Result<Verdict> {
        let style = Style::of_standard_output();
        let threads = self.jobs.map_or_else(parallel::cores, NonZeroUsize::get);
        let mut verdicts = Vec::new();
        let mut diagnostics = Vec::new();
        let mut pages = self.html.as_deref().map(Pages::open).transpose()?;
        let show = |(file, mut report): (&Path, Report)| {
            if let Some(pages) = &mut pages {
                pages.add(file, &report)?;
            }
            if !self.types {
                report.types.clear();
            }
            verdicts.push(report.verdict);
            match self.format {
                Format::Human => print(&snippet::render(&report, style)),
                Format::Sarif => {
                    diagnostics.extend(report.diagnostics);
                    Ok(())
                }
                Format::Json => {
                    report.dumps.iter().for_each(note);
                    print(&(serde_json::to_string(&report)? + "\n"))
                }
            }
        };
        parallel::in_order(
            files,
            threads,
            |file| (file.path.as_path(), self.check(file, threads / files.len())),
            show,
        )?;
        if self.format == Format::Sarif {
            print(&sarif::render("ebb", diagnostics.iter()))?;
        } else if self.format == Format::Human && files.len() > 1 {
            print(&format!("\n{}: {}\n", plural(files.len(), "module"), tally(verdicts.iter().copied())))?;
        }
        Ok(verdicts.into_iter().max().unwrap_or(Verdict::Safe))
    }

    fn check(&self, file: &SourceFile, threads: usize) -> Report {
        let mut options = file.options.then(&self.options).for_verifier();
        options.timeout = self.timeout.map(Duration::from_secs_f64);
        options.jobs = threads;
        options.types = self.types || self.html.is_some();
        options.cache = self.cache.results();
        options.dump = self.dump.clone();
        native::check(&file.path, options)
    }

    fn keep_checking(&self, mut sources: Sources) -> Result<ExitCode> {
        let mut current = true;
        loop {
            let watch = Watch::new(self.watched_files(&sources), self.watched_folders(&sources.files));
            if current {
                if self.format == Format::Human && std::io::stdout().is_terminal() {
                    print("\x1b[2J\x1b[H")?;
                }
                self.check_all(&sources.files)?;
            }
            note("Watching for changes; Ctrl-C stops.");
            watch.wait();
            let found = self.sources().inspect_err(|error| note(format_args!("error: {error:#}")));
            current = found.map(|found| sources = found).is_ok();
        }
    }

    fn watched_files(&self, sources: &Sources) -> BTreeSet<PathBuf> {
        sources.files.iter().map(|file| file.path.clone()).chain(sources.project_files()).collect()
    }

    /// The named directories, the search path, and for a file with neither, the root that its name implies.
    fn watched_folders(&self, files: &[SourceFile]) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<_> = self.paths.iter().filter_map(|path| sources::directory_named(path)).collect();
        for file in files {
            let include = file.options.then(&self.options).include;
            if include.is_empty() {
                folders.extend(sources::implied_root(&file.path));
            }
            folders.extend(include);
        }
        folders
    }
}
