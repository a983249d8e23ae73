//! Embeds the templates and the corpus. They are reached through links in this folder, which `cargo package` follows.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| env::var_os(name).map(PathBuf::from).ok_or_else(|| io::Error::other(name));
    let package = variable("CARGO_MANIFEST_DIR")?;
    let mut code = String::new();
    for folder in ["templates", "corpus", "verifiers"] {
        println!("cargo::rerun-if-changed={folder}");
        let _ = writeln!(code, "pub const {}: Files = &[", folder.to_uppercase());
        list(&package.join(folder), Path::new(""), &mut code)?;
        code.push_str("];\n");
    }
    // Only release builds, the ones that measure, name their commit: others would be rebuilt at each one.
    let commit = if env::var("PROFILE").is_ok_and(|profile| profile == "release") { commit() } else { None };
    println!("cargo::rustc-env=EBB_COMMIT={}", commit.unwrap_or_default());
    fs::write(variable("OUT_DIR")?.join("embedded.rs"), code)
}

fn list(root: &Path, folder: &Path, code: &mut String) -> io::Result<()> {
    let mut names =
        fs::read_dir(root.join(folder))?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    names.sort();
    for relative in names.iter().filter(|name| !name.to_string_lossy().starts_with('.')).map(|name| folder.join(name)) {
        let path = root.join(&relative);
        if path.is_dir() {
            list(root, &relative, code)?;
        } else {
            let _ = writeln!(code, "    ({relative:?}, include_bytes!({path:?})),");
        }
    }
    Ok(())
}

fn commit() -> Option<String> {
    let git = |arguments: &[&str]| {
        let output = Command::new("git").args(arguments).output().ok().filter(|output| output.status.success())?;
        Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    // A package may be unpacked inside somebody else's repository.
    git(&["ls-files", "--error-unmatch", "build.rs"])?;
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    if Path::new(&log).exists() {
        println!("cargo::rerun-if-changed={log}");
    }
    git(&["rev-parse", "--short=12", "HEAD"])
}
