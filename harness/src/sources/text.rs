//! Reads one file, and what can be told of a module without parsing it.

use anyhow::{Context, Result};
use std::path::{Path, PathBuf};

/// A small text file as editors save it: a byte-order mark is dropped, and UTF-16 and Latin-1 are read too.
pub fn read_text(path: &Path) -> Result<String> {
    const LIMIT: u64 = 16 << 20;
    let read = || -> Result<String> {
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(&mut std::io::Read::take(std::fs::File::open(path)?, LIMIT + 1), &mut bytes)?;
        anyhow::ensure!(bytes.len() as u64 <= LIMIT, "it is larger than the limit of {} MiB", LIMIT >> 20);
        let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(&rest.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
        };
        Ok(match bytes.as_slice() {
            [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] | rest => match std::str::from_utf8(rest) {
                Ok(text) => text.to_owned(),
                Err(_) => rest.iter().map(|&byte| char::from(byte)).collect(),
            },
        })
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// A file's text as the verifier read it, so that lines and columns agree.
pub fn source_text(path: &Path) -> Option<String> {
    // A pipe has been read already, and a file past the size limit should not be read again.
    std::fs::metadata(path).ok().filter(|file| file.is_file() && file.len() < 64 << 20)?;
    ebb_syntax::decode(&std::fs::read(path).ok()?, ebb_syntax::FileId::default()).ok()
}

/// The name in a module's header, which even a file that does not parse may have.
pub fn module_name(path: &Path, bytes: &[u8]) -> Option<String> {
    let file = ebb_syntax::FileId::default();
    let text = ebb_syntax::decode(bytes, file).ok()?;
    ebb_syntax::module_name(ebb_syntax::Source { file, path, text: &text }).map(|name| name.to_string())
}

/// A module's comments, annotations and lines of code, found without parsing it.
pub fn outline(path: &Path, bytes: &[u8]) -> ebb_syntax::Outline {
    let file = ebb_syntax::FileId::default();
    ebb_syntax::outline(ebb_syntax::Source { file, path, text: &ebb_syntax::decode(bytes, file).unwrap_or_default() })
}

/// The directory in which the file lies at the path that its module's name spells.
pub fn implied_root(file: &Path) -> Option<PathBuf> {
    let name = module_name(file, &std::fs::read(file).ok()?).unwrap_or_default();
    let real = file.canonicalize().ok()?;
    let spelt = real.with_extension("").ends_with(name.replace('.', "/"));
    Some(real.ancestors().nth(if spelt { name.split('.').count() } else { 1 })?.to_owned())
}
