//! `ebb bench`

use super::measure::{self, MeasureFlags};
use super::success_if;
use crate::corpus::location::Located;
use crate::corpus::{Corpus, Missing};
use crate::interrupt;
use crate::output::Output;
use crate::report::{self, Templates};
use crate::run::execute::{execute, types_pages};
use crate::run::journal::{self, FileJournal};
use crate::run::progress::Verbosity;
use crate::run::shard::{self, Part};
use crate::run::{self, Outcome, Run, directory};
use crate::terminal::print;
use crate::verifiers::summary;
use crate::wording::spelling;
use anyhow::{Context, Result};
use clap::Args;
use ebb_verifier::Kind;
use std::fmt::Write;
use std::path::PathBuf;
use std::process::ExitCode;

const UNFINISHED: &str = "the run is unfinished; the same command with --resume goes on from here";

const EXAMPLES: &str = "\
Exit codes: 0 if every verdict is the expected one, 1 if not, 2 on bad input.

Examples:
  ebb bench                                   ebb's own corpus
  ebb bench paper --source ~/liquidhaskell    the paper's table, from a local clone
  ebb bench src --repeat 5 --out before       a directory, timed well enough for `ebb diff`
  ebb bench corpus.yaml --verifier liquidhaskell --only 'Data.Map.*'
  ebb bench --shard 2/4 --out shard-2";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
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
        let mut output = directory::open(&self.out)?;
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
        output.replace_all(&files).context(UNFINISHED)?;
        conclude(&run, &output)
    }
}

/// Prints what went wrong and the summary.
pub fn conclude(run: &Run, output: &Output) -> Result<ExitCode> {
    let mut text = String::new();
    for module in &run.modules {
        if let Some((outcome, findings)) =
            module.outcome().filter(|&it| it != Outcome::Correct).zip(module.findings.as_ref())
        {
            let cause = findings.errors().next().map(|it| format!(": {}:{}: {}", it.path, it.line, summary(it)));
            let (verdict, cause) = (spelling(&findings.verdict), cause.unwrap_or_default());
            writeln!(text, "{verdict} {} ({}){cause}", module.name, outcome.describe())?;
            // What a verifier said as it crashed is all that there is to go by.
            let crashes = findings.errors().filter(|it| it.kind == Kind::Internal);
            crashes.flat_map(|it| it.message.lines().skip(1)).try_for_each(|line| writeln!(text, "  {line}"))?;
        }
    }
    print(&format!("{text}{}\nReport: {}\n", run.summary(), output.path(report::PAGE).display()))?;
    Ok(success_if(run.as_expected()))
}
