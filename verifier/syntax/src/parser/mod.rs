//! Haskell's grammar, by recursive descent.
//!
//! The parser never backtracks. Where a pattern and an expression start alike, it looks ahead over the tokens of one
//! bracket level, so its time is linear. It also drives layout (`layout.rs`).

mod binding;
mod class;
mod data;
mod expression;
mod layout;
mod module;
mod pattern;
mod statement;
mod types;

use crate::ast::{Boxity, Ident, Literal};
use crate::error::Result;
use crate::lexer::{Kind, Lexed, Token};
use crate::limits::{Depth, Sharing, with_stack};
use crate::source::Text;
use crate::{Error, Extensions, Name, Span, Symbol, cpp};

pub struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    literals: &'a [Literal],
    extensions: &'a Extensions,
    at: usize,
    /// The column of the innermost layout block, or 0 between explicit braces.
    indent: u32,
    /// The token that starts the current item, and so may stand in the block's column.
    admitted: usize,
    depth: Depth,
    sharing: Sharing,
}

impl<'a> Parser<'a> {
    /// Applies a rule to all of the text.
    pub fn run<T>(
        text: &'a Text,
        lexed: &'a Lexed,
        extensions: &'a Extensions,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let Lexed { tokens, literals, .. } = lexed;
        let (depth, sharing) = (Depth::default(), Sharing::default());
        let mut parser =
            Self { text: text.as_str(), tokens, literals, extensions, at: 0, indent: 0, admitted: 0, depth, sharing };
        let result = rule(&mut parser)?;
        if parser.peek() != Kind::End {
            return Err(parser.expected("the end of the declaration"));
        }
        Ok(result)
    }

    fn token_at(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn token(&self) -> &'a Token {
        self.token_at(self.at)
    }

    fn peek(&self) -> Kind {
        self.kind_at(self.at)
    }

    fn peek_after(&self, count: usize) -> Kind {
        self.kind_at(self.at + count)
    }

    /// The indices and kinds of the coming tokens, to the end of the item or of the enclosing brackets. A bracketed
    /// group shows as its opening bracket alone.
    fn ahead(&self) -> impl Iterator<Item = (usize, Kind)> {
        std::iter::successors(Some(self.at), |&index| Some(self.token_at(index).last + 1))
            .map(|index| (index, self.kind_at(index)))
            .take_while(|(_, kind)| !kind.closes() && !matches!(kind, Kind::Break | Kind::End | Kind::Semicolon))
    }

    fn span(&self) -> Span {
        self.token().span
    }

    /// From `start` to the last token that was read.
    fn since(&self, start: Span) -> Span {
        start.to(self.token_at(self.at.saturating_sub(1)).span)
    }

