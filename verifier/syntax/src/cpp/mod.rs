//! The C preprocessor in traditional mode, as GHC runs it.

mod condition;
mod macros;
mod predefined;

use crate::error::Result;
use crate::source::Text;
use crate::{Error, Includes, Span, decode, limits};
use macros::{Macros, Piece, identifier_length, piece};
use std::ops::Range;
use std::path::Path;

const DIRECTIVES: &[&str] = &[
    "define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error", "warning", "pragma",
    "line",
];

pub fn preprocess<'d>(
    text: &Text,
    path: &Path,
    defines: impl Iterator<Item = &'d (String, String)>,
    includes: Includes,
) -> Result<Text> {
    let mut macros = Macros::new(path);
    let start = text.span(0..0);
    for definition in predefined::MACROS {
        macros.define(definition, start)?;
    }
    for (name, value) in defines {
        macros.define(&format!("{name} {value}"), start)?;
    }
    let mut preprocessor = Preprocessor { macros, includes, included: 0, output: Text::verbatim("", text.file()) };
    preprocessor.run(Input { text, path, included_at: None, depth: 0 })?;
    Ok(preprocessor.output)
}

/// Other lines that start with `#`, such as the end of a pragma, are text.
pub fn is_directive(line: &str) -> bool {
    line.strip_prefix('#').is_some_and(|rest| DIRECTIVES.contains(&first_word(rest).0))
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start_matches([' ', '\t']);
    text.split_at(identifier_length(text))
}

struct Preprocessor<'a> {
    macros: Macros,
    includes: Includes<'a>,
    included: usize,
    output: Text,
}

#[derive(Clone, Copy)]
struct Input<'a> {
    text: &'a Text,
    path: &'a Path,
    /// The module's own `#include` that led here.
    included_at: Option<Span>,
    depth: usize,
}

/// An open `#if`.
struct Conditional {
    span: Span,
    active: bool,
    /// No later arm can be active.
    settled: bool,
    in_else: bool,
}

impl Input<'_> {
    fn span(self, range: Range<usize>) -> Span {
        self.included_at.unwrap_or_else(|| self.text.span(range))
    }

    /// The piece at this offset and its end.
    fn piece(self, at: usize) -> Result<(Piece, usize)> {
        match piece(&self.text.as_str()[at..]) {
            (Piece::OpenComment, _) => Err(Error::parse(self.span(at..at + 2), "CPP finds no `*/` for this `/*`")),
            (piece, length) => Ok((piece, at + length)),
        }
    }

    /// The directive at this offset, on one line and without comments, and its end.
    fn directive(self, mut at: usize) -> Result<(String, usize)> {
        let content = self.text.as_str();
        let defines = first_word(&content[at + 1..]).0 == "define";
        let mut line = String::new();
        while at < content.len() {
            let (piece, end) = self.piece(at)?;
            match piece {
                Piece::Newline if line.trim_end_matches([' ', '\t']).ends_with('\\') => {
                    line.truncate(line.trim_end_matches([' ', '\t']).len() - 1);
                }
                Piece::Newline => break,
                // An empty comment joins the names on its sides once parameters are replaced.
                Piece::Comment if defines => line.push_str("/**/"),
                Piece::Comment => line.push(' '),
                _ => line.push_str(&content[at..end]),
            }
            at = end;
        }
        Ok((line, at))
    }
}

