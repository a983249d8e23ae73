//! The CSV files: full precision, and an empty cell for what was not measured.

use super::columns::COLUMNS;
use super::view::{stage_names, stage_seconds, verdict_without_trust_lazy};
use crate::comparison::Entrant;
use crate::run::Run;
use crate::wording::spelling;
use anyhow::Result;

pub fn results(run: &Run) -> Result<String> {
    let stages = stage_names(run);
    let header = (["module", "group", "path", "verdict", "expected"].into_iter())
        .chain(COLUMNS.iter().map(|column| column.key))
        .chain(["verdict_no_trust_lazy", "outcome"])
        .map(String::from)
        .chain(stages.iter().map(|stage| text(&format!("stage_{stage}"))));
    let rows = run.modules.iter().map(|module| {
        let names = [text(&module.name), text(&module.group), text(&module.path)];
        (names.into_iter())
            .chain([spelling(&module.verdict()), spelling(&module.expected.verdict)])
            .chain(COLUMNS.iter().map(|column| number(column.value(module, run.speaks_ebb()))))
            .chain([spelling(&verdict_without_trust_lazy(run, module)), spelling(&module.outcome())])
            .chain(stages.iter().map(|stage| number(stage_seconds(module, stage))))
            .collect()
    });
    table(header, rows)
}

pub fn functions(run: &Run) -> Result<String> {
    let rows = run.modules.iter().flat_map(|module| {
        module.recursive().iter().map(|binder| {
            let (status, by, metric) = (spelling(&binder.status), spelling(&binder.by), binder.metric.as_deref());
            vec![
                text(&module.name),
                text(&binder.path),
                binder.line.to_string(),
                status,
                by,
                text(metric.unwrap_or("")),
            ]
        })
    });
    table(["module", "name", "line", "status", "by", "metric"], rows)
}

pub fn comparison(entrants: &[Entrant]) -> Result<String> {
    let mut rows = Vec::new();
    for entrant in entrants {
        for module in &entrant.run.modules {
            rows.extend(module.recursive().iter().map(|binder| {
                let strategy = entrant.strategy.clone().unwrap_or_default();
                let metric = text(binder.metric.as_deref().unwrap_or(""));
                let place = [text(&module.name), text(&binder.path), binder.line.to_string()];
                let answer =
                    [strategy, spelling(&entrant.hints), spelling(&binder.status), metric, spelling(&binder.by)];
                let context = [text(&entrant.verifier), spelling(&module.verdict()), number(module.seconds())];
                [&place[..], &answer, &context].concat()
            }));
        }
    }
    let header = "module,name,line,strategy,hints,status,metric,by,verifier,verdict,module_seconds";
    table(header.split(','), rows.into_iter())
}

fn table<Name: AsRef<[u8]>>(
    header: impl IntoIterator<Item = Name>,
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row)?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}

/// An apostrophe keeps a spreadsheet from reading an operator's name, or worse, as a formula.
fn text(cell: &str) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.to_owned() }
}

fn number(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
