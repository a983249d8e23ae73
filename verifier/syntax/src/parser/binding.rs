//! Signatures, fixities, equations and pattern bindings.

use super::{Parser, unqualified};
use crate::ast::{Clause, Declaration, DeclarationKind, Guarded, Ident, Literal, Pattern, PatternKind, Rhs};
use crate::error::Result;
use crate::fixity::{Associativity, Fixity};
use crate::lexer::Kind;
use crate::{Error, Span};

impl Parser<'_> {
    /// The block after `let` or `where`.
    pub(super) fn bindings(&mut self) -> Result<Vec<Declaration>> {
        group_clauses(self.block(Self::binding)?)
    }

    pub(super) fn binding(&mut self) -> Result<Declaration> {
        self.refuse_extension_syntax()?;
        let start = self.span();
        let after_variable =
            self.peek_name().filter(|(name, _)| !name.is_constructor()).map(|(_, tokens)| self.peek_after(tokens));
        let kind = match self.peek() {
            Kind::Infix => self.fixity(Associativity::None)?,
            Kind::Infixl => self.fixity(Associativity::Left)?,
            Kind::Infixr => self.fixity(Associativity::Right)?,
            _ if matches!(after_variable, Some(Kind::Comma | Kind::DoubleColon)) => self.signature()?,
            _ => self.equation(start)?,
        };
        Ok(Declaration { kind, span: self.since(start) })
    }

    /// What follows the patterns. `separator` is `=` or `->`.
    pub(super) fn rhs(&mut self, separator: Kind) -> Result<Rhs> {
        let bodies =
            if self.peek() == Kind::Bar { self.guarded_bodies(separator)? } else { vec![self.guarded(separator)?] };
        Ok(Rhs { bodies, bindings: self.after(Kind::Where, Self::bindings)?.unwrap_or_default() })
    }

    pub(super) fn guarded_bodies(&mut self, separator: Kind) -> Result<Vec<Guarded>> {
        self.repeat_while(|parser| parser.peek() == Kind::Bar, |parser| parser.guarded(separator))
    }

    fn guarded(&mut self, separator: Kind) -> Result<Guarded> {
        let start = self.span();
        let guards =
            self.after(Kind::Bar, |parser| parser.separated(Kind::Comma, Self::statement))?.unwrap_or_default();
        self.expect(separator)?;
        let body = self.expression()?;
        Ok(Guarded { guards, body, span: self.since(start) })
    }

    fn fixity(&mut self, associativity: Associativity) -> Result<DeclarationKind> {
        self.advance();
        let mut precedence = Fixity::DEFAULT.precedence;
        if let Kind::Literal(index) = self.peek() {
            let digit = match &self.literals[index] {
                Literal::Integer(value) => u8::try_from(value).ok().filter(|digit| *digit <= 9),
                _ => None,
            };
            precedence = digit.ok_or_else(|| self.expected("a precedence from 0 to 9"))?;
            self.advance();
        }
        let operators =
            self.separated(Kind::Comma, |parser| parser.eat_operator().ok_or_else(|| parser.expected("an operator")))?;
        Ok(DeclarationKind::Fixity(Fixity { associativity, precedence }, operators))
    }

    /// Or the binding `x :: T = e`, which starts alike.
    fn signature(&mut self) -> Result<DeclarationKind> {
        let names = self.separated(Kind::Comma, |parser| unqualified(parser.variable()?))?;
        self.expect(Kind::DoubleColon)?;
        let ty = self.ty()?;
        if let ([name], Kind::Equals) = (names.as_slice(), self.peek()) {
            let variable = Pattern { kind: PatternKind::Var(*name), span: name.span };
            let kind = PatternKind::Typed(Box::new(variable), Box::new(ty));
            return Ok(DeclarationKind::Pattern(
                Pattern { kind, span: self.since(name.span) },
                self.rhs(Kind::Equals)?,
            ));
        }
        Ok(DeclarationKind::Signature(names, ty))
    }

    fn equation(&mut self, start: Span) -> Result<DeclarationKind> {
        if let Some((name, patterns)) = self.function_head()? {
            let rhs = self.rhs(Kind::Equals)?;
            return Ok(DeclarationKind::Function(
                unqualified(name)?,
                vec![Clause { patterns, rhs, span: self.since(start) }],
            ));
        }
        if !self.starts_atomic_pattern() && !self.peek().is("-") {
            return Err(self.expected("a declaration"));
        }
        Ok(DeclarationKind::Pattern(self.typed_pattern()?, self.rhs(Kind::Equals)?))
    }

    /// `f x y`, `x + y` or `(f . g) x`. Reads nothing if a pattern comes instead.
    fn function_head(&mut self) -> Result<Option<(Ident, Vec<Pattern>)>> {
        if self.defines_operator() {
            let left = self.pattern()?;
            let operator = self.eat_operator().ok_or_else(|| self.expected("an operator"))?;
            return Ok(Some((operator, vec![left, self.pattern()?])));
        }
        let (name, mut patterns) = match self.peek_name() {
            Some((name, tokens)) => {
                if name.is_constructor() || matches!(self.peek_after(tokens), Kind::At | Kind::ConOperator(_)) {
                    return Ok(None);
                }
                (self.ident(name, tokens), Vec::new())
            }
            None if self.starts_parenthesised_head() => {
                self.advance();
                let head =
                    self.nested(Self::function_head)?.ok_or_else(|| self.expected("a function and its patterns"))?;
                self.expect(Kind::CloseParen)?;
                head
            }
            None => return Ok(None),
        };
        patterns.extend(self.atomic_patterns()?);
        Ok(Some((name, patterns)))
    }

    fn starts_parenthesised_head(&self) -> bool {
        self.peek() == Kind::OpenParen
            && !matches!(self.peek_after(1), Kind::Comma)
            && self.starts_atomic_pattern_at(self.token().last + 1)
    }

    fn defines_operator(&self) -> bool {
        let mut after_operand = false;
        for (index, kind) in self.ahead() {
            match kind {
                Kind::Equals | Kind::Bar | Kind::DoubleColon => break,
                Kind::VarOperator(_) if after_operand && !self.starts_atomic_pattern_at(index) => return true,
                _ => after_operand = !matches!(kind, Kind::VarOperator(_) | Kind::ConOperator(_) | Kind::At),
            }
        }
        false
    }
}

/// Joins the adjacent equations of each function.
pub fn group_clauses(declarations: Vec<Declaration>) -> Result<Vec<Declaration>> {
    let mut grouped: Vec<Declaration> = Vec::with_capacity(declarations.len());
    for mut declaration in declarations {
        if let DeclarationKind::Function(name, clauses) = &mut declaration.kind
            && let Some(Declaration { kind: DeclarationKind::Function(earlier_name, earlier), span }) =
                grouped.last_mut()
            && name.name == earlier_name.name
        {
            let (expected, found) = (earlier[0].patterns.len(), clauses[0].patterns.len());
            if expected != found {
                let message =
                    format!("this equation of `{}` has {found} patterns, but the first has {expected}", name.name);
                return Err(Error::parse(declaration.span, message));
            }
            if found > 0 {
                earlier.append(clauses);
                *span = span.to(declaration.span);
                continue;
            }
        }
        grouped.push(declaration);
    }
    Ok(grouped)
}
