//! Types, kinds and contexts.

use super::{Parser, built_in};
use crate::ast::{Boxity, Head, Ident, Literal, Type, TypeBinder, TypeKind};
use crate::error::Result;
use crate::fixity::Element;
use crate::lexer::Kind;
use crate::{Error, Span};

impl Parser<'_> {
    pub fn ty(&mut self) -> Result<Type> {
        self.nested(|parser| {
            let start = parser.span();
            let kind = if parser.peek().is("forall") {
                TypeKind::Forall(parser.quantifier()?, Box::new(parser.ty()?))
            } else {
                let left = parser.operator_type()?;
                if parser.eat(Kind::Arrow) {
                    TypeKind::Function(Box::new(left), Box::new(parser.ty()?))
                } else if parser.eat(Kind::FatArrow) {
                    TypeKind::Context(constraints(left), Box::new(parser.ty()?))
                } else {
                    return Ok(left);
                }
            };
            Ok(Type { kind, span: parser.since(start) })
        })
    }

    /// The variables of `forall a b.`, if it comes.
    pub(super) fn quantifier(&mut self) -> Result<Vec<TypeBinder>> {
        if !self.eat_word("forall") {
            return Ok(Vec::new());
        }
        let starts_binder = |parser: &Self| matches!(parser.peek(), Kind::Var(_) | Kind::OpenParen | Kind::OpenBrace);
        let binders = self.repeat_while(starts_binder, Self::type_binder)?;
        if self.eat_word(".") { Ok(binders) } else { Err(self.expected("`.`")) }
    }

    /// The constraints of `(C a, D b) =>`, if it comes.
    pub(super) fn context(&mut self) -> Result<Vec<Type>> {
        let ends = |kind| {
            matches!(
                kind,
                Kind::FatArrow
                    | Kind::Equals
                    | Kind::Bar
                    | Kind::Where
                    | Kind::Deriving
                    | Kind::DoubleColon
                    | Kind::Arrow
            )
        };
        if self.ahead().map(|(_, kind)| kind).find(|kind| ends(*kind)) != Some(Kind::FatArrow) {
            return Ok(Vec::new());
        }
        let context = self.operator_type()?;
        self.expect(Kind::FatArrow).map(|()| constraints(context))
    }

    /// `T a (b :: Kind)` or `a :+: b`, as it is being declared.
    pub(super) fn head(&mut self) -> Result<Head> {
        let (name, arguments) = self.applied_constructor()?;
        let parameters = arguments.into_iter().map(|Type { kind, span }| {
            let (variable, kind) = match kind {
                TypeKind::Kinded(variable, kind) => (variable.kind, Some(*kind)),
                other => (other, None),
            };
            match variable {
                TypeKind::Var(name) => Ok(TypeBinder { name, kind, span }),
                _ => Err(Error::parse(span, "expected a type variable")),
            }
        });
        Ok(Head { name: super::unqualified(name)?, parameters: parameters.collect::<Result<_>>()? })
    }

    /// A type constructor or a class, and its arguments.
    pub(super) fn applied_constructor(&mut self) -> Result<(Ident, Vec<Type>)> {
        split_application(self.operator_type()?)
    }

    pub(super) fn operator_type(&mut self) -> Result<Type> {
        let start = self.span();
        let first = self.applied_type()?;
        let Some(operator) = self.eat_type_operator()? else { return Ok(first) };
        let mut elements = vec![Element::Operand(first), Element::Operator(operator)];
        loop {
            elements.push(Element::Operand(self.applied_type()?));
            match self.eat_type_operator()? {
                Some(operator) => elements.push(Element::Operator(operator)),
                None => return Ok(Type { kind: TypeKind::Infix(elements), span: self.since(start) }),
            }
        }
    }

    fn eat_type_operator(&mut self) -> Result<Option<Ident>> {
        let kind = self.peek();
        if kind.is("⊸") || (kind.is("%") && self.token().prefix) {
            return Err(Error::unsupported(self.span(), "a linear type"));
        }
        if kind == Kind::Tick && matches!(self.peek_after(1), Kind::ConOperator(_)) {
            self.advance();
        }
        Ok(if kind.is(".") || kind.is("!") { None } else { self.eat_operator() })
    }

    fn applied_type(&mut self) -> Result<Type> {
        let head = self.atomic_type()?;
        let arguments = self.repeat_while(Self::starts_atomic_type, Self::atomic_type)?;
        Ok(apply(head, arguments))
    }

    pub(super) fn starts_atomic_type(&self) -> bool {
        match self.peek() {
            kind if kind.is("via") => !self.extensions.has("DerivingVia"),
            kind @ Kind::Var(_) => !kind.is("forall"),
            Kind::Con(_) | Kind::Literal(_) | Kind::Underscore => true,
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenUnboxed => true,
            Kind::Tick => !matches!(self.peek_after(1), Kind::ConOperator(_)),
            kind => kind.is("*") && self.extensions.has("StarIsType"),
        }
    }

    pub(super) fn atomic_type(&mut self) -> Result<Type> {
        let start = self.span();
        let kind = self.atomic_type_kind()?;
        Ok(Type { kind, span: self.since(start) })
    }

    fn atomic_type_kind(&mut self) -> Result<TypeKind> {
        if let Kind::Var(name) = self.peek() {
            return super::unqualified(self.ident(name, 1)).map(|_| TypeKind::Var(name.base));
        }
        if let Some(constructor) = self.eat_name(|_| true).or_else(|| self.eat_built_in_constructor()) {
            return Ok(TypeKind::Con(constructor));
        }
        Ok(match self.peek() {
            Kind::OpenParen if self.peek_after(1) == Kind::Arrow && self.peek_after(2) == Kind::CloseParen => {
                TypeKind::Con(self.ident(built_in("->"), 3))
            }
            Kind::OpenParen | Kind::OpenUnboxed => {
                let (boxity, close) = self.open_tuple();
                let mut components = self.list_until(close, Self::kinded_type)?;
                match (boxity, components.len()) {
                    (Boxity::Boxed, 1) => components.remove(0).kind,
                    _ => TypeKind::Tuple(boxity, components),
                }
            }
            Kind::OpenBracket => {
                let start = self.advance();
                let mut elements = self.list_until(Kind::CloseBracket, Self::kinded_type)?;
                if elements.len() == 1 {
                    TypeKind::List(Box::new(elements.remove(0)))
                } else {
                    self.promoted_list(elements, start)?
                }
            }
            Kind::Tick => self.promoted()?,
            Kind::Literal(index) => {
                let kind = match &self.literals[index] {
                    Literal::Integer(value) => TypeKind::Natural(value.clone()),
                    Literal::String(value) => TypeKind::String(value.clone()),
                    _ => return Err(self.expected("a type")),
                };
                self.advance();
                kind
            }
            Kind::VarOperator(name) if name.base == "*" => TypeKind::Con(self.ident(name, 1)),
            _ if self.eat(Kind::Underscore) => TypeKind::Wildcard,
            _ => {
                self.refuse_extension_syntax()?;
                return Err(self.expected("a type"));
            }
        })
    }

    pub(super) fn kinded_type(&mut self) -> Result<Type> {
        let start = self.span();
        let ty = self.ty()?;
        Ok(match self.after(Kind::DoubleColon, Self::ty)? {
            Some(kind) => Type { kind: TypeKind::Kinded(Box::new(ty), Box::new(kind)), span: self.since(start) },
            None => ty,
        })
    }

    fn promoted(&mut self) -> Result<TypeKind> {
        let start = self.advance();
        if let Some(constructor) =
            self.eat_name(|name| name.is_constructor()).or_else(|| self.eat_built_in_constructor())
        {
            return Ok(TypeKind::Promoted(constructor));
        }
        if self.eat(Kind::OpenBracket) {
            let elements = self.list_until(Kind::CloseBracket, Self::kinded_type)?;
            return self.promoted_list(elements, start);
        }
        self.expect(Kind::OpenParen)?;
        let components = self.list_until(Kind::CloseParen, Self::kinded_type)?;
        let name = format!("({})", ",".repeat(components.len().saturating_sub(1)));
        Ok(apply(promoted(&name, start), components).kind)
    }

    fn promoted_list(&mut self, elements: Vec<Type>, start: Span) -> Result<TypeKind> {
        let span = self.since(start);
        let mut list = promoted("[]", span);
        for element in elements.into_iter().rev() {
            self.depth.wrap(span)?;
            list = apply(promoted(":", span), vec![element, list]);
        }
        Ok(list.kind)
    }

    fn type_binder(&mut self) -> Result<TypeBinder> {
        let start = self.span();
        let close = if self.eat(Kind::OpenParen) {
            Some(Kind::CloseParen)
        } else {
            self.eat(Kind::OpenBrace).then_some(Kind::CloseBrace)
        };
        let name = self.variable()?.name.base;
        let mut kind = None;
        if let Some(close) = close {
            kind = self.after(Kind::DoubleColon, Self::ty)?;
            self.expect(close)?;
        }
        Ok(TypeBinder { name, kind, span: self.since(start) })
    }
}

