//! The files that are built into the binary.

use anyhow::Result;
use std::fs;
use std::path::Path;

/// Relative paths and contents.
pub type Files = &'static [(&'static str, &'static [u8])];

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

pub fn text(files: Files, name: &str) -> Option<&'static str> {
    files.iter().find(|(path, _)| *path == name).and_then(|(_, bytes)| std::str::from_utf8(bytes).ok())
}

/// The names of the YAML files, without their extension.
pub fn yaml_names(files: Files) -> Vec<&'static str> {
    files.iter().filter_map(|(path, _)| path.strip_suffix(".yaml")).collect()
}

pub fn unpack(files: Files, directory: &Path) -> Result<()> {
    for (name, bytes) in files {
        let path = directory.join(name);
        fs::create_dir_all(path.parent().unwrap_or(directory))?;
        fs::write(path, bytes)?;
    }
    Ok(())
}

/// ebb's version, with its commit where the build knew it.
pub fn version() -> String {
    format!("{} {}", env!("CARGO_PKG_VERSION"), env!("EBB_COMMIT")).trim_end().to_owned()
}
