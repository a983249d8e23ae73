//! Changes in what is proved, and in what the proof needs. These repeat exactly, so each one is reported.

use super::Direction::{Better, Neutral, Worse};
use super::{Category, Finding, is_correct, trust};
use crate::count::Counts;
use crate::run::{Module, Outcome};
use crate::verifiers::{Findings, summary};
use crate::wording::spelling;
use ebb_verifier::{ProvedBy, Recursive, Status, Verdict};
use std::collections::{BTreeMap, HashSet};

/// Whether a module's counts and lists can be believed. Those of one that does not parse cannot.
pub fn is_legible(module: &Module) -> bool {
    module.findings.as_ref().is_none_or(Findings::is_complete)
}

/// `remembered` is the module's last legible state, which stands in for an `old` that is not.
pub fn changes(old: &Module, new: &Module, remembered: Option<&Module>, corpus: &HashSet<&str>) -> Vec<Finding> {
    let mut found = Vec::new();
    if (&old.name, &old.path) != (&new.name, &new.path) {
        let former = if old.name == new.name { &old.path } else { &old.name };
        found.push(Finding(Category::Renamed, Neutral, format!("was {former}")));
    } else if old.hash != new.hash {
        found.push(Finding(Category::Edited, Neutral, "its source changed".to_owned()));
    }
    if old.options != new.options {
        found.push(Finding(
            Category::Edited,
            Neutral,
            format!("its options are now [{}]", new.options.flags().join(" ")),
        ));
    }
    let old = match remembered {
        Some(remembered) if !is_legible(old) && is_legible(new) => {
            found.push(Finding(Category::Error, Better, "can be checked again".to_owned()));
            remembered
        }
        _ => old,
    };
    found.extend(verdict(old, new));
    if is_legible(old) && is_legible(new) {
        found.extend(annotations(old, new));
        if let Some((before, after)) = old.findings.as_ref().zip(new.findings.as_ref()) {
            found.extend(binders(before, after));
            found.extend(faults(before, after).filter(|_| !is_correct(new)));
            found.extend(trust::changes(old, new, corpus));
        }
    }
    found
}

pub fn of_added(module: &Module) -> Vec<Finding> {
    let mut found = vec![Finding(Category::Added, Neutral, "is new".to_owned())];
    if let Some(findings) = &module.findings {
        if !is_correct(module) {
            found.push(Finding::worse(category_of(findings), format!("is new and {}", with_cause(findings))));
        }
        found.extend(trust::of_added(module));
    }
    found
}

fn verdict(old: &Module, new: &Module) -> Option<Finding> {
    let (before, after) = old.findings.as_ref().zip(new.findings.as_ref())?;
    let (was, is) = old.outcome().zip(new.outcome())?;
    if (before.verdict, was) == (after.verdict, is) {
        return None;
    }
    // One failure that turns into another counts, and so does a lost proof whose expectation was lowered with it.
    let better = is < was || (is == Outcome::Correct && after.verdict == Verdict::Safe);
    let remark = if is == Outcome::Correct { String::new() } else { format!(" [{}]", is.describe()) };
    let message = format!("{} → {}{remark}", spelling(&before.verdict), with_cause(after));
    Some(Finding(category_of(after), if better { Better } else { Worse }, message))
}

fn category_of(findings: &Findings) -> Category {
    if findings.verdict == Verdict::Error { Category::Error } else { Category::Verdict }
}

fn with_cause(findings: &Findings) -> String {
    let cause = findings.errors().next().map(|first| format!(" (line {}: {})", first.line, summary(first)));
    spelling(&findings.verdict) + &cause.unwrap_or_default()
}

