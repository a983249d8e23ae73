//! Verifies the modules of a planned run.

use super::journal::{Journal, Measurement, Pass};
use super::{Module, Outcome, Run, Settings};
use crate::native::spelling;
use crate::options::CheckOptions;
use crate::output::Rendered;
use crate::parallel;
use crate::report::{Templates, source};
use crate::verifiers::{Findings, Task, Verifier};
use anyhow::Result;
use ebb_verifier::{Kind, Verdict};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::collections::{HashMap, HashSet};
use std::io::IsTerminal;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    /// A line for each module where there is no terminal.
    EachModule,
    /// Only a bar, on a terminal.
    Quiet,
}

/// Goes round all the modules once for each repeat, so that a busy minute does not fall on one module alone.
pub fn execute(
    run: &mut Run,
    root: &Path,
    verifier: &dyn Verifier,
    journal: &mut dyn Journal,
    verbosity: Verbosity,
) -> Result<()> {
    let positions: HashMap<_, _> = run.modules.iter().enumerate().map(|(at, it)| (it.name.clone(), at)).collect();
    let mut done = HashSet::new();
    for measurement in journal.recorded()? {
        if let Some(&at) = positions.get(&measurement.module).filter(|&&at| done.insert((at, measurement.pass))) {
            absorb(&mut run.modules[at], measurement);
        }
    }
    let settings = run.settings.clone();
    let audited = settings.audit && verifier.identity().speaks_ebb;
    for pass in (0..settings.repeat).map(Pass::Timed).chain(audited.then_some(Pass::WithoutTrustLazy)) {
        let due = |&(at, module): &(usize, &Module)| !done.contains(&(at, pass)) && is_due(module, pass, &settings);
        let mut due: Vec<_> = run.modules.iter().enumerate().filter(due).collect();
        if settings.jobs > 1 {
            due.sort_by_key(|(_, module)| std::cmp::Reverse(module.counts.loc));
        }
        let tasks: Vec<_> = due.into_iter().map(|(at, module)| (at, task(module, root, &settings, pass))).collect();
        let progress = Progress::new(pass, &settings, tasks.len(), verbosity);
        let verify = |(_, task): &(usize, Task)| verifier.verify(task, settings.limits);
        parallel::as_completed(&tasks, settings.jobs, verify, |index, verified| {
            let (findings, usage) = verified?;
            let module = &mut run.modules[tasks[index].0];
            let verdict = findings.verdict;
            let measurement = Measurement { module: module.name.clone(), pass, findings, usage };
            journal.record(&measurement)?;
            absorb(module, measurement);
            progress.advance(module, verdict, usage.seconds);
            Ok(())
        })?;
    }
    Ok(())
}

/// Checks each module once more, untimed, for its page of inferred types.
pub fn types_pages(run: &mut Run, root: &Path, verifier: &dyn Verifier, templates: &Templates) -> Result<Rendered> {
    let checked = |(_, module): &(usize, &Module)| module.findings.as_ref().is_some_and(Findings::is_complete);
    let checked = run.modules.iter().enumerate().filter(checked);
    let tasks: Vec<_> = checked.map(|(at, module)| (at, task(module, root, &run.settings, Pass::Timed(0)))).collect();
    let (bar, limits) = (progress_bar("Inferring types".to_owned(), tasks.len()), run.settings.limits);
    let mut pages = Vec::new();
    parallel::as_completed(
        &tasks,
        parallel::cores(),
        |(_, task)| verifier.infer_types(task, limits),
        |index, report| {
            let (at, task) = &tasks[index];
            if let Some(report) = report? {
                let name = run.modules[*at].page_name();
                pages.push((name.clone(), source::render(&task.file, &report, templates)?));
                run.modules[*at].types_page = Some(name);
            }
            bar.inc(1);
            Ok(())
        },
    )?;
    Ok(pages)
}

fn task<'a>(module: &Module, root: &'a Path, settings: &Settings, pass: Pass) -> Task<'a> {
    let strict = CheckOptions { no_trust_lazy: pass == Pass::WithoutTrustLazy, ..CheckOptions::default() };
    let options = module.options.rooted_at(root).then(&settings.options.rooted_at(Path::new("."))).then(&strict);
    Task { root, file: root.join(&module.path), directory: root.join(&module.directory), options }
}

fn is_due(module: &Module, pass: Pass, settings: &Settings) -> bool {
    match pass {
        // Running into a limit again would only cost time.
        Pass::Timed(_) => module.verdict() != Some(Verdict::Unknown),
        Pass::WithoutTrustLazy => {
            module.findings.as_ref().is_some_and(Findings::is_complete)
                && module.options.then(&settings.options).trusts_lazy()
        }
    }
}

fn absorb(module: &mut Module, Measurement { pass, findings, usage, .. }: Measurement) {
    if pass == Pass::WithoutTrustLazy {
        module.without_trust_lazy = Some(findings);
        return;
    }
    module.samples.push(usage);
    module.findings = Some(match module.findings.take() {
        Some(earlier) if earlier.verdict == findings.verdict => earlier,
        Some(earlier) if findings.verdict != Verdict::Unknown => {
            let (before, after) = (spelling(&earlier.verdict), spelling(&findings.verdict));
            let message = format!("the verdict changed from {before} to {after} between repeats");
            Findings::failure(Path::new(&module.path), Kind::Internal, message)
        }
        _ => findings,
    });
}

struct Progress {
    bar: ProgressBar,
    pass: Pass,
    lines: bool,
}

impl Progress {
    fn new(pass: Pass, settings: &Settings, length: usize, verbosity: Verbosity) -> Self {
        let title = match pass {
            Pass::Timed(round) if settings.repeat > 1 => format!("Round {} of {}", round + 1, settings.repeat),
            Pass::Timed(_) => "Verifying".to_owned(),
            Pass::WithoutTrustLazy => "Verifying with --no-trust-lazy".to_owned(),
        };
        let lines = verbosity == Verbosity::EachModule && !std::io::stderr().is_terminal();
        if lines && length > 0 {
            eprintln!("{title}");
        }
        Self { bar: progress_bar(title, length), pass, lines }
    }

    fn advance(&self, module: &Module, verdict: Verdict, seconds: f64) {
        self.bar.inc(1);
        self.bar.set_message(module.name.clone());
        if self.lines {
            let surprise = module.outcome().filter(|&it| it != Outcome::Correct && self.pass != Pass::WithoutTrustLazy);
            let remark = surprise.map(|outcome| format!(", {}", outcome.describe())).unwrap_or_default();
            let (position, length) = (self.bar.position(), self.bar.length().unwrap_or_default());
            eprintln!("[{position}/{length}] {:7} {} ({seconds:.2} s{remark})", spelling(&verdict), module.name);
        }
    }
}

/// Drawn only on a terminal.
fn progress_bar(title: String, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:30}] {pos}/{len} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
    let bar =
        ProgressBar::new(length as u64).with_style(style).with_prefix(title).with_finish(ProgressFinish::AndClear);
    bar.tick();
    bar
}
