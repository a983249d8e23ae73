//! Loads small programs from memory.

mod desugaring;
mod limits;
mod modules;
mod typing;

use ebb_haskell::{ErrorKind, LoadFailure, LoadOptions, Program, Sources};
use std::io;
use std::path::{Path, PathBuf};

/// Paths and texts. The first is the root.
struct Files<'a>(&'a [(&'a str, &'a str)]);

impl Sources for Files<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.0.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn exists(&self, path: &Path) -> bool {
        self.read(path).is_ok()
    }

    fn with_extension(&self, directory: &Path, extension: &str) -> Vec<PathBuf> {
        let paths = self.0.iter().map(|(name, _)| PathBuf::from(name));
        paths.filter(|path| path.parent() == Some(directory) && path.extension() == Some(extension.as_ref())).collect()
    }
}

/// Whatever loads must also pass the lint.
fn load_with(files: &[(&str, &str)], options: &LoadOptions) -> Result<Program, LoadFailure> {
    let program = ebb_haskell::load(Path::new(files[0].0), &Files(files), options)?;
    if let Err(flaw) = program.lint(program.code()) {
        panic!("{flaw:?} in\n{}", program.show_code(program.code()));
    }
    Ok(program)
}

fn load_all(files: &[(&str, &str)]) -> Program {
    load_with(files, &LoadOptions::default()).unwrap_or_else(|failure| panic!("{:?}", failure.errors))
}

fn load(text: &str) -> Program {
    load_all(&[("Main.hs", text)])
}

/// The error's kind, and its text after its file and line.
fn failure_of_all(files: &[(&str, &str)]) -> (ErrorKind, String) {
    let Err(failure) = load_with(files, &LoadOptions::default()) else { panic!("this loads:\n{}", files[0].1) };
    let error = &failure.errors[0];
    let span = error.span.expect("the error has a place");
    let path = failure.files[span.file.0 as usize].path.display();
    (error.kind, format!("{path}:{}: {}", span.start.line, error.message))
}

fn failure_of(text: &str) -> (ErrorKind, String) {
    failure_of_all(&[("Main.hs", text)])
}

fn name(text: &str) -> ebb_syntax::Name {
    let (qualifier, base) = text.rsplit_once('.').map_or((None, text), |(qualifier, base)| (Some(qualifier), base));
    ebb_syntax::Name { qualifier: qualifier.map(ebb_syntax::Symbol::new), base: ebb_syntax::Symbol::new(base) }
}

fn type_of(program: &Program, value: &str) -> String {
    let id = program.lookup_value(program.root(), name(value)).unwrap_or_else(|| panic!("no `{value}`"));
    program.show_scheme(&program.global(id).scheme)
}