    fn advance(&mut self) -> Span {
        self.at += 1;
        self.token_at(self.at - 1).span
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        self.at += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.peek().is(word);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, kind: Kind) -> Result<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()))) }
    }

    fn expected(&self, what: &str) -> Error {
        let token = self.token();
        if token.column == 1 && cpp::is_directive(&self.text[token.range.start..]) {
            return Error::parse(token.span, "a CPP directive needs `{-# LANGUAGE CPP #-}`");
        }
        let found: String = self.text[token.range.clone()].chars().take(40).collect();
        let previous = self.token_at(self.at.saturating_sub(1)).span;
        match self.peek() {
            Kind::End => Error::parse(previous, format!("expected {what} after this, found the end of the file")),
            Kind::Break => {
                let line = token.span.start.line;
                let message = format!(
                    "expected {what} after this; `{found}` on line {line} is not indented enough to continue it"
                );
                Error::parse(previous, message)
            }
            _ => Error::parse(token.span, format!("expected {what}, found `{found}`")),
        }
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.depth.enter(self.span())?;
        let result = with_stack(|| rule(self));
        self.depth.leave(outer);
        result
    }

    /// Notes that each of these names gets a copy of what was read from the token `first` on.
    fn share(&mut self, names: usize, first: usize) -> Result<()> {
        let first = self.token_at(first);
        let bytes = self.token_at(self.at - 1).range.end.saturating_sub(first.range.start);
        self.sharing.add(names, bytes, first.span)
    }

    /// The rule's result, if the token introduces it.
    fn after<T>(&mut self, kind: Kind, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(kind).then(|| rule(self)).transpose()
    }

    /// One or more.
    fn separated<T>(&mut self, separator: Kind, mut rule: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(separator) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// Any number between commas, and then the closing bracket.
    fn list_until<T>(&mut self, close: Kind, rule: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let items = if self.peek() == close { Vec::new() } else { self.separated(Kind::Comma, rule)? };
        self.expect(close).map(|()| items)
    }

    fn repeat_while<T>(
        &mut self,
        test: impl Fn(&Self) -> bool,
        mut rule: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while test(self) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// Reads this many tokens as the name.
    fn ident(&mut self, name: Name, tokens: usize) -> Ident {
        let start = self.span();
        self.at += tokens;
        Ident { name, span: self.since(start) }
    }

    /// A coming `x`, `C`, `(+)` or `(:+)`, and its number of tokens.
    fn peek_name(&self) -> Option<(Name, usize)> {
        match self.peek() {
            Kind::Var(name) | Kind::Con(name) => Some((name, 1)),
            Kind::OpenParen => match (self.peek_after(1), self.peek_after(2)) {
                (Kind::VarOperator(name) | Kind::ConOperator(name), Kind::CloseParen) => Some((name, 3)),
                _ => None,
            },
            _ => None,
        }
    }

    fn eat_name(&mut self, test: impl FnOnce(Name) -> bool) -> Option<Ident> {
        self.peek_name().filter(|(name, _)| test(*name)).map(|(name, tokens)| self.ident(name, tokens))
    }

    fn variable(&mut self) -> Result<Ident> {
        self.eat_name(|name| !name.is_constructor()).ok_or_else(|| self.expected("a variable"))
    }

    fn constructor(&mut self) -> Result<Ident> {
        self.eat_name(Name::is_constructor).ok_or_else(|| self.expected("a constructor"))
    }

    fn eat_operator(&mut self) -> Option<Ident> {
        match self.peek() {
            Kind::VarOperator(name) | Kind::ConOperator(name) => Some(self.ident(name, 1)),
            _ => None,
        }
    }

    /// `[]`, `()`, `(,)`, `(#,#)` and the like.
    fn eat_built_in_constructor(&mut self) -> Option<Ident> {
        let (open, close) = match self.peek() {
            Kind::OpenParen => (Kind::OpenParen, Kind::CloseParen),
            Kind::OpenBracket => (Kind::OpenBracket, Kind::CloseBracket),
            Kind::OpenUnboxed => (Kind::OpenUnboxed, Kind::CloseUnboxed),
            _ => return None,
        };
        let commas =
            (1..).take_while(|&count| open != Kind::OpenBracket && self.peek_after(count) == Kind::Comma).count();
        if self.peek_after(commas + 1) != close {
            return None;
        }
        let spelling = format!("{}{}{}", open.spelling()?, ",".repeat(commas), close.spelling()?);
        Some(self.ident(built_in(&spelling), commas + 2))
    }

    /// Reads the opening bracket of a tuple, and gives the closing one.
    fn open_tuple(&mut self) -> (Boxity, Kind) {
        let unboxed = self.peek() == Kind::OpenUnboxed;
        self.advance();
        if unboxed { (Boxity::Unboxed, Kind::CloseUnboxed) } else { (Boxity::Boxed, Kind::CloseParen) }
    }

    fn eat_string(&mut self) -> Option<String> {
        let Kind::Literal(index) = self.peek() else { return None };
        let Literal::String(string) = &self.literals[index] else { return None };
        self.advance();
        Some(string.clone())
    }

    /// `{ a = x, b, .. }`. `pun` gives the value of a field that has none; the flag tells of a `..`.
    fn record_fields<T>(
        &mut self,
        mut value: impl FnMut(&mut Self) -> Result<T>,
        pun: impl Fn(Ident) -> T,
    ) -> Result<(Vec<(Ident, T)>, bool)> {
        let mut wildcard = false;
        let fields = self.braced_list(|parser| {
            if parser.peek_after(1) == Kind::CloseBrace && parser.eat(Kind::DotDot) {
                wildcard = true;
                return Ok(None);
            }
            let label = parser.variable()?;
            let local = Ident { name: Name::unqualified(label.name.base), span: label.span };
            Ok(Some((label, parser.after(Kind::Equals, &mut value)?.unwrap_or_else(|| pun(local)))))
        })?;
        Ok((fields.into_iter().flatten().collect(), wildcard))
    }

    /// Refuses the syntax of an extension that would otherwise be misread as ordinary names and operators.
    fn refuse_extension_syntax(&self) -> Result<()> {
        let (Kind::Var(Name { qualifier: None, base }) | Kind::VarOperator(Name { qualifier: None, base })) =
            self.peek()
        else {
            return Ok(());
        };
        let (extension, what) = match base.as_str() {
            "$" | "$$" if self.token().prefix => ("TemplateHaskellQuotes", "a Template Haskell splice"),
            "?" if self.token().prefix => ("ImplicitParams", "an implicit parameter"),
            "#" if self.token().prefix => ("OverloadedLabels", "an overloaded label"),
            "mdo" | "rec" => ("RecursiveDo", "a recursive `do`"),
            "proc" => ("Arrows", "arrow notation"),
            "static" => ("StaticPointers", "a static pointer"),
            _ => return Ok(()),
        };
        if self.extensions.has(extension) { Err(Error::unsupported(self.span(), what)) } else { Ok(()) }
    }
}

fn built_in(spelling: &str) -> Name {
    Name::unqualified(Symbol::new(spelling))
}

/// A name that is being defined.
fn unqualified(ident: Ident) -> Result<Ident> {
    match ident.name.qualifier {
        Some(_) => Err(Error::parse(ident.span, format!("the qualified name `{}` cannot be bound", ident.name))),
        None => Ok(ident),
    }
}
