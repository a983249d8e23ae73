//! The `LANGUAGE` and `OPTIONS_GHC` pragmas before a file's first token.

use super::Text;
use crate::annotation::{Annotation, AnnotationKind};
use crate::error::Result;
use crate::lexer::{Kind, Lexeme, Scanner};
use crate::{Error, Extensions, FileId, Span};

/// Extensions under which ordinary text means something else, so that ignoring them would misread it.
const UNSUPPORTED: &[&str] = &["NegativeLiterals", "LexicalNegation", "OverloadedRecordDot"];

#[derive(Default)]
pub struct Pragmas {
    pub extensions: Extensions,
    pub defines: Vec<(String, String)>,
    /// Options given to LiquidHaskell as a plugin of GHC.
    pub options: Vec<Annotation>,
    /// Each word that may switch on what ebb cannot read.
    words: Vec<(String, Span)>,
}

pub fn read(text: &Text, defaults: Extensions) -> Pragmas {
    let mut pragmas = Pragmas { extensions: defaults, ..Pragmas::default() };
    let mut scanner = Scanner::new(text, &Extensions::default());
    while let Ok((lexeme, range)) = scanner.next() {
        match lexeme {
            Lexeme::Token(_) => break,
            Lexeme::Pragma(body) => pragmas.add(body, text.span(range)),
            _ => {}
        }
    }
    pragmas
}

impl Pragmas {
    pub fn refuse_unsupported(&self, text: &Text) -> Result<()> {
        let place = |name: &str| self.words.iter().find(|(word, _)| word == name).map(|(_, span)| *span);
        if let Some(span) = place("-F") {
            return Err(Error::unsupported(span, "a custom preprocessor (`-F`)"));
        }
        match UNSUPPORTED.iter().find(|name| self.extensions.has(name)) {
            Some(name) => {
                Err(Error::unsupported(place(name).unwrap_or(text.span(0..0)), &format!("the extension `{name}`")))
            }
            None => Ok(()),
        }
    }

    fn add(&mut self, body: &str, span: Span) {
        let Some((keyword, rest)) = body.trim_start().split_once(char::is_whitespace) else { return };
        if keyword.eq_ignore_ascii_case("LANGUAGE") {
            for name in extension_names(rest) {
                self.extensions.set(&name);
                self.words.push((name, span));
            }
        } else if keyword.eq_ignore_ascii_case("OPTIONS_GHC") || keyword.eq_ignore_ascii_case("OPTIONS") {
            rest.split_whitespace().for_each(|flag| self.add_flag(flag.trim_matches('"'), span));
        }
    }

    fn add_flag(&mut self, flag: &str, span: Span) {
        if let Some(definition) = flag.strip_prefix("-D") {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            self.defines.push((name.to_owned(), value.to_owned()));
        } else if let Some(option) = flag.trim_start_matches("-fplugin-opt=").strip_prefix("LiquidHaskell:") {
            self.options.push(Annotation { kind: AnnotationKind::Options(option.to_owned()), span });
        } else {
            self.extensions.set_flag(flag);
            self.words.push((flag.trim_start_matches("-X").to_owned(), span));
        }
    }
}

/// The list is Haskell text, so it may hold comments.
fn extension_names(list: &str) -> Vec<String> {
    let text = Text::verbatim(list, FileId::default());
    let mut scanner = Scanner::new(&text, &Extensions::default());
    let mut names = Vec::new();
    while let Ok((lexeme, range)) = scanner.next() {
        match lexeme {
            Lexeme::Token(Kind::End) => break,
            Lexeme::Token(Kind::Con(_)) => names.push(list[range].to_owned()),
            _ => {}
        }
    }
    names
}
