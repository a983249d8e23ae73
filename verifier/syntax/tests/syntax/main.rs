//! The crate's tests. Trees are compared by their `Debug` form without spans.

mod annotations;
mod files;
mod fuzzing;
mod haskell;
mod layout;
mod limits;
mod mutation;
mod preprocessor;

use ebb_syntax::ast::Module;
use ebb_syntax::{Error, ErrorKind, FileId, Settings, Source, decode, parse_module};
use std::fmt::Debug;
use std::path::Path;

const FILE: FileId = FileId(0);

fn parse_file(path: &str, bytes: &[u8], settings: &Settings, headers: &[(&str, &str)]) -> Result<Module, Error> {
    let text = decode(bytes, FILE)?;
    let mut includes = |from: &Path, name: &str| {
        let path = from.with_file_name(name);
        headers
            .iter()
            .find(|(known, _)| Path::new(known) == path)
            .map(|(_, content)| (path, content.as_bytes().to_vec()))
    };
    parse_module(Source { file: FILE, path: Path::new(path), text: &text }, settings, &mut includes)
}

fn parse(text: &str) -> Result<Module, Error> {
    parse_file("Test.hs", text.as_bytes(), &Settings::default(), &[])
}

/// The `Debug` form, where a node with a span shows as its content alone.
fn shape(tree: &impl Debug) -> String {
    const WRAPPERS: [&str; 6] = [
        "Ident { name: ",
        "Expr { kind: ",
        "Pattern { kind: ",
        "Type { kind: ",
        "Statement { kind: ",
        "Declaration { kind: ",
    ];
    let debug = format!("{tree:?}");
    let mut rest = debug.as_str();
    let mut shape = String::new();
    let mut hidden_braces = Vec::new();
    while let Some(next) = rest.chars().next() {
        if let Some(inner) = WRAPPERS.iter().find_map(|wrapper| rest.strip_prefix(wrapper)) {
            hidden_braces.push(true);
            rest = inner;
        } else if let Some(span) = rest.strip_prefix(", span: ") {
            rest = span.trim_start_matches(|part: char| part.is_ascii_digit() || "@:-".contains(part));
        } else if rest.starts_with(" }") && hidden_braces.pop() == Some(true) {
            rest = &rest[2..];
        } else {
            hidden_braces.extend(rest.starts_with(" { ").then_some(false));
            shape.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    shape
}

#[track_caller]
fn assert_same_declarations(text: &str, plain: &str) {
    let declarations = |text| shape(&parse(text).unwrap_or_else(|error| panic!("{error} in\n{text}")).declarations);
    assert_eq!(declarations(text), declarations(plain), "in\n{text}");
}

/// `expected` is a prefix of `line:column: message`.
#[track_caller]
fn assert_error<T: Debug>(result: Result<T, Error>, kind: ErrorKind, expected: &str) {
    let error = result.expect_err(expected);
    assert!(error.kind == kind && error.to_string().starts_with(expected), "{:?} {error}, not {expected}", error.kind);
}
