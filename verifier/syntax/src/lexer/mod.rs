//! From text to the tokens that the parser reads.

pub mod characters;
pub mod literal;
mod scanner;
mod token;

pub use scanner::{Lexeme, Scanner};
pub use token::{Kind, Token};

use crate::ast::Literal;
use crate::error::Result;
use crate::source::Text;
use crate::{Error, Extensions};
use std::ops::Range;

const TAB_STOP: u32 = 8;

pub struct Lexed {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    pub literals: Vec<Literal>,
    /// Where the text between each `{-@` and its `@-}` lies.
    pub annotations: Vec<Range<usize>>,
}

pub fn lex(text: &Text, extensions: &Extensions) -> Result<Lexed> {
    let content = text.as_str();
    let mut scanner = Scanner::new(text, extensions);
    let mut tokens: Vec<Token> = Vec::new();
    let mut annotations = Vec::new();
    let mut columns = Columns { at: 0, column: 1 };
    let (mut starts_line, mut previous_end) = (true, 0);
    // Layout counts an `SCC` pragma as the start of its expression.
    let mut pragma_column = None;
    while tokens.last().is_none_or(|token| token.kind != Kind::End) {
        let (lexeme, range) = scanner.next()?;
        starts_line |= content[previous_end..range.start].contains('\n');
        previous_end = range.end;
        let kind = match lexeme {
            Lexeme::Token(kind) => kind,
            Lexeme::Pragma(body) if body.trim().eq_ignore_ascii_case("SOURCE") => Kind::SourcePragma,
            Lexeme::Pragma(body) if body.trim_start().starts_with("SCC") && code_follows(&content[range.end..]) => {
                pragma_column = pragma_column.or(Some(columns.advance(content, range.start)));
                continue;
            }
            Lexeme::Annotation(_) => {
                annotations.push(range.start + 3..range.end - 3);
                continue;
            }
            Lexeme::BlockComment(body) if body.starts_with('@') => {
                return Err(Error::parse(text.span(range), "this `{-@` ends in `-}`, not in `@-}`"));
            }
            _ => continue,
        };
        tokens.push(Token {
            kind,
            span: text.span(range.clone()),
            column: pragma_column.take().unwrap_or_else(|| columns.advance(content, range.start)),
            starts_line: std::mem::take(&mut starts_line) && kind != Kind::End,
            prefix: !content[..range.start].ends_with(ends_operand) && content[range.end..].starts_with(starts_operand),
            last: tokens.len(),
            range,
        });
        join_backquotes(&mut tokens);
    }
    match_brackets(&mut tokens);
    Ok(Lexed { tokens, literals: scanner.literals, annotations })
}

fn code_follows(rest: &str) -> bool {
    rest.trim_start_matches([' ', '\t']).starts_with(|next| starts_operand(next) || next == '\\')
}

fn ends_operand(character: char) -> bool {
    characters::continues_name(character) || matches!(character, ')' | ']' | '}' | '"' | '#')
}

fn starts_operand(character: char) -> bool {
    characters::continues_name(character) || matches!(character, '(' | '[' | '"')
}

/// Counts layout columns in one pass over the text.
struct Columns {
    at: usize,
    column: u32,
}

impl Columns {
    fn advance(&mut self, content: &str, to: usize) -> u32 {
        for character in content[self.at..to].chars() {
            self.column = match character {
                '\n' => 1,
                '\t' => self.column.next_multiple_of(TAB_STOP) + 1,
                _ => self.column + 1,
            };
        }
        self.at = to;
        self.column
    }
}

/// Makes one operator of the last three tokens, if they are a name in backquotes.
fn join_backquotes(tokens: &mut Vec<Token>) {
    let [.., open, name, close] = tokens.as_mut_slice() else { return };
    open.kind = match (open.kind, name.kind, close.kind) {
        (Kind::Backquote, Kind::Var(name), Kind::Backquote) => Kind::VarOperator(name),
        (Kind::Backquote, Kind::Con(name), Kind::Backquote) => Kind::ConOperator(name),
        _ => return,
    };
    open.span = open.span.to(close.span);
    open.range.end = close.range.end;
    tokens.truncate(tokens.len() - 2);
}

/// Whether the two are of one shape is left to the parser, which can say what it expected.
fn match_brackets(tokens: &mut [Token]) {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        if tokens[index].kind.opens() {
            tokens[index].last = tokens.len() - 1;
            open.push(index);
        } else if tokens[index].kind.closes()
            && let Some(opening) = open.pop()
        {
            tokens[opening].last = index;
        }
    }
}
