//! From a file's bytes to the text that the lexer reads.

mod literate;
mod pragmas;
mod text;

pub(crate) use text::Text;

use crate::error::Result;
use crate::{Error, Extensions, FileId, Position, Span, cpp, limits};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

/// A Haskell file.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    pub file: FileId,
    /// One that ends in `.lhs` is literate.
    pub path: &'a Path,
    /// As [`decode`] gives it.
    pub text: &'a str,
}

/// What the command line or the project says of every module.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// CPP macros, as name and value.
    pub defines: Vec<(String, String)>,
    /// Names as in a `LANGUAGE` pragma.
    pub extensions: Vec<String>,
}

/// Finds and reads an `#include`d file, given the including file and the name as written.
pub type Includes<'a> = &'a mut dyn FnMut(&Path, &str) -> Option<(PathBuf, Vec<u8>)>;

/// Reads UTF-8, and any byte that is not UTF-8 as Latin-1. Drops a byte-order mark, and ends every line with `\n`
/// alone.
pub fn decode(bytes: &[u8], file: FileId) -> Result<String> {
    let first = Position { line: 1, column: 1 };
    let start = Span { file, start: first, end: first };
    if bytes.len() > limits::FILE_BYTES {
        return Err(Error::limit(start, format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20)));
    }
    if matches!(
        bytes,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..]
    ) {
        return Err(Error::parse(start, "the file is in UTF-16; save it as UTF-8"));
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    if text.contains('\r') {
        // Beside `\n`, a lone `\r` is white space to GHC: it must not end a comment.
        text = if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") };
    }
    match text.find('\0') {
        Some(at) => Err(Error::parse(Text::verbatim(&text, file).span(at..at + 1), "a NUL byte: the file is not text")),
        None => Ok(text),
    }
}

impl<'a> Source<'a> {
    /// The text without its literate prose. Lines and columns stay as they are.
    pub(crate) fn code(self) -> Cow<'a, str> {
        if self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lhs")) {
            Cow::Owned(literate::code(self.text))
        } else {
            Cow::Borrowed(self.text)
        }
    }

    /// The text for the lexer, and the extensions to read it with.
    pub(crate) fn prepare(self, settings: &Settings, includes: Includes) -> Result<(Text, pragmas::Pragmas)> {
        let mut defaults = Extensions::default();
        settings.extensions.iter().for_each(|name| defaults.set(name));
        let mut text = Text::verbatim(&self.code(), self.file);
        if text.as_str().trim().is_empty() && !self.text.trim().is_empty() {
            let message = "this literate file has no code: no line starts with `>` or follows `\\begin{code}`";
            return Err(Error::parse(text.span(0..0), message));
        }
        let mut pragmas = pragmas::read(&text, defaults.clone());
        if pragmas.extensions.has("CPP") {
            let defines = settings.defines.iter().chain(&pragmas.defines);
            text = cpp::preprocess(&text, self.path, defines, includes)?;
            // A conditional may have hidden further pragmas.
            pragmas = pragmas::read(&text, defaults);
        }
        pragmas.refuse_unsupported(&text)?;
        Ok((text, pragmas))
    }
}
