//! Tokens, names and backtracking.

use super::Parser;
use crate::error::Result;
use crate::lexer::characters::{
    block_comment_length, continues_name, is_symbol, length_while, line_length, qualifier_length, starts_line_comment,
    starts_name,
};
use crate::limits::with_stack;
use crate::{Error, ErrorKind, Name, Span, Symbol};

/// A place to return to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    at: usize,
    previous_end: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.text.as_str()[self.at..self.end]
    }

    /// Takes a token of this length, and skips to the next.
    pub(super) fn advance(&mut self, length: usize) -> &'a str {
        let token = &self.rest()[..length];
        self.at += length;
        self.previous_end = self.at;
        loop {
            self.at += length_while(self.rest(), char::is_whitespace);
            let rest = self.rest();
            self.at += if starts_line_comment(rest) || self.starts_slash_comment() {
                line_length(rest)
            } else if rest.starts_with("{-") {
                block_comment_length(rest).unwrap_or_else(|| self.unclosed_comment("this `{-` has no `-}`"))
            } else if let Some(body) = rest.strip_prefix("/*") {
                body.find("*/").map_or_else(|| self.unclosed_comment("this `/*` has no `*/`"), |length| length + 4)
            } else {
                return token;
            };
        }
    }

    /// Gives the length of the rest.
    fn unclosed_comment(&mut self, message: &str) -> usize {
        self.comment_error = Some(Error::parse(self.text.span(self.at..self.at + 2), message));
        self.rest().len()
    }

    /// In `(//)` and `// :: T` it is an operator.
    fn starts_slash_comment(&self) -> bool {
        let is_operator = |rest: &str| rest.starts_with(')') || rest.trim_start_matches(' ').starts_with("::");
        self.rest().strip_prefix("//").is_some_and(|rest| !is_operator(rest))
    }

    /// Whether nothing separates the next token from the last.
    pub(super) fn touches(&self) -> bool {
        self.previous_end == self.at
    }

    pub(super) fn starts_line(&self) -> bool {
        self.text.as_str()[self.previous_end..self.at].contains('\n')
    }

    /// In a file, only a new item stands in the first column.
    pub(super) fn at_margin(&self) -> bool {
        self.in_file && self.text.as_str()[..self.at].ends_with('\n')
    }

    pub(super) fn since(&self, start: usize) -> Span {
        self.text.span(start..self.previous_end.max(start))
    }

    fn token_length(&self) -> usize {
        self.word().len().max(self.operator().len()).max(self.rest().chars().next().map_or(0, char::len_utf8))
    }

    pub(super) fn token_span(&self) -> Span {
        self.text.span(self.at..self.at + self.token_length())
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match &self.rest()[..self.token_length()] {
            "" if self.in_file => "the end of the file".to_owned(),
            "" => "the end of the annotation".to_owned(),
            token if token.starts_with(char::is_control) => format!("{token:?}"),
            token => format!("`{}`", token.chars().take(40).collect::<String>()),
        };
        Error::parse(self.token_span(), format!("expected {what}, found {found}"))
    }

    /// Stands for the whole item, which becomes [`crate::annotation::AnnotationKind::Unsupported`].
    pub(super) fn unsupported(&self, form: &str) -> Error {
        Error { kind: ErrorKind::Unsupported, span: self.token_span(), message: form.to_owned() }
    }

    /// The coming identifier with its qualifier, or nothing.
    pub(super) fn word(&self) -> &'a str {
        let rest = self.rest();
        let qualifier = qualifier_length(rest);
        if !rest[qualifier..].starts_with(starts_name) {
            return "";
        }
        let length = qualifier + length_while(&rest[qualifier..], continues_name);
        let hashes = length_while(&rest[length..], |next| next == '#');
        &rest[..length + hashes]
    }

    /// The coming run of symbols with its qualifier, or nothing.
    pub(super) fn operator(&self) -> &'a str {
        let rest = self.rest();
        let qualifier = qualifier_length(rest);
        match length_while(&rest[qualifier..], is_symbol) {
            0 => "",
            length => &rest[..qualifier + length],
        }
    }

    pub(super) fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    /// Takes the characters even if more symbols follow.
    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        self.sees(prefix) && !self.advance(prefix.len()).is_empty()
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.sees(word) && self.word() == word && self.eat(word)
    }

    pub(super) fn eat_double_colon(&mut self) -> bool {
        self.eat("::") || self.eat("∷")
    }

    pub(super) fn eat_arrow(&mut self) -> bool {
        self.eat("->") || self.eat("→")
    }

    pub(super) fn expect(&mut self, prefix: &str) -> Result<()> {
        if self.eat(prefix) { Ok(()) } else { Err(self.expected(&format!("`{prefix}`"))) }
    }

    pub(super) fn expect_word(&mut self, word: &str) -> Result<()> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub(super) fn expect_double_colon(&mut self) -> Result<()> {
        if self.eat_double_colon() { Ok(()) } else { Err(self.expected("`::`")) }
    }

    /// An identifier of either case, without a qualifier.
    pub(super) fn eat_symbol(&mut self) -> Option<Symbol> {
        let word = self.word();
        (!word.is_empty() && !word.contains('.')).then(|| Symbol::new(self.advance(word.len())))
    }

    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        self.eat_symbol().ok_or_else(|| self.expected("a name"))
    }

    pub(super) fn symbols(&mut self) -> Vec<Symbol> {
        std::iter::from_fn(|| self.eat_symbol()).collect()
    }

    pub(super) fn module_name(&mut self) -> Result<Symbol> {
        let word = self.word();
        if word.starts_with(char::is_uppercase) {
            Ok(Symbol::new(self.advance(word.len())))
        } else {
            Err(self.expected("a module's name"))
        }
    }

    /// An identifier, an operator in parentheses, or `[]`, `()`, `(,)` and the like.
    pub(super) fn eat_name(&mut self) -> Option<Name> {
        if let word = self.word()
            && !word.is_empty()
        {
            self.advance(word.len());
            // `GHC.Types.[]`
            if self.touches() && word.starts_with(char::is_uppercase) && (self.sees(".[]") || self.sees(".(")) {
                return self
                    .optional(|parser| parser.eat(".").then(|| parser.eat_bracketed_name())?)
                    .or(Some(name(word)));
            }
            return Some(name(word));
        }
        self.optional(Self::eat_bracketed_name)
    }

    fn eat_bracketed_name(&mut self) -> Option<Name> {
        if self.eat("[") {
            return self.eat("]").then(|| name("[]"));
        }
        let unboxed = self.sees("(#,") && self.eat("(#");
        if !unboxed && !self.eat("(") {
            return None;
        }
        if let Some(operator) = self.eat_operator_name() {
            return self.eat(")").then_some(operator);
        }
        let commas = ",".repeat(std::iter::from_fn(|| self.eat(",").then_some(())).count());
        let (open, close) = if unboxed { ("(#", "#)") } else { ("(", ")") };
        self.eat(close).then(|| name(&format!("{open}{commas}{close}")))
    }

    pub(super) fn eat_operator_name(&mut self) -> Option<Name> {
        let operator = self.operator();
        (!operator.is_empty()).then(|| name(self.advance(operator.len())))
    }

    /// The name that an item is about, where an operator needs no parentheses.
    pub(super) fn subject(&mut self) -> Result<Name> {
        self.eat_subject().ok_or_else(|| self.expected("a name"))
    }

    pub(super) fn eat_subject(&mut self) -> Option<Name> {
        self.eat_name().or_else(|| if self.operator() == "::" { None } else { self.eat_operator_name() })
    }

    /// One or more.
    pub(super) fn separated<T>(
        &mut self,
        separator: &str,
        mut rule: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(separator) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    pub(super) fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expect(open)?;
        let outer = std::mem::replace(&mut self.enclosed, true);
        let result = rule(self);
        self.enclosed = outer;
        result.and_then(|inner| self.expect(close).map(|()| inner))
    }

    /// Any number, separated by commas.
    pub(super) fn list<T>(
        &mut self,
        open: &str,
        close: &str,
        rule: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.between(
            open,
            close,
            |parser| if parser.sees(close) { Ok(Vec::new()) } else { parser.separated(",", rule) },
        )
    }

    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_budget()?;
        let outer = self.depth.enter(self.text.span(self.at..self.at))?;
        let result = with_stack(|| rule(self));
        self.depth.leave(outer);
        result
    }

    pub(super) fn check_budget(&self) -> Result<()> {
        if self.budget == 0 {
            return Err(Error::limit(
                self.token_span(),
                "this annotation is too ambiguous: it was read too many times over",
            ));
        }
        Ok(())
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { at: self.at, previous_end: self.previous_end }
    }

    pub(super) fn rewind(&mut self, checkpoint: Checkpoint) {
        self.budget = self.budget.saturating_sub(self.at - checkpoint.at);
        Checkpoint { at: self.at, previous_end: self.previous_end } = checkpoint;
    }

    /// Reads nothing if the rule gives nothing.
    pub(super) fn optional<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.checkpoint();
        rule(self).or_else(|| {
            self.rewind(start);
            None
        })
    }

    /// Reads nothing.
    pub(super) fn looks_like(&mut self, test: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.checkpoint();
        let passed = test(self);
        self.rewind(start);
        passed
    }

    /// If both rules fail, the one that came further says why.
    pub(super) fn either<T>(
        &mut self,
        first: impl FnOnce(&mut Self) -> Result<T>,
        second: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = self.checkpoint();
        match first(self) {
            Err(earlier) if earlier.kind == ErrorKind::Parse => {
                self.rewind(start);
                second(self).map_err(|later| {
                    if later.kind == ErrorKind::Parse && later.span.start <= earlier.span.start {
                        earlier
                    } else {
                        later
                    }
                })
            }
            result => result,
        }
    }
}

/// Splits off the qualifier.
pub fn name(written: &str) -> Name {
    let (qualifier, base) = written.split_at(qualifier_length(written));
    Name { qualifier: qualifier.strip_suffix('.').map(Symbol::new), base: Symbol::new(base) }
}

pub fn tuple_name(components: usize) -> Name {
    name(&format!("({})", ",".repeat(components.saturating_sub(1))))
}
