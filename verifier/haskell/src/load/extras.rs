//! What the evaluator loads besides the root: an expression, and a module of its own.

use super::Loader;
use crate::input::Outcome;
use crate::program::EXPRESSION;
use ebb_syntax::{Name, Settings, Source, Symbol, ast};
use std::path::Path;

impl Loader<'_> {
    /// A binding without a signature, so that defaulting settles its type.
    pub(super) fn expression(&mut self, text: &str) -> Outcome<ast::Declaration> {
        let body = ebb_syntax::parse_expression(text, self.add_file(Path::new(EXPRESSION), text))?;
        let span = body.span;
        let rhs = ast::Rhs { bodies: vec![ast::Guarded { guards: Vec::new(), body, span }], bindings: Vec::new() };
        let clauses = vec![ast::Clause { patterns: Vec::new(), rhs, span }];
        let name = ast::Ident { name: Name::unqualified(Symbol::new(EXPRESSION)), span };
        Ok(ast::Declaration { kind: ast::DeclarationKind::Function(name, clauses), span })
    }

    pub(super) fn companion(&mut self, path: &Path, text: &str) -> Outcome<()> {
        let file = self.add_file(path, text);
        let syntax = ebb_syntax::parse_module(Source { file, path, text }, &Settings::default(), &mut |_, _| None)?;
        // The user's own modules may have the names of the library's.
        self.include.clear();
        self.by_name.clear();
        let imported = self.program.imported_library.len();
        self.program.companion = Some(self.declare(file, syntax)?);
        self.program.loaded.pop();
        self.program.imported_library.truncate(imported);
        Ok(())
    }
}
