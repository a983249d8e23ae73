//! Parses Haskell, `.spec` and `.hquals` files, and prints the first error of each.
//!
//! Usage: `parse [--tree] [-DNAME=VALUE] [-XExtension] [-iDIR] FILE…`

use ebb_syntax::{FileId, Settings, Source, decode, parse_module, parse_spec};
use std::error::Error;
use std::fmt::Debug;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let mut settings = Settings::default();
    let mut directories = Vec::new();
    let mut show_tree = false;
    let mut status = ExitCode::SUCCESS;
    for argument in std::env::args().skip(1) {
        if let Some(definition) = argument.strip_prefix("-D") {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            settings.defines.push((name.to_owned(), value.to_owned()));
        } else if let Some(extension) = argument.strip_prefix("-X") {
            settings.extensions.push(extension.to_owned());
        } else if let Some(directory) = argument.strip_prefix("-i") {
            directories.push(PathBuf::from(directory));
        } else if argument == "--tree" {
            show_tree = true;
        } else {
            match parse(Path::new(&argument), &settings, &directories) {
                Ok(tree) if show_tree => println!("{tree:#?}"),
                Ok(_) => {}
                Err(error) => {
                    eprintln!("{argument}:{error}");
                    status = ExitCode::FAILURE;
                }
            }
        }
    }
    status
}

fn parse(path: &Path, settings: &Settings, directories: &[PathBuf]) -> Result<Box<dyn Debug>, Box<dyn Error>> {
    let file = FileId::default();
    let text = decode(&fs::read(path)?, file)?;
    if path.extension().is_some_and(|extension| extension == "spec" || extension == "hquals") {
        return Ok(Box::new(parse_spec(&text, file)?));
    }
    let mut includes = |from: &Path, name: &str| {
        let candidates = from.parent().into_iter().chain(directories.iter().map(PathBuf::as_path));
        candidates
            .map(|directory| directory.join(name))
            .find_map(|path| fs::read(&path).ok().map(|bytes| (path, bytes)))
    };
    Ok(Box::new(parse_module(Source { file, path, text: &text }, settings, &mut includes)?))
}
