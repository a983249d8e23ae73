//! `ebb bench`, and the two commands that also end in a run's directory: `ebb merge` and `ebb report`.

use super::measure::{self, MeasureFlags};
use super::{print, success_if};
use crate::corpus::location::Located;
use crate::corpus::{Corpus, Missing};
use crate::interrupt;
use crate::native::spelling;
use crate::output::{Output, Rendered};
use crate::report::{self, Templates};
use crate::run::execute::{Verbosity, execute, types_pages};
use crate::run::journal::{self, FileJournal};
use crate::run::shard::{self, Part};
use crate::run::{self, Outcome, Run};
use crate::verifiers::summary;
use anyhow::{Context, Result};
use clap::Args;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const HOLDS: &str = "run";
const UNFINISHED: &str = "the run is unfinished; the same command with --resume goes on from here";

const BENCH_EXAMPLES: &str = "\
Exit codes: 0 if every verdict is the expected one, 1 if not, 2 on bad input.

Examples:
  ebb bench                                   ebb's own corpus
  ebb bench paper --source ~/liquidhaskell    the paper's table, from a local clone
  ebb bench src --repeat 5 --out before       a directory, timed well enough for `ebb diff`
  ebb bench corpus.yaml --verifier liquidhaskell --only 'Data.Map.*'
  ebb bench --shard 2/4 --out shard-2";

#[derive(Args)]
#[command(after_help = BENCH_EXAMPLES)]
pub struct Bench {
    /// A manifest, a directory, or `paper` [default: ebb's own corpus]
    #[arg(value_name = "MANIFEST|DIR")]
    corpus: Option<PathBuf>,
    /// The run's directory
    #[arg(short, long, value_name = "DIR", default_value = "ebb-run")]
    out: PathBuf,
    /// A local directory or git repository in place of the manifest's source
    #[arg(long, value_name = "PATH")]
    source: Option<PathBuf>,
    /// ebb, liquidhaskell, a verifier's YAML file, or none to only count; `NAME=PROGRAM` names another program
    #[arg(long, value_name = "NAME|FILE", default_value = "ebb")]
    verifier: String,
    /// Verify only the I-th of N parts; `ebb merge` joins them
    #[arg(long, value_name = "I/N")]
    shard: Option<Part>,
    /// Finish the run in --out, keeping what it has measured
    #[arg(long)]
    resume: bool,
    /// Do not verify again with --no-trust-lazy the modules that trust `lazy` results
    #[arg(long)]
    no_audit: bool,
    /// Do not write the pages of inferred types, which take one more check of each module
    #[arg(long)]
    no_types: bool,
    #[command(flatten)]
    measure: MeasureFlags,
}

impl Bench {
    pub fn run(self) -> Result<ExitCode> {
        interrupt::catch_signals();
        let located = Located::find(self.corpus.as_deref())?;
        let verifier = measure::verifier(&self.verifier)?;
        let root = located.root(self.source.as_deref(), &self.measure.cache)?;
        let corpus = Corpus::open(located.manifest, root, Missing::Fail)?;
        let mut run = self.measure.plan(&corpus, verifier.as_ref())?;
        run.settings.audit = !self.no_audit;
        if let Some(part) = self.shard {
            shard::restrict(&mut run, part);
        }
        let mut output = open(&self.out)?;
        let templates = Templates::built_in()?;
        let mut files = Vec::new();
        if let Some(verifier) = &verifier {
            let mut journal = if self.resume {
                FileJournal::resume(&mut output, journal::FILE, run::FILE, &run)?
            } else {
                FileJournal::start(&mut output, journal::FILE, &run)?
            };
            let executed = execute(&mut run, &corpus.root.path, verifier, &mut journal, Verbosity::EachModule);
            executed.context(UNFINISHED)?;
            if !self.no_types && !self.measure.no_source {
                files = types_pages(&mut run, &corpus.root.path, verifier, &templates).context(UNFINISHED)?;
            }
        }
        if self.measure.no_source {
            run.drop_source_text();
        }
        files.extend(report::of_run(&run, &templates)?);
        output.replace_all(&files)?;
        conclude(&run, &output)
    }
}

