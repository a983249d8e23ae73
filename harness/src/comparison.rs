//! Several runs of one corpus side by side, binder by binder.

use crate::options::CheckOptions;
use crate::output::Rendered;
use crate::report::chart::{Chart, Line, Point};
use crate::report::{self, Templates, bars, columns, csv, view};
use crate::run::{Module, Outcome, Run};
use crate::statistics::least;
use crate::wording::{percent, spelling};
use anyhow::Result;
use clap::ValueEnum;
use ebb_verifier::{ProvedBy, Recursive, Status};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::HashMap;

pub const TABLE: &str = "compare.csv";
/// The strategy that contains the others, and would leave them no unique win.
const ALL_IN_ONE: &str = "auto";
/// The strategy that without hints tries only the default metric.
const DEFAULT_METRIC: &str = "paper";
/// How many colours the style sheet has for lines.
const COLOURS: usize = 8;

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Hints {
    With,
    Without,
}

pub struct Entrant {
    /// The strategy, the verifier or both: unique among the entrants with the same hints.
    pub label: String,
    pub verifier: String,
    /// Absent for a verifier that has no strategies.
    pub strategy: Option<String>,
    pub hints: Hints,
    pub run: Run,
}

/// A recursive binder, and what each entrant said of it.
struct Binder<'a> {
    module: &'a str,
    first: &'a Recursive,
    answers: Vec<Option<&'a Recursive>>,
}

impl Binder<'_> {
    fn has(&self, entrant: usize, status: Status) -> bool {
        self.answers[entrant].is_some_and(|answer| answer.status == status)
    }

    fn proved(&self, entrant: usize) -> bool {
        self.has(entrant, Status::Proved)
    }

    fn leans_on(&self, help: ProvedBy) -> bool {
        self.answers.iter().flatten().any(|answer| answer.by == Some(help))
    }

    fn name(&self) -> String {
        format!("{}.{}", self.module, self.first.path)
    }
}

struct Comparison<'a> {
    entrants: &'a [Entrant],
    /// Without those whose termination no entrant checked.
    binders: Vec<Binder<'a>>,
    unchecked: usize,
}

/// Takes at least one entrant. All have the same modules, in the same order.
pub fn render(entrants: &[Entrant]) -> Result<Rendered> {
    let page = Templates::built_in()?.render("compare.html", &Comparison::new(entrants).view())?;
    Ok(vec![(report::PAGE.to_owned(), page), (TABLE.to_owned(), csv::comparison(entrants)?)])
}

/// The time of a module that got its expected verdict.
fn solved_in(module: &Module) -> Option<f64> {
    module.seconds().filter(|_| module.outcome() == Some(Outcome::Correct))
}

impl<'a> Comparison<'a> {
    fn new(entrants: &'a [Entrant]) -> Self {
        let mut binders: Vec<Binder> = Vec::new();
        for (at, module) in entrants[0].run.modules.iter().enumerate() {
            let mut rows = HashMap::new();
            for (column, entrant) in entrants.iter().enumerate() {
                for answer in entrant.run.modules[at].recursive() {
                    let row = *rows.entry(&answer.path).or_insert_with(|| {
                        binders.push(Binder {
                            module: &module.name,
                            first: answer,
                            answers: vec![None; entrants.len()],
                        });
                        binders.len() - 1
                    });
                    binders[row].answers[column] = Some(answer);
                }
            }
        }
        let all = binders.len();
        binders.retain(|binder| binder.answers.iter().flatten().any(|answer| answer.status != Status::Unchecked));
        Self { entrants, unchecked: all - binders.len(), binders }
    }

    fn count(&self, holds: impl Fn(&Binder) -> bool) -> usize {
        self.binders.iter().filter(|binder| holds(binder)).count()
    }

    fn names(&self, holds: impl Fn(&Binder) -> bool) -> Vec<String> {
        self.binders.iter().filter(|binder| holds(binder)).map(Binder::name).collect()
    }

    /// Each such module, with the entrants under which it is so.
    fn modules_with(&self, outcome: Outcome) -> Vec<String> {
        let describe = |(at, module): (usize, &Module)| {
            let entrants = self.entrants.iter().filter(|it| it.run.modules[at].outcome() == Some(outcome));
            let labels: Vec<_> = entrants.map(|it| format!("{} {} hints", it.label, spelling(&it.hints))).collect();
            (!labels.is_empty()).then(|| format!("{} under {}", module.name, labels.join(", ")))
        };
        self.entrants[0].run.modules.iter().enumerate().filter_map(describe).collect()
    }

