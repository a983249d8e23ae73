//! The CSV files: full precision, and an empty cell for what was not measured.

use super::columns::COLUMNS;
use super::view::{stage_names, stage_seconds, verdict_without_trust_lazy};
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
        module.findings.iter().flat_map(|findings| &findings.recursive).map(|binder| {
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

pub fn table<Name: AsRef<[u8]>>(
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
pub fn text(cell: &str) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.to_owned() }
}

pub fn number(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