#[derive(Args)]
#[command(after_help = "Exit codes are those of `ebb bench`.\n\nExample:\n  ebb merge shard-* --out ebb-run")]
pub struct Merge {
    /// The runs of `ebb bench --shard`, all of them
    #[arg(required = true, value_name = "RUN")]
    runs: Vec<PathBuf>,
    /// The directory of the whole run
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
}

impl Merge {
    pub fn run(self) -> Result<ExitCode> {
        let (mut parts, mut files) = (Vec::new(), Vec::new());
        for path in self.runs {
            let mut part = Run::load(&path)?;
            files.extend(stored_pages(&mut part, &path));
            parts.push((path, part));
        }
        let run = shard::merge(&parts)?;
        files.extend(report::of_run(&run, &Templates::built_in()?)?);
        let mut output = open(&self.out)?;
        output.replace_all(&files)?;
        conclude(&run, &output)
    }
}

#[derive(Args)]
#[command(after_help = "Examples:\n  ebb report ebb-run\n  ebb report ebb-run --templates my-templates --out site")]
pub struct Report {
    /// A run's directory, or its run.json
    run: PathBuf,
    /// Where to write [default: the run's directory]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Tera templates: each replaces the built-in one of its name, or makes a further file
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// Leave out source text: the pages of types, and all but each message's first line
    #[arg(long, requires = "out")]
    no_source: bool,
}

impl Report {
    pub fn run(self) -> Result<ExitCode> {
        let mut run = Run::load(&self.run)?;
        if self.no_source {
            run.drop_source_text();
        }
        let templates = self.templates.as_deref().map_or_else(Templates::built_in, Templates::from_directory)?;
        let pages = stored_pages(&mut run, &self.run);
        let mut files = report::of_run(&run, &templates)?;
        let mut output = open(self.out.as_ref().unwrap_or(&home(&self.run)))?;
        if self.out.is_some() {
            files.extend(pages);
            output.replace_all(&files)?;
        } else {
            output.write(&files)?;
        }
        print(&format!("Report: {}\n", output.path(report::PAGE).display()))?;
        Ok(ExitCode::SUCCESS)
    }
}

fn home(run: &Path) -> PathBuf {
    if run.is_dir() { run.to_owned() } else { run.with_file_name(".") }
}

/// The pages of types that lie beside a stored run. Its links to any others are dropped.
fn stored_pages(run: &mut Run, path: &Path) -> Rendered {
    let page = |module: &mut run::Module| {
        let name = module.types_page.take().map(|_| module.page_name())?;
        let text = std::fs::read_to_string(home(path).join(&name)).ok()?;
        module.types_page = Some(name.clone());
        Some((name, text))
    };
    run.modules.iter_mut().filter_map(page).collect()
}

/// Fails now, not after hours of measuring, if the run could not be written.
fn open(directory: &Path) -> Result<Output> {
    let mut output = Output::open(directory, HOLDS)?;
    if !output.has_ledger()
        && let Ok(run) = Run::load(directory)
    {
        let pages = run.modules.iter().filter(|module| module.types_page.is_some()).map(run::Module::page_name);
        output.adopt(report::RUN_FILES.iter().map(|&name| name.to_owned()).chain(pages));
    }
    output.check(report::RUN_FILES.iter().copied().chain([journal::FILE]))?;
    Ok(output)
}

fn conclude(run: &Run, output: &Output) -> Result<ExitCode> {
    let mut text = String::new();
    for module in &run.modules {
        if let Some((outcome, findings)) =
            module.outcome().filter(|&it| it != Outcome::Correct).zip(module.findings.as_ref())
        {
            let cause = findings.errors().next().map(|it| format!(": {}:{}: {}", it.path, it.line, summary(it)));
            let (verdict, cause) = (spelling(&findings.verdict), cause.unwrap_or_default());
            writeln!(text, "{verdict} {} ({}){cause}", module.name, outcome.describe())?;
        }
    }
    print(&format!("{text}{}\nReport: {}\n", run.summary(), output.path(report::PAGE).display()))?;
    Ok(success_if(run.as_expected()))
}
