//! Verifies the modules of a planned run.

use super::journal::{Journal, Measurement, Pass};
use super::progress::{Progress, Verbosity};
use super::{Module, Outcome, Run, Settings};
use crate::options::CheckOptions;
use crate::output::Rendered;
use crate::parallel;
use crate::report::{Templates, source};
use crate::verifiers::{Findings, Task, Verifier};
use crate::wording::spelling;
use anyhow::Result;
use ebb_verifier::{Kind, Verdict};
use std::collections::{HashMap, HashSet};
use std::path::Path;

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
        let progress = Progress::new(&title(pass, &settings), tasks.len(), verbosity);
        let verify = |(_, task): &(usize, Task)| verifier.verify(task, settings.limits);
        parallel::as_completed(&tasks, settings.jobs, verify, |index, verified| {
            let (findings, usage) = verified?;
            let module = &mut run.modules[tasks[index].0];
            let verdict = findings.verdict;
            let measurement = Measurement { module: module.name.clone(), pass, findings, usage };
            journal.record(&measurement)?;
            absorb(module, measurement);
            let surprise = module.outcome().filter(|&it| it != Outcome::Correct && pass != Pass::WithoutTrustLazy);
            let remark = surprise.map(|outcome| format!(", {}", outcome.describe())).unwrap_or_default();
            progress.advance(format!("{:7} {} ({:.2} s{remark})", spelling(&verdict), module.name, usage.seconds));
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
    let progress = Progress::new("Inferring types", tasks.len(), Verbosity::EachModule);
    let Settings { limits, jobs, .. } = run.settings;
    let mut pages = Vec::new();
    parallel::as_completed(
        &tasks,
        jobs,
        |(_, task)| verifier.infer_types(task, limits),
        |index, report| {
            let (at, task) = &tasks[index];
            if let Some(report) = report? {
                let name = run.modules[*at].page_name();
                pages.push((name.clone(), source::render(&task.file, &report, templates)?));
                run.modules[*at].types_page = Some(name);
            }
            progress.advance(run.modules[*at].name.clone());
            Ok(())
        },
    )?;
    Ok(pages)
}

fn title(pass: Pass, settings: &Settings) -> String {
    match pass {
        Pass::Timed(round) if settings.repeat > 1 => format!("Round {} of {}", round + 1, settings.repeat),
        Pass::Timed(_) => "Verifying".to_owned(),
        Pass::WithoutTrustLazy => "Verifying with --no-trust-lazy".to_owned(),
    }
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
