//! Classes, instances and type families.

use super::Parser;
use super::binding::group_clauses;
use crate::ast::{Class, Declaration, DeclarationKind, Dependency, Family, FamilyEquation, Instance, TypeKind};
use crate::error::Result;
use crate::lexer::Kind;

impl Parser<'_> {
    pub(super) fn class(&mut self) -> Result<DeclarationKind> {
        self.advance();
        let context = self.context()?;
        let head = self.head()?;
        let dependencies =
            self.after(Kind::Bar, |parser| parser.separated(Kind::Comma, Self::dependency))?.unwrap_or_default();
        let body = self.members(Self::class_member)?;
        Ok(DeclarationKind::Class(Box::new(Class { context, head, dependencies, body })))
    }

    pub(super) fn instance(&mut self) -> Result<DeclarationKind> {
        let head = self.instance_head()?;
        Ok(DeclarationKind::Instance(Box::new(Instance { body: self.members(Self::instance_member)?, ..head })))
    }

    pub(super) fn standalone_deriving(&mut self) -> Result<DeclarationKind> {
        self.advance();
        Ok(DeclarationKind::Deriving(self.eat_strategy()?, Box::new(self.instance_head()?)))
    }

    /// Starts with this many keywords: `type family`, or in a class `type` alone.
    pub(super) fn family(&mut self, keywords: usize) -> Result<DeclarationKind> {
        let data = self.peek() == Kind::Data;
        self.at += keywords;
        let head = self.head()?;
        let mut kind = self.after(Kind::DoubleColon, Self::ty)?;
        // Injectivity, `= r | r -> a`, only lets GHC infer more.
        if let Some(result) = self.after(Kind::Equals, Self::atomic_type)? {
            if let TypeKind::Kinded(_, stated) = result.kind {
                kind = Some(*stated);
            }
            self.after(Kind::Bar, Self::dependency)?;
        }
        let equations = self.after(Kind::Where, |parser| parser.block(Self::family_equation))?;
        Ok(DeclarationKind::Family(Box::new(Family { data, head, kind, equations })))
    }

    pub(super) fn type_instance(&mut self) -> Result<DeclarationKind> {
        self.advance();
        self.eat(Kind::Instance);
        Ok(DeclarationKind::TypeInstance(Box::new(self.family_equation()?)))
    }

    fn family_equation(&mut self) -> Result<FamilyEquation> {
        self.quantifier()?;
        let (family, arguments) = self.applied_constructor()?;
        self.expect(Kind::Equals)?;
        Ok(FamilyEquation { family, arguments, result: self.kinded_type()? })
    }

    fn dependency(&mut self) -> Result<Dependency> {
        let is_variable = |parser: &Self| matches!(parser.peek(), Kind::Var(_));
        let from = self.repeat_while(is_variable, Self::variable)?;
        self.expect(Kind::Arrow)?;
        Ok(Dependency { from, to: self.repeat_while(is_variable, Self::variable)? })
    }

    fn instance_head(&mut self) -> Result<Instance> {
        self.expect(Kind::Instance)?;
        let variables = self.quantifier()?;
        let context = self.context()?;
        let (class, arguments) = self.applied_constructor()?;
        Ok(Instance { variables, context, class, arguments, body: Vec::new() })
    }

    /// `special` reads the members that are no ordinary bindings.
    fn members(&mut self, special: fn(&mut Self) -> Result<Option<DeclarationKind>>) -> Result<Vec<Declaration>> {
        if !self.eat(Kind::Where) {
            return Ok(Vec::new());
        }
        group_clauses(self.block(|parser| {
            let start = parser.span();
            match special(parser)? {
                Some(kind) => Ok(Declaration { kind, span: parser.since(start) }),
                None => parser.binding(),
            }
        })?)
    }

    fn class_member(&mut self) -> Result<Option<DeclarationKind>> {
        let has = |wanted| self.ahead().any(|(_, kind)| kind == wanted);
        Ok(Some(match self.peek() {
            Kind::Type | Kind::Data if self.peek_after(1).is("family") => self.family(2)?,
            Kind::Type if has(Kind::Equals) && !has(Kind::Bar) => self.type_instance()?,
            Kind::Type | Kind::Data => self.family(1)?,
            Kind::Default => {
                self.advance();
                let names = self.separated(Kind::Comma, Self::variable)?;
                self.expect(Kind::DoubleColon)?;
                DeclarationKind::DefaultSignature(names, self.ty()?)
            }
            _ => return Ok(None),
        }))
    }

    fn instance_member(&mut self) -> Result<Option<DeclarationKind>> {
        match self.peek() {
            Kind::Type => self.type_instance().map(Some),
            Kind::Data | Kind::Newtype => self.data_instance().map(Some),
            _ => Ok(None),
        }
    }
}
