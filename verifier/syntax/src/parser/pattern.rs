//! Patterns.

use super::{Parser, unqualified};
use crate::Error;
use crate::ast::{Boxity, Ident, Literal, Pattern, PatternKind};
use crate::error::Result;
use crate::fixity::Element;
use crate::lexer::Kind;

impl Parser<'_> {
    /// `p` or `p :: T`
    pub(super) fn typed_pattern(&mut self) -> Result<Pattern> {
        let start = self.span();
        let pattern = self.pattern()?;
        Ok(match self.after(Kind::DoubleColon, Self::ty)? {
            Some(ty) => Pattern { kind: PatternKind::Typed(Box::new(pattern), Box::new(ty)), span: self.since(start) },
            None => pattern,
        })
    }

    pub(super) fn pattern(&mut self) -> Result<Pattern> {
        let start = self.span();
        let first = self.applied_pattern()?;
        if !matches!(self.peek(), Kind::ConOperator(_)) {
            return Ok(first);
        }
        let mut elements = vec![Element::Operand(first)];
        while let Kind::ConOperator(name) = self.peek() {
            elements.push(Element::Operator(self.ident(name, 1)));
            elements.push(Element::Operand(self.applied_pattern()?));
        }
        Ok(Pattern { kind: PatternKind::Infix(elements), span: self.since(start) })
    }

    pub(super) fn atomic_patterns(&mut self) -> Result<Vec<Pattern>> {
        self.repeat_while(Self::starts_atomic_pattern, Self::atomic_pattern)
    }

    pub(super) fn atomic_pattern(&mut self) -> Result<Pattern> {
        let start = self.span();
        let kind = self.nested(Self::atomic_pattern_kind)?;
        Ok(Pattern { kind, span: self.since(start) })
    }

    pub(super) fn starts_atomic_pattern(&self) -> bool {
        self.starts_atomic_pattern_at(self.at)
    }

    pub(super) fn starts_atomic_pattern_at(&self, index: usize) -> bool {
        match self.kind_at(index) {
            Kind::Var(_) | Kind::Con(_) | Kind::Literal(_) | Kind::Underscore => true,
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenUnboxed => true,
            kind => kind.is("~") || (kind.is("!") && self.token_at(index).prefix),
        }
    }

    fn applied_pattern(&mut self) -> Result<Pattern> {
        let start = self.span();
        let kind = if self.eat_word("-") {
            PatternKind::Literal(self.negated_literal()?)
        } else if let Some(constructor) = self.eat_constructor() {
            match self.peek() {
                Kind::OpenBrace => self.record_pattern(constructor)?,
                Kind::At => return Err(Error::unsupported(self.span(), "a type argument in a pattern")),
                _ => PatternKind::Con(constructor, self.atomic_patterns()?),
            }
        } else {
            return self.atomic_pattern();
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn eat_constructor(&mut self) -> Option<Ident> {
        self.eat_name(|name| name.is_constructor()).or_else(|| self.eat_built_in_constructor())
    }

    fn negated_literal(&mut self) -> Result<Literal> {
        let Kind::Literal(index) = self.peek() else { return Err(self.expected("a number")) };
        let negated = match &self.literals[index] {
            Literal::Integer(value) => Literal::Integer(-value),
            Literal::Fraction(above, below) => Literal::Fraction(-above, below.clone()),
            _ => return Err(self.expected("a number")),
        };
        self.advance();
        Ok(negated)
    }

    fn atomic_pattern_kind(&mut self) -> Result<PatternKind> {
        if let Some(constructor) = self.eat_constructor() {
            let is_record = self.peek() == Kind::OpenBrace;
            return if is_record {
                self.record_pattern(constructor)
            } else {
                Ok(PatternKind::Con(constructor, Vec::new()))
            };
        }
        if let Some(variable) = self.eat_name(|_| true) {
            let variable = unqualified(variable)?;
            return Ok(match self.after(Kind::At, Self::atomic_pattern)? {
                Some(pattern) => PatternKind::As(variable, Box::new(pattern)),
                None => PatternKind::Var(variable),
            });
        }
        Ok(match self.peek() {
            Kind::Literal(index) => {
                self.advance();
                PatternKind::Literal(self.literals[index].clone())
            }
            Kind::OpenParen | Kind::OpenUnboxed => {
                let (boxity, close) = self.open_tuple();
                let mut components = self.list_until(close, Self::component_pattern)?;
                match (boxity, components.len()) {
                    (Boxity::Boxed, 1) => components.remove(0).kind,
                    _ => PatternKind::Tuple(boxity, components),
                }
            }
            _ if self.eat(Kind::OpenBracket) => {
                PatternKind::List(self.list_until(Kind::CloseBracket, Self::component_pattern)?)
            }
            _ if self.eat(Kind::Underscore) => PatternKind::Wildcard,
            _ if self.eat_word("~") => PatternKind::Lazy(Box::new(self.atomic_pattern()?)),
            _ if self.eat_word("!") => PatternKind::Bang(Box::new(self.atomic_pattern()?)),
            _ => {
                self.refuse_extension_syntax()?;
                return Err(self.expected("a pattern"));
            }
        })
    }

    fn record_pattern(&mut self, constructor: Ident) -> Result<PatternKind> {
        let pun = |name: Ident| Pattern { kind: PatternKind::Var(name), span: name.span };
        let (fields, wildcard) = self.record_fields(|parser| parser.nested(Self::component_pattern), pun)?;
        Ok(PatternKind::Record { constructor, fields, wildcard })
    }

    /// A pattern between brackets or commas, where it may be a view.
    fn component_pattern(&mut self) -> Result<Pattern> {
        let decider = self.ahead().find(|(_, kind)| matches!(kind, Kind::Arrow | Kind::Comma | Kind::DoubleColon));
        if !matches!(decider, Some((_, Kind::Arrow))) {
            return self.typed_pattern();
        }
        let start = self.span();
        let view = self.expression()?;
        self.expect(Kind::Arrow)?;
        let pattern = self.nested(Self::component_pattern)?;
        Ok(Pattern { kind: PatternKind::View(Box::new(view), Box::new(pattern)), span: self.since(start) })
    }
}