impl Preprocessor<'_> {
    fn run(&mut self, input: Input) -> Result<()> {
        let content = input.text.as_str();
        let mut open: Vec<Conditional> = Vec::new();
        let mut at = 0;
        while at < content.len() {
            if is_directive(&content[at..]) {
                let (line, end) = input.directive(at)?;
                self.directive(&line[1..], input.span(at..end), input, &mut open)?;
                at = end;
            } else if open.last().is_none_or(|conditional| conditional.active) {
                at = self.line(input, at)?;
            } else {
                at = content[at..].find('\n').map_or(content.len(), |length| at + length + 1);
            }
        }
        open.pop().map_or(Ok(()), |conditional| Err(Error::parse(conditional.span, "this `#if` has no `#endif`")))
    }

    /// Copies a line with its macros expanded, and returns its end.
    fn line(&mut self, input: Input, mut at: usize) -> Result<usize> {
        let content = input.text.as_str();
        let mut copied = at;
        while at < content.len() {
            let (piece, mut end) = input.piece(at)?;
            if piece == Piece::Comment {
                self.copy(input, copied..at);
                copied = end;
            } else if piece == Piece::Identifier
                && self.macros.is_defined(&content[at..end])
                && let Some((expansion, length)) = self.macros.call(&content[at..], input.span(at..end))?
            {
                end = at + length;
                self.copy(input, copied..at);
                self.output.push_produced(&expansion, input.span(at..end));
                copied = end;
            }
            at = end;
            if piece == Piece::Newline {
                break;
            }
        }
        self.copy(input, copied..at);
        Ok(at)
    }

    fn copy(&mut self, input: Input, range: Range<usize>) {
        let content = &input.text.as_str()[range.clone()];
        match input.included_at {
            Some(span) => self.output.push_produced(content, span),
            None => self.output.push_copied(content, input.span(range.start..range.start).start),
        }
    }

    fn directive(&mut self, line: &str, span: Span, input: Input, open: &mut Vec<Conditional>) -> Result<()> {
        let (word, rest) = first_word(line);
        let active = open.last().is_none_or(|conditional| conditional.active);
        let stray = || Error::parse(span, format!("this `#{word}` belongs to no `#if`"));
        match word {
            "if" | "ifdef" | "ifndef" => {
                let holds = active && self.test(word, rest, span)?;
                open.push(Conditional { span, active: holds, settled: holds || !active, in_else: false });
            }
            "elif" | "else" => {
                let conditional = open.last_mut().filter(|conditional| !conditional.in_else).ok_or_else(stray)?;
                conditional.in_else = word == "else";
                conditional.active = !conditional.settled && (conditional.in_else || self.test("if", rest, span)?);
                conditional.settled |= conditional.active;
            }
            "endif" => _ = open.pop().ok_or_else(stray)?,
            "define" if active => self.macros.define(rest, span)?,
            "undef" if active => self.macros.undefine(first_word(rest).0),
            "include" if active => self.include(rest.trim(), span, input)?,
            "error" if active => return Err(Error::parse(span, format!("#error {}", rest.trim()))),
            _ => {}
        }
        Ok(())
    }

    fn test(&mut self, directive: &str, rest: &str, span: Span) -> Result<bool> {
        match (directive, first_word(rest).0) {
            ("if", _) => condition::holds(rest, &mut self.macros, span),
            (_, "") => Err(Error::parse(span, format!("`#{directive}` needs a name"))),
            (_, name) => Ok(condition::is_defined(name, &self.macros) == (directive == "ifdef")),
        }
    }

    fn include(&mut self, operand: &str, span: Span, from: Input) -> Result<()> {
        let operand = if operand.starts_with(['"', '<']) { operand } else { &self.macros.expand(operand, span)? };
        let name = operand.trim().strip_prefix(['"', '<']).and_then(|rest| rest.split_once(['"', '>']));
        let (name, _) = name.ok_or_else(|| Error::parse(span, "`#include` needs a \"file\" or a <file>"))?;
        self.included += 1;
        if from.depth == limits::INCLUDE_DEPTH {
            let message = format!("`#include`s are nested more than {} deep at `{name}`", limits::INCLUDE_DEPTH);
            return Err(Error::limit(span, message));
        }
        if self.included > limits::INCLUDES {
            return Err(Error::limit(span, format!("the module runs more than {} `#include`s", limits::INCLUDES)));
        }
        let (path, bytes) = (self.includes)(from.path, name)
            .or_else(|| predefined::header(name).map(|header| (name.into(), header.into())))
            .ok_or_else(|| Error::parse(span, format!("cannot find `{name}`; name its directory with `-i`")))?;
        let content = decode(&bytes, span.file).map_err(|error| within(&path, span, error))?;
        self.macros.spend(content.len(), span)?;
        let text = Text::verbatim(&(content + "\n"), span.file);
        let result = self.run(Input { text: &text, path: &path, included_at: Some(span), depth: from.depth + 1 });
        result.map_err(|error| if from.depth == 0 { within(&path, span, error) } else { error })
    }
}

fn within(path: &Path, span: Span, error: Error) -> Error {
    Error { kind: error.kind, span, message: format!("in `{}`: {}", path.display(), error.message) }
}
