//! Defining and expanding macros.

use crate::error::Result;
use crate::{Error, Span, limits};
use rustc_hash::FxHashMap;
use std::path::Path;
use std::rc::Rc;

pub struct Macros {
    table: FxHashMap<String, Rc<Macro>>,
    /// What is left of [`limits::EXPANSION_BYTES`].
    budget: usize,
}

struct Macro {
    /// Absent if it is called without parentheses.
    arity: Option<usize>,
    body: Vec<Part>,
}

enum Part {
    Text(String),
    Parameter(usize),
    Line,
}

/// CPP's view of text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Identifier,
    Comment,
    OpenComment,
    Newline,
    Other,
}

/// The first piece of a text that is not empty, and its length.
pub fn piece(text: &str) -> (Piece, usize) {
    match text.as_bytes() {
        [b'\n', ..] => (Piece::Newline, 1),
        [b'/', b'*', ..] => {
            text[2..].find("*/").map_or((Piece::OpenComment, text.len()), |at| (Piece::Comment, at + 4))
        }
        [b'"', ..] => (Piece::Other, string_length(text.as_bytes())),
        [b'\'', b'"' | b',' | b'(' | b')', b'\'', ..] => (Piece::Other, 3),
        [b'\'', b'\\', b'"', b'\'', ..] => (Piece::Other, 4),
        _ => match identifier_length(text) {
            0 => (Piece::Other, text.chars().next().map_or(0, char::len_utf8)),
            length => (Piece::Identifier, length),
        },
    }
}

pub fn identifier_length(text: &str) -> usize {
    text.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(text.len())
}

/// A string ends with its line at the latest.
fn string_length(bytes: &[u8]) -> usize {
    let mut escaped = true;
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\n' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    bytes.len()
}

/// The unread rest of some expansions, innermost last, and then of the file.
struct Reader<'a> {
    frames: Vec<Frame>,
    file: &'a str,
}

struct Frame {
    source: Rc<Macro>,
    text: String,
    at: usize,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<(Piece, &str)> {
        while self.frames.pop_if(|frame| frame.at == frame.text.len()).is_some() {}
        if let Some(frame) = self.frames.last_mut() {
            let (piece, length) = piece(&frame.text[frame.at..]);
            frame.at += length;
            return Some((piece, &frame.text[frame.at - length..frame.at]));
        }
        let (piece, length) = piece(self.file);
        let (text, rest) = self.file.split_at(length);
        self.file = rest;
        (length > 0).then_some((piece, text))
    }

    fn in_expansion(&self) -> bool {
        self.frames.iter().rev().any(|frame| frame.at < frame.text.len())
    }

    fn sees_parenthesis(&self) -> bool {
        let rests = self.frames.iter().rev().map(|frame| &frame.text[frame.at..]).chain([self.file]);
        rests.flat_map(str::chars).find(|character| !character.is_whitespace()) == Some('(')
    }

    /// Reads `(a, b)`.
    fn arguments(&mut self) -> Option<Vec<String>> {
        while self.next()?.1 != "(" {}
        let mut arguments = Vec::new();
        let mut current = String::new();
        let mut depth = 0;
        loop {
            match self.next()? {
                (_, ",") if depth == 0 => arguments.push(std::mem::take(&mut current)),
                (_, ")") if depth == 0 => break,
                (Piece::Newline, _) if current.ends_with('\\') => drop(current.pop()),
                (Piece::Newline, _) => current.push(' '),
                (Piece::Comment, _) => {}
                (_, text) => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    current.push_str(text);
                }
            }
        }
        arguments.push(current);
        Some(arguments)
    }
}

