//! Prints the core of Haskell modules: `core [--2013] [--quiet] [-iDIR]… [-DNAME=VALUE]… FILE…`

use ebb_haskell::{Era, LoadOptions, Sources};
use std::path::Path;
use std::process::ExitCode;

struct Disk;

impl Sources for Disk {
    fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        std::fs::read(path)
    }

    fn exists(&self, path: &Path) -> bool {
        path.is_file()
    }
}

fn main() -> ExitCode {
    let (mut options, mut quiet, mut status) = (LoadOptions::default(), false, ExitCode::SUCCESS);
    for argument in std::env::args().skip(1) {
        match argument.split_at_checked(2) {
            Some(("--", "2013")) => options.era = Era::Of2013,
            Some(("--", "quiet")) => quiet = true,
            Some(("-i", directory)) => options.include.push(directory.into()),
            Some(("-D", define)) => options.defines.extend(define.split_once('=').map(|(a, b)| (a.into(), b.into()))),
            _ => match describe(&argument, &options, quiet) {
                Ok(text) => println!("{text}"),
                Err(text) => {
                    println!("FAILED {argument}: {text}");
                    status = ExitCode::FAILURE;
                }
            },
        }
    }
    status
}

fn describe(path: &str, options: &LoadOptions, quiet: bool) -> Result<String, String> {
    let program = ebb_haskell::load(Path::new(path), &Disk, options).map_err(|failure| {
        let error = &failure.errors[0];
        let place = error.span.map(|span| {
            let file = failure.files[span.file.0 as usize].path.display();
            format!("{file}:{}:{}: ", span.start.line, span.start.column)
        });
        format!("{}{:?}: {}", place.unwrap_or_default(), error.kind, error.message)
    })?;
    program.lint(program.code()).map_err(|flaw| format!("{flaw:?}"))?;
    Ok(if quiet { format!("{path}: {:?}", program.timings()) } else { program.show_code(program.code()) })
}
