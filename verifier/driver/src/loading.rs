//! Reads a module and its imports from the disk.

use crate::reporting::diagnostic;
use crate::{Kind, Options, Report, Severity};
use ebb_haskell::{ErrorKind, LoadFailure, LoadOptions, Program, Sources};
use ebb_syntax::{Settings, Source};
use std::path::Path;
use std::{fs, io};

pub struct Disk;

impl Sources for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // A pipe or a device might never end.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        fs::read(path)
    }

    fn exists(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn with_extension(&self, directory: &Path, extension: &str) -> Vec<std::path::PathBuf> {
        // The empty path is the working directory.
        let entries = fs::read_dir(directory.join(".")).into_iter().flatten().flatten();
        let paths = entries.map(|entry| directory.join(entry.file_name()));
        paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
    }
}

pub fn load_options(options: &Options) -> LoadOptions {
    LoadOptions {
        include: options.include.clone(),
        defines: options.defines.clone(),
        extensions: options.extensions.clone(),
        era: options.era(),
        ..LoadOptions::default()
    }
}

pub fn failure_report(path: &Path, failure: &LoadFailure) -> Report {
    let mut report = Report::empty(path, failure.module.map(|name| name.as_str()));
    for error in &failure.errors {
        let kind = match error.kind {
            ErrorKind::Io => Kind::Io,
            ErrorKind::Parse => Kind::Parse,
            ErrorKind::Import => Kind::Import,
            ErrorKind::Type => Kind::Type,
            ErrorKind::Unsupported => Kind::Unsupported,
            ErrorKind::Limit => Kind::Limit,
        };
        report.add(diagnostic(path, &failure.files, kind, Severity::Error, error.span, error.message.clone()));
    }
    report
}

/// The root's syntax tree, which loading does not keep.
pub fn syntax_dump(program: &Program, options: &Options) -> String {
    let file = program.module(program.root()).file.unwrap_or_default();
    let Some(root) = program.files().get(file.0 as usize) else { return String::new() };
    let settings = Settings { defines: options.defines.clone(), extensions: options.extensions.clone() };
    let mut include = |from: &Path, name: &str| {
        let directories = from.parent().into_iter().chain(options.include.iter().map(AsRef::as_ref));
        directories
            .map(|directory| directory.join(name))
            .find_map(|path| Some((Disk.read(&path).ok()?, path)))
            .map(|(text, path)| (path, text))
    };
    match ebb_syntax::parse_module(Source { file, path: &root.path, text: &root.text }, &settings, &mut include) {
        Ok(module) => format!("{module:#?}"),
        Err(error) => error.to_string(),
    }
}