pub fn apply(head: Type, arguments: Vec<Type>) -> Type {
    let Some(last) = arguments.last() else { return head };
    let span = head.span.to(last.span);
    let kind = match head.kind {
        TypeKind::Apply(inner, mut first) => {
            first.extend(arguments);
            TypeKind::Apply(inner, first)
        }
        _ => TypeKind::Apply(Box::new(head), arguments),
    };
    Type { kind, span }
}

pub fn split_application(ty: Type) -> Result<(Ident, Vec<Type>)> {
    match ty.kind {
        TypeKind::Con(name) => return Ok((name, Vec::new())),
        TypeKind::Apply(head, rest) => {
            let (name, mut arguments) = split_application(*head)?;
            arguments.extend(rest);
            return Ok((name, arguments));
        }
        TypeKind::Infix(elements) => {
            if let Ok([Element::Operand(left), Element::Operator(name), Element::Operand(right)]) =
                <[_; 3]>::try_from(elements)
            {
                return Ok((name, vec![left, right]));
            }
        }
        _ => {}
    }
    Err(Error::parse(ty.span, "expected the name of a type or class, and its arguments"))
}

fn promoted(spelling: &str, span: Span) -> Type {
    Type { kind: TypeKind::Promoted(Ident { name: built_in(spelling), span }), span }
}

/// The members of what stands before `=>`, or after `deriving`.
pub fn constraints(context: Type) -> Vec<Type> {
    match context.kind {
        TypeKind::Tuple(Boxity::Boxed, members) => members,
        TypeKind::Con(unit) if unit.name.base == "()" => Vec::new(),
        _ => vec![context],
    }
}
