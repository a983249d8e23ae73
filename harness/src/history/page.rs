//! The history as a report: a page of charts, and for each commit its run and its diff.

use super::Timeline;
use super::store::{Conditions, Measured, Store};
use crate::diff::{Category, Diff, Policy, Thresholds};
use crate::git::Commit;
use crate::output::Rendered;
use crate::report::chart::{Chart, Line, Point};
use crate::report::{self, Templates, columns, view};
use crate::run::{Module, Run};
use crate::statistics::levels;
use crate::wording::spelling;
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const FORMAT_VERSION: u32 = 1;
const TOTAL_CHARTS: &[&[&str]] = &[
    &["seconds"],
    &["resources"],
    &["loc", "spec_lines"],
    &["hints", "witnesses", "serious"],
    &["assumptions", "stubs", "believed_lazy", "error_calls"],
];
const MODULE_CHARTS: &[&[&str]] = &[&["seconds"], &["resources"], &["hints", "witnesses", "serious", "trusted"]];

struct Entry {
    commit: Commit,
    measured: Measured,
    diff: Option<Diff>,
    /// Unique among all the series.
    slug: String,
}

pub fn render(store: &Store, policy: &Policy) -> Result<Rendered> {
    let templates = Templates::built_in()?;
    let (mut files, mut pages, mut data) = (Vec::new(), Vec::new(), Vec::new());
    for (series, conditions) in store.all_series()? {
        let mut timeline = Timeline::new(policy);
        let entry = |(commit, measured): (Commit, Measured)| {
            let diff = measured.as_ref().ok().and_then(|run| timeline.advance(run));
            Entry { slug: format!("{}-{}", pages.len() + 1, commit.short()), commit, measured, diff }
        };
        let entries: Vec<Entry> = store.commits(series)?.into_iter().map(entry).collect();
        if entries.is_empty() {
            continue;
        }
        for entry in &entries {
            if let Ok(run) = &entry.measured {
                files.push((entry.run_page(), templates.render(report::PAGE, &view::of_run(run))?));
            }
            if let Some(diff) = &entry.diff {
                let mut page = serde_json::to_value(diff)?;
                page["commit"] = entry.row();
                files.push((entry.diff_page(), templates.render("diff.html", &page)?));
            }
        }
        data.push(json!({"conditions": conditions, "commits": entries.iter().map(Entry::data).collect::<Vec<_>>()}));
        pages.push(section(&conditions, &entries, policy));
    }
    ensure!(!pages.is_empty(), "the history has no finished commit yet");
    files.push((report::PAGE.to_owned(), templates.render("history.html", &json!({"series": pages}))?));
    files.push(("history.json".to_owned(), format!("{:#}\n", json!({"version": FORMAT_VERSION, "series": data}))));
    Ok(files)
}

impl Entry {
    fn run_page(&self) -> String {
        format!("runs/{}.html", self.slug)
    }

    fn diff_page(&self) -> String {
        format!("diffs/{}.html", self.slug)
    }

    fn data(&self) -> Value {
        let changes = self.diff.as_ref().map_or(&[][..], |diff| &diff.changes);
        json!({"commit": self.commit, "failure": self.measured.as_ref().err(), "changes": changes})
    }

    fn row(&self) -> Value {
        const SHOWN: usize = 4;
        let run = self.measured.as_ref().ok();
        let time = columns::named("seconds");
        let notable = self.diff.iter().flat_map(|diff| &diff.changes).filter(|it| it.category != Category::Edited);
        json!({
            "short": self.commit.short(),
            "subject": self.commit.subject,
            "date": self.commit.date,
            "failure": self.measured.as_ref().err(),
            "correct": run.map(|run| format!("{} of {}", run.correct(), run.modules.len())),
            "seconds": run.map(|run| time.show(time.over(&run.modules, false))),
            "changes": notable.clone().take(SHOWN).collect::<Vec<_>>(),
            "more": notable.count().saturating_sub(SHOWN),
            "run_page": run.map(|_| self.run_page()),
            "diff_page": self.diff.as_ref().map(|_| self.diff_page()),
        })
    }
}

fn section(conditions: &Conditions, entries: &[Entry], policy: &Policy) -> Value {
    let runs = || entries.iter().filter_map(|entry| entry.measured.as_ref().ok());
    let thresholds = runs().next_back().map_or_else(Thresholds::default, |run| policy.thresholds(run));
    let plotter = Plotter { entries, thresholds };
    let verdicts = plotter.chart(
        "Modules".to_owned(),
        [
            plotter.counts("Verdict as expected", |run| run.verifier.as_ref().map(|_| run.correct() as f64)),
            plotter.counts("All", |run| Some(run.modules.len() as f64)),
        ]
        .into_iter()
        .flatten()
        .collect(),
    );
    let totals = verdicts.into_iter().chain(TOTAL_CHARTS.iter().filter_map(|keys| plotter.columns(keys, None)));

    let names: BTreeSet<&str> = runs().flat_map(|run| &run.modules).map(|module| module.name.as_str()).collect();
    let module = |name: &str| {
        let state = |entry: &Entry| {
            let module = entry.measured.as_ref().ok().and_then(|run| run.modules.iter().find(|it| it.name == name));
            let link = module.map(|module| format!("{}#module-{}", entry.run_page(), module.position));
            json!({"verdict": spelling(&module.and_then(Module::verdict)), "short": entry.commit.short(), "link": link})
        };
        let changes = entries.iter().flat_map(|entry| &entry.diff).flat_map(|diff| &diff.changes);
        json!({
            "name": name,
            "states": entries.iter().map(state).collect::<Vec<_>>(),
            "regressions": changes.filter(|change| change.regression && change.module == name).count(),
            "charts": MODULE_CHARTS.iter().filter_map(|keys| plotter.columns(keys, Some(name))).collect::<Vec<_>>(),
        })
    };
    json!({
        "title": conditions.first().map(|(_, title)| title),
        "conditions": conditions.get(1..),
        "gaps": entries.iter().filter(|entry| entry.measured.is_err()).count(),
        "regressed": entries.iter().filter(|entry| entry.diff.as_ref().is_some_and(|it| it.regressions > 0)).count(),
        "steps": plotter.steps(),
        "charts": totals.collect::<Vec<_>>(),
        "commits": entries.iter().map(Entry::row).collect::<Vec<_>>(),
        "modules": names.into_iter().map(module).collect::<Vec<_>>(),
    })
}