/// Each kind of help for the termination checker: how often it is written, and which binders lean on it.
fn annotations(old: &Module, new: &Module) -> Vec<Finding> {
    type Help = (Category, &'static str, fn(&Counts) -> u32, fn(&Recursive) -> bool);
    const HELP: [Help; 3] = [
        (Category::Serious, "lazy marks", |counts| counts.serious, |binder| binder.status == Status::Serious),
        (Category::Hint, "hints", |counts| counts.hints, |binder| binder.by == Some(ProvedBy::Hint)),
        (Category::Witness, "witnesses", |counts| counts.witnesses, |binder| binder.by == Some(ProvedBy::Witness)),
    ];
    let compare = |(category, what, written, leans): Help| {
        let leaning = |module: &Module| -> Vec<String> {
            module.recursive().iter().filter(|binder| leans(binder)).map(|binder| binder.path.clone()).collect()
        };
        let (before, after) = (leaning(old), leaning(new));
        let (was, is) = (written(&old.counts), written(&new.counts));
        // Only the numbers decide, so that renaming a function is no change.
        let direction = match () {
            () if is > was || after.len() > before.len() => Worse,
            () if is < was || after.len() < before.len() => Better,
            () => return None,
        };
        let (verb, names) = match direction {
            Worse => ("now", surplus(&after, &before, |name| name.clone())),
            _ => ("no longer", surplus(&before, &after, |name| name.clone())),
        };
        let names: Vec<_> = names.into_iter().map(String::as_str).collect();
        let needed = if names.is_empty() { String::new() } else { format!("; {verb} needed by {}", names.join(", ")) };
        let count = if was == is { format!("still {is}") } else { format!("{was} → {is}") };
        Some(Finding(category, direction, format!("{what}: {count}{needed}")))
    };
    HELP.into_iter().filter_map(compare).collect()
}

fn binders(old: &Findings, new: &Findings) -> Vec<Finding> {
    let gone = surplus(&old.recursive, &new.recursive, |binder| binder.path.clone());
    let change = |after: &Recursive| {
        let same = old.recursive.iter().find(|before| before.path == after.path);
        let renamed = former_self(after, &gone);
        let (name, status) = (&after.path, spelling(&after.status));
        Some(match (same.or(renamed).map(|before| before.status), after.status) {
            (Some(Status::Proved), is) if is != Status::Proved => {
                Finding::worse(Category::Proof, format!("{name} is no longer proved to terminate: it is {status}"))
            }
            (Some(was), Status::Proved) if was != Status::Proved => {
                Finding(Category::Proof, Better, format!("{name} is now proved to terminate"))
            }
            (None, Status::Unproved) => Finding::worse(Category::Proof, format!("{name} is new and unproved")),
            _ => {
                Finding(Category::Renamed, Neutral, format!("{name} was {}", renamed.filter(|_| same.is_none())?.path))
            }
        })
    };
    new.recursive.iter().filter_map(change).collect()
}

/// A binder that moved keeps its own name, and one that was renamed keeps its line and what it stands in.
fn former_self<'a>(binder: &Recursive, gone: &[&'a Recursive]) -> Option<&'a Recursive> {
    let parent = |it: &Recursive| it.path.rfind(&it.name).map(|start| it.path[..start].to_owned());
    let moved = gone.iter().filter(|it| it.name == binder.name).min_by_key(|it| it.line.abs_diff(binder.line));
    moved.or(gone.iter().find(|it| it.line == binder.line && parent(it) == parent(binder))).copied()
}

/// A verdict cannot show that a module with one fault got a second.
fn faults(old: &Findings, new: &Findings) -> Option<Finding> {
    let [before, after] = [old, new].map(|findings| findings.errors().collect::<Vec<_>>());
    let fresh = surplus(&after, &before, |error| (error.kind, error.binder.clone()));
    let first = fresh.first().filter(|_| old.verdict == new.verdict && after.len() > before.len())?;
    let message = format!("errors: {} → {} (line {}: {})", before.len(), after.len(), first.line, summary(first));
    Some(Finding::worse(Category::Proof, message))
}

/// The items of `these` that are left when each of `those` cancels one with its key.
pub fn surplus<'a, T, Key: Ord>(these: &'a [T], those: &[T], key: impl Fn(&T) -> Key) -> Vec<&'a T> {
    let mut credit = BTreeMap::<Key, usize>::new();
    those.iter().for_each(|item| *credit.entry(key(item)).or_default() += 1);
    let cancelled = |item: &&T| credit.get_mut(&key(item)).filter(|left| **left > 0).map(|left| *left -= 1).is_none();
    these.iter().filter(cancelled).collect()
}
