//! Modules, imports, exports and the choice among top-level declarations.

use super::Parser;
use super::binding::group_clauses;
use crate::ast::{Declaration, DeclarationKind, Export, Header, Import, ImportList, Item, Module};
use crate::error::Result;
use crate::lexer::Kind;
use crate::{Error, Symbol};

impl Parser<'_> {
    /// The annotations are left empty.
    pub fn module(&mut self) -> Result<Module> {
        let header = self.after(Kind::Module, Self::header)?;
        let mut imports = Vec::new();
        let mut declarations = Vec::new();
        self.block(|parser| {
            if parser.peek() != Kind::Import {
                declarations.push(parser.top_declaration()?);
            } else if declarations.is_empty() {
                imports.push(parser.import()?);
            } else {
                return Err(Error::parse(parser.span(), "an import must precede every declaration"));
            }
            Ok(())
        })?;
        let declarations = group_clauses(declarations)?;
        Ok(Module { header, extensions: self.extensions.clone(), imports, declarations, annotations: Vec::new() })
    }

    /// Those of a library's interface.
    pub fn top_declarations(&mut self) -> Result<Vec<Declaration>> {
        group_clauses(self.block(|parser| {
            let start = parser.span();
            let synonym = parser.peek().is("pattern") && matches!(parser.peek_after(1), Kind::Con(_) | Kind::OpenParen);
            if !synonym {
                return parser.top_declaration();
            }
            parser.advance();
            let name = parser.constructor()?;
            parser.expect(Kind::DoubleColon)?;
            Ok(Declaration { kind: DeclarationKind::PatternSignature(name, parser.ty()?), span: parser.since(start) })
        })?)
    }

    fn header(&mut self) -> Result<Header> {
        let span = self.span();
        let name = self.module_name()?;
        let exports = self.after(Kind::OpenParen, |parser| parser.entries(Self::export))?;
        self.expect(Kind::Where)?;
        Ok(Header { name, span, exports })
    }

    fn module_name(&mut self) -> Result<Symbol> {
        let Kind::Con(_) = self.peek() else { return Err(self.expected("a module's name")) };
        let name = Symbol::new(&self.text[self.token().range.clone()]);
        self.advance();
        Ok(name)
    }

    /// The rest of a list in parentheses, where commas may be doubled or trail.
    fn entries<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let entries = self.list_until(Kind::CloseParen, |parser| {
            (!matches!(parser.peek(), Kind::Comma | Kind::CloseParen)).then(|| entry(parser)).transpose()
        })?;
        Ok(entries.into_iter().flatten().collect())
    }

    fn export(&mut self) -> Result<Export> {
        let start = self.span();
        match self.after(Kind::Module, Self::module_name)? {
            Some(name) => Ok(Export::Module(name, self.since(start))),
            None => self.item().map(Export::Item),
        }
    }

    fn item(&mut self) -> Result<Item> {
        if self.peek().is("pattern") && matches!(self.peek_after(1), Kind::Con(_) | Kind::OpenParen) {
            self.advance();
            return self.constructor().map(Item::Value);
        }
        let is_type = self.eat(Kind::Type);
        let name = self.eat_name(|_| true).ok_or_else(|| self.expected("a name"))?;
        if !is_type && !name.name.is_constructor() {
            return Ok(Item::Value(name));
        }
        let mut all = false;
        let mut members = Vec::new();
        if self.eat(Kind::OpenParen) {
            self.entries(|parser| {
                if parser.eat(Kind::DotDot) {
                    all = true;
                } else {
                    parser.eat(Kind::Type);
                    members.push(parser.eat_name(|_| true).ok_or_else(|| parser.expected("a name or `..`"))?);
                }
                Ok(())
            })?;
        }
        Ok(Item::Type { name, all, members })
    }

    fn import(&mut self) -> Result<Import> {
        let start = self.advance();
        let source = self.eat(Kind::SourcePragma);
        self.eat_word("safe");
        let qualified = self.eat_word("qualified");
        let package = self.eat_string();
        let module = self.module_name()?;
        let qualified = qualified || self.eat_word("qualified");
        let alias = self.eat_word("as").then(|| self.module_name()).transpose()?;
        let list = if self.eat_word("hiding") {
            self.expect(Kind::OpenParen)?;
            ImportList::Hiding(self.entries(Self::item)?)
        } else {
            self.after(Kind::OpenParen, |parser| parser.entries(Self::item))?.map_or(ImportList::All, ImportList::Only)
        };
        Ok(Import { module, qualified, alias, package, source, list, span: self.since(start) })
    }

    fn top_declaration(&mut self) -> Result<Declaration> {
        let start = self.span();
        let next = self.peek_after(1);
        let kind = match self.peek() {
            Kind::Data if next.is("family") => self.family(2)?,
            Kind::Data | Kind::Newtype if next == Kind::Instance => self.data_instance()?,
            Kind::Data | Kind::Newtype => self.data()?,
            Kind::Type if next.is("family") => self.family(2)?,
            Kind::Type if next == Kind::Instance => self.type_instance()?,
            Kind::Type if next.is("role") => return Err(Error::unsupported(start, "a role annotation")),
            Kind::Type if next == Kind::Data => return Err(Error::unsupported(start, "`type data`")),
            Kind::Type => self.synonym()?,
            Kind::Class => self.class()?,
            Kind::Instance => self.instance()?,
            Kind::Deriving => self.standalone_deriving()?,
            Kind::Default => {
                self.advance();
                self.expect(Kind::OpenParen)?;
                DeclarationKind::Default(self.list_until(Kind::CloseParen, Self::ty)?)
            }
            kind if kind.is("foreign") && (next == Kind::Import || next.is("export")) => self.foreign()?,
            kind if kind.is("pattern") && self.extensions.has("PatternSynonyms") => {
                return Err(Error::unsupported(start, "a pattern synonym"));
            }
            Kind::Var(_) if self.extensions.has("TemplateHaskell") && !self.binding_follows() => {
                return Err(Error::unsupported(start, "a Template Haskell splice"));
            }
            _ => return self.binding(),
        };
        Ok(Declaration { kind, span: self.since(start) })
    }

    fn binding_follows(&self) -> bool {
        self.ahead().any(|(_, kind)| matches!(kind, Kind::Equals | Kind::Bar | Kind::DoubleColon))
    }

    fn foreign(&mut self) -> Result<DeclarationKind> {
        let is_import = self.peek_after(1) == Kind::Import;
        self.at += 2;
        // The calling convention and the safety.
        while matches!(self.peek(), Kind::Var(_)) && self.peek_after(1) != Kind::DoubleColon {
            self.advance();
        }
        self.eat_string();
        let name = self.variable()?;
        self.expect(Kind::DoubleColon)?;
        let ty = self.ty()?;
        Ok(if is_import { DeclarationKind::ForeignImport(name, ty) } else { DeclarationKind::ForeignExport(name, ty) })
    }
}
