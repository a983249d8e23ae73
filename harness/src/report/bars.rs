//! The bar charts of a report; `_components.html` draws them.

use super::columns;
use super::view::{group_name, groups, stage_names, stage_seconds};
use crate::run::{Module, Run};
use crate::statistics::greatest;
use crate::wording::percent;
use serde_json::{Value, json};

/// The ways to be proved come first.
pub const PROOFS: &[&str] =
    &["by_default", "by_hint", "by_witness", "by_inferred", "left_serious", "unproved", "unchecked"];
const TIMES_CHARTED: usize = 40;

pub fn of_run(run: &Run) -> Value {
    json!({"time": time(run), "stages": stages(run), "proofs": proofs(run), "overhead": overhead(run)})
}

/// A row of a bar chart. Each part is a class of the style sheet, a title and a share of the row's width.
pub fn bar(label: &str, figure: String, parts: impl IntoIterator<Item = (String, String, f64)>) -> Value {
    let part = |(class, title, share): (String, String, f64)| json!({"class": class, "title": title, "width": format!("{:.2}", 100.0 * share)});
    let parts: Vec<_> = parts.into_iter().filter(|(_, _, share)| *share > 0.0).map(part).collect();
    json!({"label": label, "figure": figure, "parts": parts})
}

/// Bars of one part each, the longest first.
fn ranked(mut rows: Vec<(&str, f64, String)>) -> Vec<Value> {
    rows.sort_by(|a, b| b.1.total_cmp(&a.1));
    let longest = rows.first().map_or(0.0, |row| row.1);
    let row = |(label, value, figure): (&str, f64, String)| {
        bar(label, figure.clone(), [("plain".to_owned(), figure, value / longest)])
    };
    rows.into_iter().take(TIMES_CHARTED).map(row).collect()
}

fn time(run: &Run) -> Vec<Value> {
    let timed = run.modules.iter().filter_map(|module| Some((module.name.as_str(), module.seconds()?)));
    ranked(timed.map(|(name, seconds)| (name, seconds, format!("{seconds:.2} s"))).collect())
}

fn stages(run: &Run) -> Vec<Value> {
    let seconds = |stage| run.modules.iter().filter_map(|module| stage_seconds(module, stage)).sum::<f64>();
    let whole: f64 = stage_names(run).into_iter().map(seconds).sum();
    let row = |stage| (stage, seconds(stage), format!("{:.2} s, {}", seconds(stage), percent(seconds(stage), whole)));
    ranked(stage_names(run).into_iter().map(row).collect())
}

/// The groups and then the whole corpus, unless there is only one group.
fn chart_rows(run: &Run) -> Vec<(&str, &[Module])> {
    let parts = groups(run).filter(|group| group.len() < run.modules.len()).map(|group| (group_name(group), group));
    parts.chain([("Total", run.modules.as_slice())]).collect()
}

fn proofs(run: &Run) -> Value {
    let count = |key: &str, modules: &[Module]| columns::named(key).over(modules, run.speaks_ebb()).unwrap_or(0.0);
    let title = |key: &str, modules: &[Module]| {
        let share = percent(count(key, modules), count("letrec", modules));
        format!("{}: {} ({share})", columns::named(key).heading, count(key, modules))
    };
    let row = |(label, modules): (&str, &[Module])| {
        let whole = count("letrec", modules);
        let parts = PROOFS.iter().map(|&key| (key.to_owned(), title(key, modules), count(key, modules) / whole));
        (whole > 0.0).then(|| bar(label, whole.to_string(), parts))
    };
    let legend: Vec<_> = PROOFS.iter().map(|key| json!({"class": key, "title": title(key, &run.modules)})).collect();
    json!({"bars": chart_rows(run).into_iter().filter_map(row).collect::<Vec<_>>(), "legend": legend})
}

fn overhead(run: &Run) -> Value {
    const PARTS: [(&str, &str); 3] =
        [("spec_lines", "Specs"), ("annot_lines", "Other annotations"), ("qualif_lines", "Qualifiers")];
    let share = |key: &str, modules: &[Module]| {
        let lines = |key| columns::named(key).over(modules, false).unwrap_or(0.0);
        lines(key) / lines("loc").max(1.0)
    };
    let overhead = |modules: &[Module]| PARTS.iter().map(|(key, _)| share(key, modules)).sum::<f64>();
    let title =
        |(key, name): (&str, &str), modules: &[Module]| format!("{name}: {}", percent(share(key, modules), 1.0));
    let rows = chart_rows(run);
    let widest = greatest(&rows.iter().map(|(_, modules)| overhead(modules)).collect::<Vec<_>>()).unwrap_or(0.0);
    let row = |&(label, modules): &(&str, &[Module])| {
        let parts = PARTS.map(|part| (part.0.to_owned(), title(part, modules), share(part.0, modules) / widest));
        bar(label, percent(overhead(modules), 1.0), parts)
    };
    let legend = PARTS.map(|part| json!({"class": part.0, "title": title(part, &run.modules)}));
    json!({"bars": rows.iter().map(row).collect::<Vec<_>>(), "legend": legend})
}
