//! Source text to syntax: literate files, CPP, layout, Haskell and annotations.
//!
//! This crate does no I/O. Every function stops at the first error.

pub mod annotation;
pub mod ast;
mod cpp;
mod error;
mod extension;
pub mod fixity;
mod lexer;
pub mod limits;
mod name;
mod outline;
mod parser;
mod source;
mod span;
mod spec;

pub use error::{Error, ErrorKind};
pub use extension::Extensions;
pub use name::{Name, Symbol};
pub use outline::{Comment, CommentKind, Outline, module_name, outline};
pub use source::{Includes, Settings, Source, decode};
pub use span::{FileId, Position, Span};

use parser::Parser;
use source::Text;

/// Reads a module and its annotations. What a macro or an `#include` produces has the span of the call or directive.
pub fn parse_module(source: Source, settings: &Settings, includes: Includes) -> Result<ast::Module, Error> {
    let (text, pragmas) = source.prepare(settings, includes)?;
    let lexed = lexer::lex(&text, &pragmas.extensions)?;
    let mut module = Parser::run(&text, &lexed, &pragmas.extensions, Parser::module)?;
    module.annotations = pragmas.options;
    module.annotations.extend(spec::annotations(&text, lexed.annotations)?);
    Ok(module)
}

/// Reads top-level declarations, with `MagicHash` and `UnboxedTuples` on and without CPP.
pub fn parse_declarations(text: &str, file: FileId) -> Result<Vec<ast::Declaration>, Error> {
    parse_fragment(text, file, |parser| parser.top_declarations())
}

/// Reads a Haskell type, as [`parse_declarations`] would.
pub fn parse_type(text: &str, file: FileId) -> Result<ast::Type, Error> {
    parse_fragment(text, file, |parser| parser.ty())
}

/// Reads a Haskell expression, as [`parse_declarations`] would.
pub fn parse_expression(text: &str, file: FileId) -> Result<ast::Expr, Error> {
    parse_fragment(text, file, |parser| parser.expression())
}

/// Reads a `.spec` or `.hquals` file.
pub fn parse_spec(text: &str, file: FileId) -> Result<annotation::SpecFile, Error> {
    spec::file(&Text::verbatim(text, file))
}

/// Reads the text between `{-@` and `@-}`.
pub fn parse_annotation(text: &str, file: FileId) -> Result<Vec<annotation::Annotation>, Error> {
    spec::annotations(&Text::verbatim(text, file), std::iter::once(0..text.len()))
}

fn parse_fragment<T>(text: &str, file: FileId, rule: fn(&mut Parser) -> Result<T, Error>) -> Result<T, Error> {
    let text = Text::verbatim(text, file);
    let mut extensions = Extensions::default();
    extensions.set("MagicHash");
    extensions.set("UnboxedTuples");
    Parser::run(&text, &lexer::lex(&text, &extensions)?, &extensions, rule)
}