    fn view(&self) -> Value {
        let run = &self.entrants[0].run;
        let divisions = [Hints::Without, Hints::With].into_iter().filter_map(|hints| self.division(hints));
        let mut provenance = view::provenance(run);
        provenance.retain(|(label, _)| *label != "Flags" && *label != "Verifier");
        let shared = CheckOptions { strategy: None, ignore_hints: false, ..run.settings.options.clone() };
        provenance.push(("Flags", shared.flags().join(" ")));
        let mut verifiers: Vec<_> = self.entrants.iter().flat_map(|it| &it.run.verifier).map(|it| it.label()).collect();
        verifiers.dedup();
        provenance.push(("Verifiers", verifiers.join(", ")));
        json!({
            "corpus": run.corpus,
            "modules": run.modules.len(),
            "binders": self.binders.len(),
            "unchecked": self.unchecked,
            "hinted": self.count(|binder| binder.leans_on(ProvedBy::Hint)),
            "witnessed": self.count(|binder| binder.leans_on(ProvedBy::Witness)),
            "marked": self.count(|binder| (0..self.entrants.len()).any(|it| binder.has(it, Status::Serious))),
            "reference": self.beside_reference(),
            "wrongly_safe": self.modules_with(Outcome::WronglySafe),
            "unanswered": self.modules_with(Outcome::Unanswered),
            "divisions": divisions.collect::<Vec<_>>(),
            "provenance": provenance,
        })
    }

    /// The binders that needed help by the manifest's reference figures, and those that the default metric leaves.
    fn beside_reference(&self) -> Option<Value> {
        let run = &self.entrants[0].run;
        let total = |key: &str| run.modules.iter().map(|module| module.reference.get(key)).sum::<Option<f64>>();
        let (theirs, ours) = (total("letrec")?, self.binders.len());
        let helped = total("serious")? + total("hints")? + total("witnesses")?;
        let is_default = |it: &Entrant| it.strategy.as_deref() == Some(DEFAULT_METRIC) && it.hints == Hints::Without;
        let proved = self.entrants.iter().position(is_default).map(|at| self.count(|binder| binder.proved(at)))?;
        Some(json!({
            "name": run.corpus.reference.as_ref()?.name,
            "binders": theirs as u64,
            "helped": helped as u64,
            "share": percent(theirs - helped, theirs),
            "share_of_ours": percent(ours as f64 - helped, ours as f64),
            "default": {"proved": proved, "left": ours - proved, "share": percent(proved as f64, ours as f64)},
        }))
    }

    /// The entrants that had the same help, against each other.
    fn division(&self, hints: Hints) -> Option<Value> {
        let members: Vec<usize> = (0..self.entrants.len()).filter(|&at| self.entrants[at].hints == hints).collect();
        let listing: Vec<usize> = members.iter().copied().filter(|&at| self.entrants[at].run.speaks_ebb()).collect();
        let modules = &self.entrants[*members.first()?].run.modules;
        let fastest = |at: usize| {
            least(&members.iter().filter_map(|&it| solved_in(&self.entrants[it].run.modules[at])).collect::<Vec<_>>())
        };
        let best_times: Vec<_> =
            modules.iter().enumerate().filter_map(|(at, it)| Some((it.name.as_str(), fastest(at)?))).collect();
        let best = self.count(|binder| listing.iter().any(|&it| binder.proved(it)));
        let labels = |members: &[usize]| members.iter().map(|&it| self.entrants[it].label.as_str()).collect::<Vec<_>>();
        let beats = |&winner: &usize| {
            let cell =
                |&loser: &usize| (loser != winner).then(|| self.count(|it| it.proved(winner) && !it.proved(loser)));
            json!({"label": self.entrants[winner].label, "cells": listing.iter().map(cell).collect::<Vec<_>>()})
        };
        let bar = |label: &str, class: String, proved: usize| {
            let share = proved as f64 / self.binders.len() as f64;
            bars::bar(
                label,
                format!("{proved} ({})", percent(share, 1.0)),
                [(class, format!("{proved} proved"), share)],
            )
        };
        let bars = members.iter().enumerate().filter(|(_, it)| listing.contains(it)).map(|(colour, &it)| {
            bar(&self.entrants[it].label, format!("c{}", colour % COLOURS), self.count(|binder| binder.proved(it)))
        });
        let bars = bars.chain([bar("virtual best", "best".to_owned(), best)]).filter(|_| !self.binders.is_empty());
        Some(json!({
            "hints": hints,
            "labels": labels(&members),
            "listing": labels(&listing),
            "standings": members.iter().map(|&it| self.standing(it, &listing)).collect::<Vec<_>>(),
            "best": {
                "proved": best,
                "share": percent(best as f64, self.binders.len() as f64),
                "solved": best_times.len(),
                "seconds": format!("{:.2}", best_times.iter().fold(0.0, |sum, (_, seconds)| sum + seconds)),
            },
            "bars": bars.collect::<Vec<_>>(),
            "cactus": self.cactus(&members, best_times),
            "pairs": listing.iter().map(beats).collect::<Vec<_>>(),
            "matrix": self.binders.iter().map(|binder| matrix_row(binder, &listing)).collect::<Vec<_>>(),
            "verdicts": (0..modules.len()).map(|at| self.verdict_row(at, &members)).collect::<Vec<_>>(),
        }))
    }