struct Plotter<'a> {
    entries: &'a [Entry],
    thresholds: Thresholds,
}

impl Plotter<'_> {
    /// The position and value of each commit that has one.
    fn values(&self, value: impl Fn(&Run) -> Option<f64>) -> (Vec<usize>, Vec<f64>) {
        let entries = self.entries.iter().enumerate();
        entries.filter_map(|(at, entry)| Some((at, value(entry.measured.as_ref().ok()?)?))).unzip()
    }

    /// Draws `levels` as flat pieces over the points, and marks each point at which `is_step` holds of two levels.
    fn line(
        &self,
        name: &str,
        positions: &[usize],
        shown: &[(f64, String)],
        levels: &[f64],
        is_step: impl Fn(f64, f64) -> bool,
    ) -> Line {
        let mut line = Line { name: name.to_owned(), ..Line::default() };
        for (index, (&at, (value, text))) in positions.iter().zip(shown).enumerate() {
            let (entry, before) = (&self.entries[at], levels[index.saturating_sub(1)]);
            if before != levels[index] {
                line.path.extend([(at as f64 - 0.5, before), (at as f64 - 0.5, levels[index])]);
            }
            line.path.push((at as f64, levels[index]));
            line.points.push(Point {
                at: (at as f64, *value),
                title: format!("{} {}\n{name}: {text}", entry.commit.short(), entry.commit.subject),
                link: Some(if entry.diff.is_some() { entry.diff_page() } else { entry.run_page() }),
                marked: is_step(before, levels[index]),
            });
        }
        line
    }

    /// Counts repeat exactly, so each change is a step.
    fn counts(&self, name: &str, value: impl Fn(&Run) -> Option<f64>) -> Option<Line> {
        let (positions, values) = self.values(value);
        let shown: Vec<_> = values.iter().map(|&value| (value, value.to_string())).collect();
        (!values.is_empty()).then(|| self.line(name, &positions, &shown, &values, |before, after| before != after))
    }

    fn times(&self, name: &str, value: impl Fn(&Run) -> Option<f64>) -> Option<Line> {
        let (positions, values) = self.values(value);
        let shown: Vec<_> = values.iter().map(|&value| (value, format!("{value:.3}"))).collect();
        let is_step =
            |before, after| self.thresholds.is_slowdown(before, after) || self.thresholds.is_slowdown(after, before);
        (!values.is_empty()).then(|| self.line(name, &positions, &shown, &levels(&values), is_step))
    }

    /// A chart of columns, summed over one module or all.
    fn columns(&self, keys: &[&str], module: Option<&str>) -> Option<Value> {
        let line = |key: &&str| {
            let column = columns::named(key);
            let chosen = |it: &&Module| module.is_none_or(|name| it.name == name);
            let value = |run: &Run| column.over(run.modules.iter().filter(chosen), run.speaks_ebb());
            if column.repeats() { self.counts(column.heading, value) } else { self.times(column.heading, value) }
        };
        let lines: Vec<Line> = keys.iter().filter_map(line).collect();
        self.chart(lines.iter().map(|line| line.name.as_str()).collect::<Vec<_>>().join(", "), lines)
    }

    fn chart(&self, title: String, mut lines: Vec<Line>) -> Option<Value> {
        lines.iter_mut().enumerate().for_each(|(index, line)| line.class = format!("c{index}"));
        let last = self.entries.len() - 1;
        let positions = BTreeSet::from([0, last / 2, last]);
        let x_ticks = positions.into_iter().map(|at| (at as f64, self.entries[at].commit.short().to_owned())).collect();
        (!lines.is_empty())
            .then(|| Chart { title, x_title: "commits, oldest first", x_ticks, logarithmic: false, lines }.lay_out())
    }

    /// Lasting changes in the total time, and slow drift from its best level.
    fn steps(&self) -> Vec<String> {
        let (positions, times) = self.values(|run| columns::named("seconds").over(&run.modules, false));
        let levels = levels(&times);
        let commit = |index: usize| &self.entries[positions[index]].commit;
        let step = |index: usize| {
            let (before, after) = (levels[index - 1], levels[index]);
            let stepped = self.thresholds.is_slowdown(before, after) || self.thresholds.is_slowdown(after, before);
            let (last, first) = (commit(index - 1), commit(index));
            let between = first.depth.saturating_sub(last.depth + 1);
            let unmeasured = if between > 0 { format!(", with {between} unmeasured between") } else { String::new() };
            stepped.then(|| {
                format!(
                    "Total time went from {before:.2} s to {after:.2} s between {} and {}{unmeasured}.",
                    last.short(),
                    first.short()
                )
            })
        };
        let mut steps: Vec<_> = (1..levels.len()).filter_map(step).collect();
        if let Some((best, &now)) = crate::statistics::least(&levels).zip(levels.last())
            && self.thresholds.is_slowdown(best, now)
        {
            steps.push(format!("It is now {:.2} times its best level, {best:.2} s.", now / best));
        }
        steps
    }
}
