//! `ebb compare`

use super::measure::MeasureFlags;
use super::success_if;
use crate::comparison::{self, Entrant, Hints};
use crate::corpus::location::Located;
use crate::corpus::{Corpus, Missing};
use crate::interrupt;
use crate::output::{Output, file_name};
use crate::report;
use crate::run::Outcome;
use crate::run::execute::execute;
use crate::run::journal::FileJournal;
use crate::run::progress::Verbosity;
use crate::terminal::print;
use crate::verifiers::{Described, Verifier};
use crate::wording::spelling;
use anyhow::{Context, Result, ensure};
use clap::Args;
use std::path::PathBuf;
use std::process::ExitCode;

const UNFINISHED: &str = "the comparison is unfinished; the same command with --resume goes on from here";

const EXAMPLES: &str = "\
Exit codes: 0, or 1 if a module that must be rejected is SAFE; 2 on bad input.

Examples:
  ebb compare --out comparison                  every strategy on ebb's own corpus, with and without hints
  ebb compare paper --strategies paper,auto --hints without
  ebb compare src --strategies auto --verifiers ebb,ebb=old/ebb,liquidhaskell";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// A manifest, a directory, or `paper` [default: ebb's own corpus]
    #[arg(value_name = "MANIFEST|DIR")]
    corpus: Option<PathBuf>,
    /// The comparison's directory
    #[arg(short, long, value_name = "DIR", default_value = "ebb-compare")]
    out: PathBuf,
    /// A local directory or git repository in place of the manifest's source
    #[arg(long, value_name = "PATH")]
    source: Option<PathBuf>,
    /// How termination metrics are found [default: all that `ebb strategies` lists]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', conflicts_with = "strategy")]
    strategies: Vec<String>,
    /// Each as for `ebb bench --verifier`. One that is no build of ebb runs once, with the hints
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', default_value = "ebb")]
    verifiers: Vec<String>,
    /// Whether the users' hints and witnesses may be used
    #[arg(long, value_delimiter = ',', default_value = "with,without", conflicts_with = "ignore_hints")]
    hints: Vec<Hints>,
    /// Finish the comparison in --out, keeping what it has measured
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    measure: MeasureFlags,
}

impl Compare {
    pub fn run(self) -> Result<ExitCode> {
        interrupt::catch_signals();
        let located = Located::find(self.corpus.as_deref())?;
        let verifiers = self.verifiers.iter().map(|name| Described::load(name)).collect::<Result<Vec<_>>>()?;
        let root = located.root(self.source.as_deref(), &self.measure.cache)?;
        let corpus = Corpus::open(located.manifest, root, Missing::Fail)?;
        let planned = self.entrants(&corpus, &verifiers)?;

        let mut output = Output::open(&self.out, "comparison")?;
        let stem = |entrant: &Entrant| format!("runs/{}-{}-hints", file_name(&entrant.label), spelling(&entrant.hints));
        let stored: Vec<_> = planned.iter().map(|(entrant, _)| stem(entrant) + ".json").collect();
        output.check(stored.iter().map(String::as_str).chain([report::PAGE, comparison::TABLE]))?;
        let (mut entrants, mut files) = (Vec::new(), Vec::new());
        for ((mut entrant, verifier), stored) in planned.into_iter().zip(stored) {
            let (name, run) = (stem(&entrant) + ".jsonl", &mut entrant.run);
            let mut journal = if self.resume {
                FileJournal::resume(&mut output, &name, &stored, run)?
            } else {
                FileJournal::start(&mut output, &name, run)?
            };
            let executed = execute(run, &corpus.root.path, verifier, &mut journal, Verbosity::Quiet);
            executed.context(UNFINISHED)?;
            if self.measure.no_source {
                run.drop_source_text();
            }
            print(&format!("{}, {} hints: {}\n", entrant.label, spelling(&entrant.hints), run.summary()))?;
            files.push((stored, serde_json::to_string(run)? + "\n"));
            entrants.push(entrant);
        }
        files.extend(comparison::render(&entrants)?);
        output.replace_all(&files).context(UNFINISHED)?;
        print(&format!("Report: {}\n", output.path(report::PAGE).display()))?;
        let mut modules = entrants.iter().flat_map(|entrant| &entrant.run.modules);
        Ok(success_if(modules.all(|module| module.outcome() != Some(Outcome::WronglySafe))))
    }

    fn entrants<'a>(&self, corpus: &Corpus, verifiers: &'a [Described]) -> Result<Vec<(Entrant, &'a Described)>> {
        let options = &self.measure.options;
        let mut strategies: Vec<String> = self.strategies.iter().chain(&options.strategy).cloned().collect();
        if strategies.is_empty() {
            strategies = ebb_verifier::strategies().into_iter().map(|(name, _)| name.to_owned()).collect();
        }
        let hints = if options.ignore_hints { &[Hints::Without][..] } else { &self.hints };
        let mut entrants: Vec<(Entrant, &Described)> = Vec::new();
        for (position, verifier) in verifiers.iter().enumerate() {
            let identity = verifier.identity();
            let namesakes = verifiers[..position].iter().filter(|it| it.identity().name == identity.name).count();
            let name =
                if namesakes == 0 { identity.name.clone() } else { format!("{}-{}", identity.name, namesakes + 1) };
            let variants: Vec<_> = if identity.speaks_ebb {
                strategies.iter().flat_map(|strategy| hints.iter().map(move |&hints| (Some(strategy), hints))).collect()
            } else {
                vec![(None, Hints::With)]
            };
            for (strategy, hints) in variants {
                let mut flags = self.measure.clone();
                (flags.options.strategy, flags.options.ignore_hints) = (strategy.cloned(), hints == Hints::Without);
                // The search would count against the strategies that fail.
                flags.options.no_counterexamples = true;
                let label = match strategy {
                    Some(strategy) if verifiers.len() == 1 => strategy.clone(),
                    Some(strategy) => format!("{name} {strategy}"),
                    None => name.clone(),
                };
                ensure!(
                    entrants.iter().all(|(it, _)| (&it.label, it.hints) != (&label, hints)),
                    "`{label}` is named twice"
                );
                let run = flags.plan(corpus, Some(verifier))?;
                entrants.push((
                    Entrant { label, verifier: name.clone(), strategy: strategy.cloned(), hints, run },
                    verifier,
                ));
            }
        }
        Ok(entrants)
    }
}
