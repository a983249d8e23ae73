//! Cuts text into tokens and comments.

use super::Kind;
use super::characters::{
    block_comment_length, continues_name, is_symbol, length_while, line_length, qualifier_length, starts_line_comment,
    starts_name,
};
use super::literal::{LiteralReader, starts_character};
use crate::ast::Literal;
use crate::error::Result;
use crate::source::Text;
use crate::{Error, Extensions, Name, Symbol};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Comments carry the text between their delimiters.
#[derive(Clone, Copy)]
pub enum Lexeme<'a> {
    Token(Kind),
    LineComment(&'a str),
    BlockComment(&'a str),
    Pragma(&'a str),
    Annotation(&'a str),
}

pub struct Scanner<'a> {
    text: &'a Text,
    at: usize,
    magic_hash: bool,
    unboxed_tuples: bool,
    quasi_quotes: bool,
    template_quotes: bool,
    /// Spares most names the lock of the global table.
    symbols: FxHashMap<&'a str, Symbol>,
    pub literals: Vec<Literal>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a Text, extensions: &Extensions) -> Self {
        Self {
            text,
            at: 0,
            magic_hash: extensions.has("MagicHash"),
            unboxed_tuples: extensions.has("UnboxedTuples"),
            quasi_quotes: extensions.has("QuasiQuotes"),
            template_quotes: extensions.has("TemplateHaskellQuotes"),
            symbols: FxHashMap::default(),
            literals: Vec::new(),
        }
    }

    /// An error consumes some text too, so a tolerant caller can go on.
    pub fn next(&mut self) -> Result<(Lexeme<'a>, Range<usize>)> {
        self.at += length_while(self.rest(), char::is_whitespace);
        let start = self.at;
        let rest = self.rest();
        let at_line_start = start == 0 || self.text.as_str().as_bytes()[start - 1] == b'\n';
        let lexeme = if rest.starts_with("{-") {
            self.block_comment()?
        } else if starts_line_comment(rest) || (at_line_start && rest.starts_with("#!")) {
            Lexeme::LineComment(&self.take(line_length(rest))[2..])
        } else {
            Lexeme::Token(self.token()?)
        };
        Ok((lexeme, start..self.at))
    }

    fn block_comment(&mut self) -> Result<Lexeme<'a>> {
        let opening = self.at..self.at + 2;
        let Some(length) = block_comment_length(self.rest()) else {
            self.take(self.rest().len());
            return Err(Error::parse(self.text.span(opening), "this `{-` has no `-}`"));
        };
        let body = &self.take(length)[2..length - 2];
        let between = |mark| body.strip_prefix(mark).and_then(|rest: &'a str| rest.strip_suffix(mark));
        Ok(between('#')
            .map(Lexeme::Pragma)
            .or(between('@').map(Lexeme::Annotation))
            .unwrap_or(Lexeme::BlockComment(body)))
    }

    fn token(&mut self) -> Result<Kind> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(Kind::End) };
        let length = match first {
            '0'..='9' | '"' => return self.literal(),
            '\'' if starts_character(rest) => return self.literal(),
            '(' if self.unboxed_tuples && opens_unboxed(rest) => 2,
            '#' if self.unboxed_tuples && rest.starts_with("#)") => 2,
            '[' if self.opens_quotation() => {
                self.at += 1;
                return Err(Error::unsupported(self.text.span(self.at - 1..self.at), "a quotation"));
            }
            '-' if self.magic_hash && self.at_negative_primitive() => return self.negative_primitive(),
            _ if starts_name(first) || is_symbol(first) => return Ok(self.name()),
            _ => first.len_utf8(),
        };
        Kind::fixed(self.take(length)).ok_or_else(|| {
            let message = format!("the character {first:?} (U+{:04X}) cannot stand here", u32::from(first));
            Error::parse(self.text.span(self.at - length..self.at), message)
        })
    }

    fn opens_quotation(&self) -> bool {
        if !self.quasi_quotes && !self.template_quotes {
            return false;
        }
        let inner = &self.rest()[1..];
        let (quoter, rest) = inner.split_at(length_while(inner, |next| continues_name(next) || next == '.'));
        rest.starts_with('|')
            && ((self.quasi_quotes && quoter.starts_with(starts_name))
                || (self.template_quotes && matches!(quoter, "" | "e" | "d" | "t" | "p")))
    }

    fn name(&mut self) -> Kind {
        let qualifier = self.take(qualifier_length(self.rest())).strip_suffix('.');
        let rest = self.rest();
        let symbolic = !rest.starts_with(starts_name);
        let mut length = if symbolic { length_while(rest, is_symbol) } else { length_while(rest, continues_name) };
        if self.magic_hash && !symbolic {
            length += length_while(&rest[length..], |next| next == '#');
        }
        let base = match (qualifier, self.take(length)) {
            (None, "∀") => return Kind::Var(Name::unqualified(self.symbol("forall"))),
            (None, "★") => "*",
            (_, base) => base,
        };
        if let Some(kind) = Kind::fixed(base).filter(|_| qualifier.is_none()) {
            return kind;
        }
        let name = Name { qualifier: qualifier.map(|module| self.symbol(module)), base: self.symbol(base) };
        match (symbolic, name.is_constructor()) {
            (false, false) => Kind::Var(name),
            (false, true) => Kind::Con(name),
            (true, false) => Kind::VarOperator(name),
            (true, true) => Kind::ConOperator(name),
        }
    }

    /// `-1#` is one token, since an unboxed number has no `negate`.
    fn at_negative_primitive(&self) -> bool {
        let after_operand = self.text.as_str()[..self.at].ends_with(super::ends_operand);
        if after_operand || !self.rest()[1..].starts_with(|digit: char| digit.is_ascii_digit()) {
            return false;
        }
        let mut reader = LiteralReader::new(self.text, self.at + 1, self.text.as_str().len());
        reader.number().is_ok() && self.text.as_str()[reader.at..].starts_with('#')
    }

    fn negative_primitive(&mut self) -> Result<Kind> {
        self.at += 1;
        let kind = self.literal()?;
        match self.literals.last_mut() {
            Some(Literal::PrimInt(value) | Literal::PrimFloat(value, _) | Literal::PrimDouble(value, _)) => {
                *value = -&*value;
                Ok(kind)
            }
            _ => Err(Error::parse(self.text.span(self.at - 2..self.at), "a `Word#` cannot be negative")),
        }
    }

    fn literal(&mut self) -> Result<Kind> {
        let mut reader = LiteralReader::new(self.text, self.at, self.text.as_str().len());
        let literal = match self.rest().as_bytes()[0] {
            b'"' => reader.string().map(Literal::String),
            b'\'' => reader.character().map(Literal::Char),
            _ => reader.number(),
        };
        self.at = reader.at;
        let hashes = self.rest().bytes().take(2).take_while(|&next| self.magic_hash && next == b'#').count();
        let (literal, suffix) = match (literal?, hashes) {
            (Literal::Integer(value), 1) => (Literal::PrimInt(value), 1),
            (Literal::Integer(value), 2) => (Literal::PrimWord(value), 2),
            (Literal::Fraction(above, below), 1) => (Literal::PrimFloat(above, below), 1),
            (Literal::Fraction(above, below), 2) => (Literal::PrimDouble(above, below), 2),
            (Literal::Char(value), 1..) => (Literal::PrimChar(value), 1),
            (Literal::String(value), 1..) => (Literal::PrimString(value), 1),
            (literal, _) => (literal, 0),
        };
        self.at += suffix;
        self.literals.push(literal);
        Ok(Kind::Literal(self.literals.len() - 1))
    }

    fn symbol(&mut self, text: &'a str) -> Symbol {
        *self.symbols.entry(text).or_insert_with(|| Symbol::new(text))
    }

    fn rest(&self) -> &'a str {
        &self.text.as_str()[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text.as_str()[self.at - length..self.at]
    }
}

/// `(#.)` is an operator in parentheses, but `(##)` is the empty unboxed tuple.
fn opens_unboxed(text: &str) -> bool {
    text.strip_prefix("(#")
        .is_some_and(|rest| rest.starts_with("#)") || !rest.starts_with(|next| is_symbol(next) || next == ')'))
}
