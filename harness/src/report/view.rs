//! A run as its templates see it: figures already summed and formatted.

use super::bars::{self, PROOFS};
use super::columns::{self, Column};
use crate::run::{Machine, Module, Outcome, Run, Settings};
use crate::wording::{percent, plural, spelling, tally, trusted_by_kind};
use ebb_verifier::Verdict;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// The columns of a table. Two keys share a cell, as in "29 / 34".
type Layout = &'static [&'static [&'static str]];

#[rustfmt::skip]
const PAPER: Layout = &[
    &["loc"], &["specs", "spec_lines"], &["annots", "annot_lines"], &["qualifs", "qualif_lines"],
    &["letrec"], &["serious"], &["hints"], &["witnesses"], &["seconds"],
];
#[rustfmt::skip]
const AUDIT: Layout = &[
    &["assumptions"], &["stubs"], &["unchecked_functions"], &["error_calls"], &["believed_lazy"], &["trusted"],
    &["vacuous"], &["needless"],
];
#[rustfmt::skip]
const COST: Layout = &[
    &["seconds"], &["seconds_min"], &["seconds_max"], &["cpu_seconds"], &["peak_mb"],
    &["constraints"], &["queries"], &["resources"],
];

pub fn of_run(run: &Run) -> Value {
    let total = |key| columns::named(key).over(&run.modules, run.speaks_ebb()).unwrap_or(0.0);
    let with_outcome = |wanted| run.modules.iter().filter(move |module| module.outcome() == Some(wanted));
    let annotation_lines = total("spec_lines") + total("annot_lines") + total("qualif_lines");
    let proved: f64 = PROOFS[..4].iter().map(|key| total(key)).sum();
    let referenced = run.modules.iter().map(|module| module.reference.get("seconds").copied());
    json!({
        "run": run,
        "summary": {
            "modules": run.modules.len(),
            "correct": run.correct(),
            "failed": run.modules.iter().filter(|it| it.outcome().is_some_and(is_failure)).count(),
            "unanswered": with_outcome(Outcome::Unanswered).count(),
            "wrongly_safe": with_outcome(Outcome::WronglySafe).map(|module| &module.name).collect::<Vec<_>>(),
            "verdicts": tally(run.modules.iter().filter_map(Module::verdict)),
            "seconds": format!("{:.2}", total("seconds")),
            "reference_seconds": referenced.sum::<Option<f64>>().map(|seconds| seconds.to_string()),
            "loc": total("loc") as u64,
            "annotation_lines": annotation_lines as u64,
            "overhead": percent(annotation_lines, total("loc")),
            "binders": total("letrec") as u64,
            "proved": proved as u64,
            "proved_share": percent(proved, total("letrec")),
        },
        "table": table(run, PAPER),
        "audit": run.speaks_ebb().then(|| table(run, AUDIT)),
        "cost": run.verifier.as_ref().map(|_| table(run, COST)),
        "charts": bars::of_run(run),
        "modules": run.modules.iter().map(|module| details(run, module)).collect::<Vec<_>>(),
        "provenance": provenance(run),
    })
}

/// The verdict under `--no-trust-lazy`, which is the verdict itself where nothing trusted `lazy` results.
pub fn verdict_without_trust_lazy(run: &Run, module: &Module) -> Option<Verdict> {
    if module.options.then(&run.settings.options).trusts_lazy() {
        module.without_trust_lazy.as_ref().map(|findings| findings.verdict)
    } else {
        module.verdict().filter(|_| run.speaks_ebb())
    }
}

pub fn stage_names(run: &Run) -> BTreeSet<&str> {
    let stats = run.modules.iter().filter_map(|module| module.findings.as_ref()?.stats.as_ref());
    stats.flat_map(|stats| stats.stages.keys()).map(String::as_str).collect()
}

pub fn stage_seconds(module: &Module, stage: &str) -> Option<f64> {
    module.findings.as_ref()?.stats.as_ref()?.stages.get(stage).copied()
}

/// What a reader needs to repeat the run, as labels and values.
pub fn provenance(run: &Run) -> Vec<(&'static str, String)> {
    let source = [run.corpus.url.as_deref(), run.corpus.commit.as_deref()];
    let subject = [
        ("Source", source.into_iter().flatten().collect::<Vec<_>>().join(" at ")),
        ("Shard", run.shard.as_ref().map(|it| it.part.to_string()).unwrap_or_default()),
        ("Counting", spelling(&run.corpus.counting)),
        ("Verifier", run.verifier.as_ref().map_or("none".to_owned(), |verifier| verifier.label())),
    ];
    let occasion = [("Started", run.started.clone()), ("Harness", format!("ebb {}", run.ebb))];
    let facts = subject.into_iter().chain(method(&run.settings, &run.machine)).chain(occasion);
    facts.filter(|(_, value)| !value.is_empty()).collect()
}

pub fn method(settings: &Settings, machine: &Machine) -> [(&'static str, String); 5] {
    [
        ("Only", settings.only.join(", ")),
        ("Flags", settings.options.flags().join(" ")),
        ("Limits", settings.limits.to_string()),
        ("Timing", format!("{}, {}, no cache", plural(settings.repeat, "round"), plural(settings.jobs, "job"))),
        ("Machine", machine.to_string()),
    ]
}

fn is_failure(outcome: Outcome) -> bool {
    outcome != Outcome::Correct && outcome != Outcome::Unanswered
}

pub fn groups(run: &Run) -> impl Iterator<Item = &[Module]> {
    run.modules.chunk_by(|a, b| a.group == b.group)
}

pub fn group_name(group: &[Module]) -> &str {
    if group[0].group.is_empty() { "Modules" } else { &group[0].group }
}

fn table(run: &Run, layout: Layout) -> Value {
    let layout: Vec<Vec<&Column>> =
        layout.iter().map(|keys| keys.iter().map(|key| columns::named(key)).collect()).collect();
    let cells = |modules: &[Module]| layout.iter().map(|columns| cell(run, columns, modules)).collect::<Vec<_>>();
    let safe = |modules: &[Module], verdict: &dyn Fn(&Module) -> Option<Verdict>| {
        let verdicts: Vec<_> = modules.iter().filter_map(verdict).collect();
        let safe = verdicts.iter().filter(|&&verdict| verdict == Verdict::Safe).count();
        if verdicts.is_empty() { "–".to_owned() } else { format!("{safe} of {} SAFE", modules.len()) }
    };
    let strict = |module: &Module| verdict_without_trust_lazy(run, module);
    let sum = |name: &str, modules: &[Module]| json!({"name": name, "cells": cells(modules), "verdict": safe(modules, &Module::verdict), "strict": safe(modules, &strict)});
    let row = |module: &Module| {
        json!({
            "name": module.name,
            "position": module.position,
            "cells": cells(std::slice::from_ref(module)),
            "verdict": spelling(&module.verdict()),
            "strict": spelling(&strict(module)),
            "remark": remark(module),
            "surprising": module.outcome().is_some_and(|outcome| outcome != Outcome::Correct),
        })
    };
    let heading = |columns: &Vec<&Column>| {
        let meanings: Vec<_> = columns.iter().map(|column| column.meaning).collect();
        json!({"heading": columns[0].heading, "meaning": meanings.join(" / ")})
    };
    let group = |group: &[Module]| json!({"total": sum(group_name(group), group), "rows": group.iter().map(row).collect::<Vec<_>>()});
    json!({
        "columns": layout.iter().map(heading).collect::<Vec<_>>(),
        "groups": groups(run).map(group).collect::<Vec<_>>(),
        "total": sum("Total", &run.modules),
    })
}

/// One module's figures, or the total of several, beside the reference's.
fn cell(run: &Run, columns: &[&Column], modules: &[Module]) -> Value {
    let ours: Vec<_> = columns.iter().map(|column| column.over(modules, run.speaks_ebb())).collect();
    let reference = |column: &&Column| column.total(modules.iter().map(|it| it.reference.get(column.key).copied()));
    let theirs: Option<Vec<f64>> = columns.iter().map(reference).collect();
    let differs =
        |theirs: &Vec<f64>| ours.iter().zip(theirs).any(|(ours, theirs)| ours.is_some_and(|it| it != *theirs));
    json!({
        "text": columns.iter().zip(&ours).map(|(column, &value)| column.show(value)).collect::<Vec<_>>().join(" / "),
        "value": ours[0].unwrap_or(-1.0),
        "reference": theirs.as_ref().map(|theirs| theirs.iter().map(f64::to_string).collect::<Vec<_>>().join(" / ")),
        "differs": columns[0].repeats() && theirs.as_ref().is_some_and(differs),
    })
}

fn remark(module: &Module) -> String {
    let expected = spelling(&module.expected.verdict);
    match module.outcome() {
        Some(Outcome::WrongReason) => Outcome::WrongReason.describe().to_owned(),
        Some(outcome) if outcome != Outcome::Correct => format!("expected {expected}"),
        Some(_) if module.checked_nothing() => "no constraint checked".to_owned(),
        Some(_) if module.expected.verdict != Verdict::Safe => "as expected".to_owned(),
        _ => String::new(),
    }
}

fn details(run: &Run, module: &Module) -> Value {
    let strict_errors = module.without_trust_lazy.iter().filter(|strict| Some(strict.verdict) != module.verdict());
    json!({
        "name": module.name,
        "group": module.group,
        "position": module.position,
        "path": module.path,
        "flags": module.options.then(&run.settings.options).flags().join(" "),
        "verdict": spelling(&module.verdict()),
        "outcome": spelling(&module.outcome()),
        "remark": remark(module),
        "surprising": module.outcome().is_some_and(|outcome| outcome != Outcome::Correct),
        "seconds": format!("{:.3}", module.seconds().unwrap_or(0.0)),
        "findings": module.findings,
        "trusted": module.findings.as_ref().map(|findings| trusted_by_kind(&findings.trusted)),
        "strict_errors": strict_errors.flat_map(|strict| strict.errors()).collect::<Vec<_>>(),
        "types_page": module.types_page,
    })
}
