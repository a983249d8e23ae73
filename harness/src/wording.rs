//! Phrases that the terminal and the reports share.

use ebb_verifier::{Trusted, Verdict};
use std::collections::BTreeMap;

/// A verdict, kind, status or other unit variant as the JSON format spells it.
pub fn spelling(variant: &impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| value.as_str().map(str::to_owned)).unwrap_or_default()
}

pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A share as a percentage, or a dash if there is no whole.
pub fn percent(part: f64, whole: f64) -> String {
    if whole > 0.0 { format!("{:.1}%", 100.0 * part / whole) } else { "–".to_owned() }
}

/// As in "3 SAFE, 1 UNSAFE".
pub fn tally(verdicts: impl IntoIterator<Item = Verdict>) -> String {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    verdicts.into_iter().for_each(|verdict| *counts.entry(verdict).or_default() += 1);
    counts.iter().map(|(verdict, count)| format!("{count} {}", spelling(verdict))).collect::<Vec<_>>().join(", ")
}

pub fn trusted_by_kind(trusted: &[Trusted]) -> Vec<(&str, String)> {
    let mut kinds: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for entry in trusted {
        let place = entry.line.map(|line| format!(" (line {line})")).unwrap_or_default();
        kinds.entry(&entry.kind).or_default().push(format!("{}{place}", entry.name));
    }
    kinds.into_iter().map(|(kind, names)| (kind, names.join(", "))).collect()
}
