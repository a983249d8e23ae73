//! The directory in which a run is kept.

use super::{Module, Run, journal};
use crate::output::{Output, Rendered};
use crate::report;
use crate::sources::folder_of;
use anyhow::Result;
use std::path::{Path, PathBuf};

/// Takes a run's directory or its `run.json`.
pub fn home(run: &Path) -> PathBuf {
    if run.is_dir() { run.to_owned() } else { folder_of(run).to_owned() }
}

/// The pages of types that lie beside a stored run. Its links to any others are dropped.
pub fn stored_pages(run: &mut Run, path: &Path) -> Rendered {
    let page = |module: &mut Module| {
        let name = module.types_page.take().map(|_| module.page_name())?;
        let text = std::fs::read_to_string(home(path).join(&name)).ok()?;
        module.types_page = Some(name.clone());
        Some((name, text))
    };
    run.modules.iter_mut().filter_map(page).collect()
}

/// Fails now, not after hours of measuring, if the run could not be written.
pub fn open(directory: &Path) -> Result<Output> {
    let mut output = Output::open(directory, "run")?;
    if !output.has_ledger()
        && let Ok(run) = Run::load(directory)
    {
        output.adopt(copied_files(&run, directory));
    }
    output.check(report::RUN_FILES.iter().copied().chain([journal::FILE]))?;
    Ok(output)
}
/// What is the run's in a directory that has lost its ledger. Beside a lone `run.json`, a `table.tex` is the user's.
fn copied_files(run: &Run, directory: &Path) -> Vec<String> {
    // A published run leaves out the files that are only for CI.
    let mut essential = report::RUN_FILES.iter().filter(|name| !report::CI_FILES.contains(name));
    if !essential.all(|name| directory.join(name).is_file()) {
        return vec![super::FILE.to_owned()];
    }
    let pages = run.modules.iter().filter(|module| module.types_page.is_some()).map(Module::page_name);
    report::RUN_FILES.iter().map(|&name| name.to_owned()).chain(pages).collect()
}
