//! Turns `data/` into sorted tables, so that a run of ebb parses only what it looks up.

#[path = "../src/format.rs"]
mod format;
mod overlay;
mod specs;
mod template;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    println!("cargo::rerun-if-changed=data");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut generated = format::Modules::new();
    for path in files("data/interfaces")? {
        let modules = format::parse(&fs::read_to_string(&path)?);
        generated.extend(modules.map_err(|error| format!("{}: {error}", path.display()))?);
    }
    let (modern, of_2013) = (overlay::apply(generated.clone(), "modern")?, overlay::apply(generated, "2013")?);
    let specs = specs::source("MODERN", "modern", &modern)? + &specs::source("OF_2013", "2013", &of_2013)?;
    fs::write(out.join("specs.rs"), specs)?;
    let (modern, of_2013) = (format::rows(&modern), format::rows(&of_2013));
    fs::write(out.join("shared.table"), format::table(modern.intersection(&of_2013)))?;
    fs::write(out.join("modern.table"), format::table(modern.difference(&of_2013)))?;
    fs::write(out.join("2013.table"), format::table(of_2013.difference(&modern)))?;
    Ok(())
}

/// The files of a folder, by name. Git keeps no empty folder, so a missing one has none.
fn files(folder: impl AsRef<Path>) -> Outcome<Vec<PathBuf>> {
    if !folder.as_ref().exists() {
        return Ok(Vec::new());
    }
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
