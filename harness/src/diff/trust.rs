//! Changes in the trusted list.

use super::Direction::{Better, Neutral, Worse};
use super::proofs::surplus;
use super::{Category, Direction, Finding};
use crate::output::digest;
use crate::run::Module;
use ebb_syntax::{CommentKind, Outline};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};

/// The kinds of entry that nearly every module has.
const ROUTINE: &[&str] = &["module", "flag", "logic", "inferred"];

/// A hash of what each `assume` annotation states, by its line. The trusted list has only their names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Assumptions(BTreeMap<u32, String>);

impl Assumptions {
    pub fn of(outline: &Outline) -> Self {
        let annotations = outline.comments.iter().filter(|comment| comment.kind == CommentKind::Annotation);
        let statements = annotations.filter_map(|annotation| {
            let text = annotation.text.trim_start().strip_prefix("assume")?.replace('∷', "::");
            let statement: String = text.split_once("::")?.1.split_whitespace().collect();
            Some((annotation.span.start.line, digest(statement.as_bytes())[..12].to_owned()))
        });
        Self(statements.collect())
    }
}

struct Entry<'a> {
    kind: &'a str,
    name: &'a str,
    line: Option<u32>,
    statement: Option<&'a String>,
}

impl Entry<'_> {
    fn states_otherwise(&self, other: &Self) -> bool {
        self.statement.zip(other.statement).is_some_and(|(ours, theirs)| ours != theirs)
    }
}

/// An import of a module of the `corpus` is no trust, since that module has its own verdict.
pub fn changes(old: &Module, new: &Module, corpus: &HashSet<&str>) -> Vec<Finding> {
    let outside = |entry: &Entry| entry.kind != "module" || !corpus.contains(entry.name);
    let [old, new] = [old, new].map(|module| entries(module).filter(outside).collect::<Vec<_>>());
    let key = |entry: &Entry| (entry.kind.to_owned(), entry.name.to_owned());
    let (mut fresh, mut gone) = (surplus(&new, &old, key), surplus(&old, &new, key));
    let mut found = Vec::new();
    for entry in new.iter().filter(|entry| entry.statement.is_some()) {
        let former: Vec<_> = old.iter().filter(|it| key(it) == key(entry)).collect();
        if !former.is_empty() && former.iter().all(|it| it.states_otherwise(entry)) {
            found.push(Finding::worse(Category::Trusted, format!("assumes another spec of {}", entry.name)));
        }
    }
    // An entry that keeps its kind, its line and its statement under another name was only renamed.
    fresh.retain(|entry| {
        let in_place = |it: &&Entry| it.line.is_some() && (it.kind, it.line) == (entry.kind, entry.line);
        let Some(at) = gone.iter().position(|it| in_place(it) && !it.states_otherwise(entry)) else { return true };
        let message = format!("the trusted {} {} was {}", entry.kind, entry.name, gone.remove(at).name);
        found.push(Finding(Category::Renamed, Neutral, message));
        false
    });
    found.into_iter().chain(by_kind(Worse, "now", &fresh)).chain(by_kind(Better, "no longer", &gone)).collect()
}

pub fn of_added(module: &Module) -> Vec<Finding> {
    let unusual: Vec<_> = entries(module).filter(|entry| !ROUTINE.contains(&entry.kind)).collect();
    by_kind(Worse, "now", &unusual.iter().collect::<Vec<_>>())
}

fn entries(module: &Module) -> impl Iterator<Item = Entry<'_>> {
    module.findings.iter().flat_map(|findings| &findings.trusted).map(|entry| {
        let statement = entry.line.filter(|_| entry.kind == "assume").and_then(|line| module.assumptions.0.get(&line));
        Entry { kind: &entry.kind, name: &entry.name, line: entry.line, statement }
    })
}

fn by_kind(direction: Direction, when: &str, entries: &[&Entry]) -> Vec<Finding> {
    let mut kinds: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    entries.iter().for_each(|entry| kinds.entry(entry.kind).or_default().push(entry.name));
    let describe = |(kind, names): (&str, Vec<&str>)| format!("{when} trusts {kind}: {}", names.join(", "));
    kinds.into_iter().map(|kind| Finding(Category::Trusted, direction, describe(kind))).collect()
}