impl Macros {
    pub fn new(path: &Path) -> Self {
        let constant = |part| Rc::new(Macro { arity: None, body: vec![part] });
        let file = Part::Text(format!("\"{}\"", path.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\"")));
        let table = [("__FILE__".to_owned(), constant(file)), ("__LINE__".to_owned(), constant(Part::Line))];
        Self { table: table.into_iter().collect(), budget: limits::EXPANSION_BYTES }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.table.contains_key(name)
    }

    /// Takes what follows `#define`.
    pub fn define(&mut self, definition: &str, span: Span) -> Result<()> {
        let (name, mut body) = super::first_word(definition);
        if name.is_empty() || name.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(Error::parse(span, format!("the macro `{}` has no valid name", definition.trim())));
        }
        let mut parameters = FxHashMap::default();
        let mut arity = None;
        if let Some(rest) = body.strip_prefix('(') {
            let malformed = || Error::parse(span, format!("the parameters of the macro `{name}` are malformed"));
            let list;
            (list, body) = rest.split_once(')').ok_or_else(malformed)?;
            for parameter in list.split(',').map(str::trim).filter(|_| !list.trim().is_empty()) {
                let is_name = !parameter.is_empty() && identifier_length(parameter) == parameter.len();
                if !is_name || parameters.insert(parameter, parameters.len()).is_some() {
                    return Err(malformed());
                }
            }
            arity = Some(parameters.len());
        }
        self.table.insert(name.to_owned(), Rc::new(Macro { arity, body: parts(body.trim(), &parameters) }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.table.remove(name);
    }

    pub fn spend(&mut self, bytes: usize, span: Span) -> Result<()> {
        self.budget = self.budget.checked_sub(bytes).ok_or_else(|| {
            let limit = limits::EXPANSION_BYTES >> 20;
            Error::limit(span, format!("macros and `#include`s produce more than {limit} MiB"))
        })?;
        Ok(())
    }

    /// Expands every macro in the text.
    pub fn expand(&mut self, mut text: &str, span: Span) -> Result<String> {
        let mut output = String::new();
        while !text.is_empty() {
            let (expansion, length) = self.call(text, span)?.unwrap_or_else(|| {
                let length = piece(text).1;
                (text[..length].to_owned(), length)
            });
            output.push_str(&expansion);
            text = &text[length..];
        }
        Ok(output)
    }

    /// If the text starts with a call of a macro, gives its full expansion and the length of the call.
    pub fn call(&mut self, text: &str, span: Span) -> Result<Option<(String, usize)>> {
        let mut reader = Reader { frames: Vec::new(), file: text };
        let mut output = String::new();
        let mut called = false;
        while let Some((_, word)) = reader.next() {
            let start = output.len();
            output.push_str(word);
            if let Some(frame) = self.substitute(&output[start..], &mut reader, span)? {
                output.truncate(start);
                reader.frames.push(frame);
                called = true;
            }
            if !reader.in_expansion() {
                break;
            }
        }
        Ok(called.then_some((output, text.len() - reader.file.len())))
    }

    /// Reads the arguments and puts them in the body, if the word starts a call.
    fn substitute(&mut self, name: &str, reader: &mut Reader, span: Span) -> Result<Option<Frame>> {
        let Some(source) = self.table.get(name).cloned() else { return Ok(None) };
        let mut arguments = Vec::new();
        match source.arity {
            None if reader.frames.iter().any(|frame| Rc::ptr_eq(&frame.source, &source)) => return Ok(None),
            None => {}
            Some(_) if !reader.sees_parenthesis() => return Ok(None),
            Some(arity) => {
                let unclosed = || Error::parse(span, format!("the call of the macro `{name}` has no `)`"));
                arguments = reader.arguments().ok_or_else(unclosed)?;
                let given = if arity == 0 && arguments.concat().trim().is_empty() { 0 } else { arguments.len() };
                if given != arity {
                    return Err(Error::parse(span, format!("the macro `{name}` takes {arity} arguments, not {given}")));
                }
            }
        }
        if reader.frames.len() == limits::MACRO_DEPTH {
            let message = format!("macro calls are nested more than {} deep at `{name}`", limits::MACRO_DEPTH);
            return Err(Error::limit(span, message));
        }
        let mut text = String::new();
        for part in &source.body {
            let part = match part {
                Part::Text(text) => text,
                Part::Parameter(index) => &arguments[*index],
                Part::Line => &span.start.line.to_string(),
            };
            self.spend(part.len().max(1), span)?;
            text.push_str(part);
        }
        Ok(Some(Frame { source, text, at: 0 }))
    }
}

/// In traditional mode, parameters are replaced inside strings too.
fn parts(mut body: &str, parameters: &FxHashMap<&str, usize>) -> Vec<Part> {
    let mut parts = Vec::new();
    while let Some(first) = body.chars().next() {
        if let Some(rest) = body.strip_prefix("/**/") {
            body = rest;
            continue;
        }
        let (word, rest) = body.split_at(identifier_length(body).max(first.len_utf8()));
        match (parameters.get(word), parts.last_mut()) {
            (Some(&index), _) => parts.push(Part::Parameter(index)),
            (None, Some(Part::Text(text))) => text.push_str(word),
            (None, _) => parts.push(Part::Text(word.to_owned())),
        }
        body = rest;
    }
    parts
}