    fn standing(&self, own: usize, rivals: &[usize]) -> Value {
        let Entrant { label, run, strategy, .. } = &self.entrants[own];
        let only_among = |counts: &dyn Fn(usize) -> bool| {
            self.names(|binder| {
                binder.proved(own) && rivals.iter().all(|&it| it == own || !counts(it) || !binder.proved(it))
            })
        };
        let is_single = |at: usize| self.entrants[at].strategy.as_deref() != Some(ALL_IN_ONE);
        let unaided = |binder: &Binder| {
            binder.proved(own)
                && binder.answers[own].is_some_and(|it| !matches!(it.by, Some(ProvedBy::Hint | ProvedBy::Witness)))
        };
        let marked = |binder: &Binder| (0..self.entrants.len()).any(|it| binder.has(it, Status::Serious));
        let proved = self.count(|binder| binder.proved(own));
        json!({
            "label": label,
            "lists_binders": strategy.is_some(),
            "proved": proved,
            "share": percent(proved as f64, self.binders.len() as f64),
            "serious": self.count(|binder| binder.has(own, Status::Serious)),
            "solved": run.modules.iter().filter_map(solved_in).count(),
            "seconds": format!("{:.2}", columns::named("seconds").over(&run.modules, false).unwrap_or(0.0)),
            "unique": only_among(&|_| true),
            "unique_but_auto": (is_single(own) && rivals.iter().any(|&it| it != own && is_single(it))).then(|| only_among(&is_single)),
            "needless_hints": self.names(|binder| binder.leans_on(ProvedBy::Hint) && unaided(binder)),
            "needless_witnesses": self.names(|binder| binder.leans_on(ProvedBy::Witness) && unaided(binder)),
            "needless_marks": self.names(|binder| marked(binder) && binder.proved(own)),
        })
    }

    fn cactus(&self, members: &[usize], best_times: Vec<(&str, f64)>) -> Value {
        let line = |name: &str, class: String, mut times: Vec<(&str, f64)>| {
            times.sort_by(|a, b| a.1.total_cmp(&b.1));
            let point = |(rank, (module, seconds)): (usize, (&str, f64))| {
                let title = format!("{name}: {module}, {seconds:.3} s");
                Point { at: (rank as f64 + 1.0, seconds), title, link: None, marked: false }
            };
            let points: Vec<_> = times.into_iter().enumerate().map(point).collect();
            Line { name: name.to_owned(), class, path: points.iter().map(|point| point.at).collect(), points }
        };
        let of_member = |(colour, &member): (usize, &usize)| {
            let Entrant { label, run, .. } = &self.entrants[member];
            let times = run.modules.iter().filter_map(|module| Some((module.name.as_str(), solved_in(module)?)));
            line(label, format!("c{}", colour % COLOURS), times.collect())
        };
        let best = Line { points: Vec::new(), ..line("virtual best", "best".to_owned(), best_times) };
        let lines = members.iter().enumerate().map(of_member).chain([best]).collect();
        let (title, x_title) =
            ("Seconds for the k-th fastest module".to_owned(), "k, of the modules with the expected verdict");
        Chart { title, x_title, logarithmic: true, lines, ..Chart::default() }.lay_out()
    }

    fn verdict_row(&self, at: usize, members: &[usize]) -> Value {
        let modules: Vec<&Module> = members.iter().map(|&it| &self.entrants[it].run.modules[at]).collect();
        let cell = |module: &&Module| {
            let seconds = format!("{:.2}", module.seconds().unwrap_or(0.0));
            json!({"verdict": module.verdict(), "seconds": seconds, "checked_nothing": module.checked_nothing()})
        };
        let differs = modules.iter().any(|module| module.verdict() != modules[0].verdict());
        let unsolved = modules.iter().all(|module| solved_in(module).is_none());
        json!({"name": modules[0].name, "tags": tags(differs, unsolved), "cells": modules.iter().map(cell).collect::<Vec<_>>()})
    }
}

fn matrix_row(binder: &Binder, members: &[usize]) -> Value {
    let cell = |&member: &usize| {
        let answer = binder.answers[member];
        let status = answer.map_or("no answer".to_owned(), |answer| spelling(&answer.status));
        let metric = answer.filter(|_| binder.proved(member)).and_then(|answer| answer.metric.clone());
        json!({"text": metric.unwrap_or_else(|| status.clone()), "status": status})
    };
    let provers = members.iter().filter(|&&member| binder.proved(member)).count();
    let tags = tags(provers != 0 && provers != members.len(), provers == 0);
    let cells: Vec<_> = members.iter().map(cell).collect();
    json!({"module": binder.module, "name": binder.first.path, "line": binder.first.line, "tags": tags, "cells": cells})
}

fn tags(differs: bool, unsolved: bool) -> String {
    let tags = [differs.then_some("differs"), unsolved.then_some("unsolved")];
    tags.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
