//! The layout rule (Haskell 2010, section 10.3).
//!
//! No braces or semicolons are inserted. A token that starts a line at or left of the block's column shows as
//! [`Kind::Break`], which ends the item. The report's parse-error rule follows: a block also ends at any token that
//! neither continues its item nor can start another.

use super::Parser;
use crate::error::Result;
use crate::lexer::Kind;

impl Parser<'_> {
    pub(super) fn kind_at(&self, index: usize) -> Kind {
        let token = self.token_at(index);
        if token.starts_line && token.column <= self.indent && index != self.admitted {
            Kind::Break
        } else {
            token.kind
        }
    }

    /// The items after `where`, `let` or `of`.
    pub(super) fn block<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.block_from(self.indent + 1, item)
    }

    /// The statements after `do`, which may stand in the enclosing block's column (`NondecreasingIndentation`).
    pub(super) fn do_block<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.block_from(self.indent, item)
    }

    /// `{ a, b }`, inside which layout is off.
    pub(super) fn braced_list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect(Kind::OpenBrace)?;
        self.with_indent(0, |parser| parser.list_until(Kind::CloseBrace, item))
    }

    /// `then` and `else` may start a statement's line, or follow a semicolon.
    pub(super) fn expect_branch(&mut self, keyword: Kind) -> Result<()> {
        if self.peek() == Kind::Semicolon && self.token_at(self.at + 1).kind == keyword {
            self.advance();
        }
        if self.token().kind == keyword {
            self.admit_aligned();
        }
        self.expect(keyword)
    }

    pub(super) fn with_indent<T>(&mut self, indent: u32, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.indent, indent);
        let result = rule(self);
        self.indent = outer;
        result
    }

    fn block_from<T>(&mut self, least_column: u32, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let first = self.token();
        if first.kind == Kind::OpenBrace {
            self.advance();
            return self.with_indent(0, |parser| {
                let items = parser.nested(|parser| parser.items(item))?;
                if parser.eat(Kind::CloseBrace) { Ok(items) } else { Err(parser.expected("`;` or `}`")) }
            });
        }
        if first.column < least_column {
            return Ok(Vec::new());
        }
        let items = self.with_indent(first.column, |parser| parser.nested(|parser| parser.items(item)));
        self.admitted = usize::MAX;
        items
    }

    fn items<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        loop {
            self.admit_aligned();
            if self.eat(Kind::Semicolon) {
                continue;
            }
            if !self.starts_item() {
                return Ok(items);
            }
            items.push(item(self)?);
            if self.peek() != Kind::Semicolon && !self.admit_aligned() {
                return Ok(items);
            }
        }
    }

    /// Lets in a token that starts a line in the block's own column.
    fn admit_aligned(&mut self) -> bool {
        let aligned = self.peek() == Kind::Break && self.token().column == self.indent;
        if aligned {
            self.admitted = self.at;
        }
        aligned
    }

    fn starts_item(&self) -> bool {
        use Kind::{Bar, Break, Comma, ConOperator, DoubleColon, Else, End, In, Of, Then, VarOperator, Where};
        match self.peek() {
            Break | End | Where | Then | Else | Of | In | Comma | Bar | DoubleColon | ConOperator(_) => false,
            kind @ VarOperator(_) => {
                kind.is("-")
                    || kind.is("!")
                    || kind.is("~")
                    || self.token().column == 1
                    || self.refuse_extension_syntax().is_err()
            }
            kind => !kind.closes(),
        }
    }
}
