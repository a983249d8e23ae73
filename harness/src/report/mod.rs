//! Renders stored results. Nothing here measures anything.

pub mod bars;
pub mod chart;
pub mod columns;
pub mod csv;
pub mod sarif;
pub mod source;
mod templates;
pub mod view;

use crate::output::Rendered;
use crate::run::{self, Run};
use anyhow::Result;
pub use templates::Templates;

pub const PAGE: &str = "report.html";
pub const RUN_FILES: &[&str] =
    &[run::FILE, "results.csv", "functions.csv", "results.sarif", PAGE, "table.tex", "table.md", "junit.xml"];
pub const CI_FILES: &[&str] = &["results.sarif", "junit.xml"];

/// The files of a run's directory: [`RUN_FILES`], and one for each further template of the user's.
pub fn of_run(run: &Run, templates: &Templates) -> Result<Rendered> {
    let [json, results, functions, sarif, templated @ ..] = RUN_FILES else { unreachable!("the list is longer") };
    let diagnostics = run.modules.iter().flat_map(|module| &module.findings).flat_map(|it| &it.diagnostics);
    let verifier = run.verifier.as_ref().map_or("ebb", |verifier| &verifier.name);
    let mut files = vec![
        (json.to_string(), serde_json::to_string_pretty(run)? + "\n"),
        (results.to_string(), csv::results(run)?),
        (functions.to_string(), csv::functions(run)?),
        (sarif.to_string(), sarif::render(verifier, diagnostics)),
    ];
    let view = view::of_run(run);
    for name in templated.iter().copied().chain(templates.additions()) {
        anyhow::ensure!(files.iter().all(|(taken, _)| taken != name), "a template cannot take the place of {name}");
        files.push((name.to_owned(), templates.render(name, &view)?));
    }
    Ok(files)
}
