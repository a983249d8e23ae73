//! Operators, applications and bracketed expressions.

use super::Parser;
use crate::ast::{Boxity, Expr, ExprKind, Ident};
use crate::error::Result;
use crate::fixity::Element;
use crate::lexer::Kind;
use crate::{Error, Span};

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        let start = self.span();
        let expression = self.operators()?;
        Ok(match self.after(Kind::DoubleColon, Self::ty)? {
            Some(ty) => self.node(start, ExprKind::Typed(Box::new(expression), Box::new(ty))),
            None => expression,
        })
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    /// Leaves the operator of a left section unread.
    fn operators(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut elements = Vec::new();
        loop {
            if self.peek().is("-") {
                elements.push(Element::Negate(self.advance()));
            }
            let operand = self.nested(Self::application)?;
            self.refuse_extension_syntax()?;
            let operator = if self.peek_after(1) == Kind::CloseParen { None } else { self.eat_operator() };
            if elements.is_empty() && operator.is_none() {
                return Ok(operand);
            }
            elements.push(Element::Operand(operand));
            match operator {
                Some(operator) => elements.push(Element::Operator(operator)),
                None => return Ok(self.node(start, ExprKind::Infix(elements))),
            }
        }
    }

    fn application(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut function = self.argument()?;
        loop {
            let arguments = self.repeat_while(Self::starts_argument, Self::argument)?;
            if !arguments.is_empty() {
                function = self.node(start, ExprKind::Apply(Box::new(function), arguments));
            }
            let Some(ty) = self.after(Kind::At, Self::atomic_type)? else { return Ok(function) };
            self.depth.wrap(ty.span)?;
            function = self.node(start, ExprKind::TypeApply(Box::new(function), Box::new(ty)));
        }
    }

    fn starts_argument(&self) -> bool {
        match self.peek() {
            Kind::Var(_) | Kind::Con(_) | Kind::Literal(_) | Kind::Underscore | Kind::Tick => true,
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenUnboxed => true,
            Kind::Backslash | Kind::Let | Kind::If | Kind::Case | Kind::Do => self.extensions.has("BlockArguments"),
            _ => false,
        }
    }

    /// An atom with the record braces after it.
    fn argument(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut expression = self.atom().map(|kind| self.node(start, kind))?;
        while self.peek() == Kind::OpenBrace {
            let pun = |name: Ident| Expr { kind: ExprKind::Var(name), span: name.span };
            let (fields, wildcard) = self.record_fields(Self::expression, pun)?;
            let kind = match expression.kind {
                ExprKind::Con(constructor) => ExprKind::Record { constructor, fields, wildcard },
                _ if wildcard || fields.is_empty() => {
                    return Err(Error::parse(self.since(start), "a record update must name its fields"));
                }
                _ => {
                    self.depth.wrap(start)?;
                    ExprKind::Update(Box::new(expression), fields)
                }
            };
            expression = self.node(start, kind);
        }
        Ok(expression)
    }

    fn atom(&mut self) -> Result<ExprKind> {
        self.refuse_extension_syntax()?;
        if let Some(ident) = self.eat_name(|_| true).or_else(|| self.eat_built_in_constructor()) {
            return match (ident.name.qualifier, ident.name.base.as_str()) {
                (Some(_), "do" | "mdo") => Err(Error::unsupported(ident.span, "a qualified `do`")),
                _ if ident.name.is_constructor() => Ok(ExprKind::Con(ident)),
                _ => Ok(ExprKind::Var(ident)),
            };
        }
        let rule = match self.peek() {
            Kind::OpenParen | Kind::OpenUnboxed => return self.parenthesised(),
            Kind::Literal(index) => {
                self.advance();
                return Ok(ExprKind::Literal(self.literals[index].clone()));
            }
            Kind::OpenBracket => Self::list,
            Kind::Backslash => Self::lambda,
            Kind::Let => Self::let_in,
            Kind::If => Self::conditional,
            Kind::Case => Self::case_of,
            Kind::Do => Self::do_statements,
            Kind::Tick if self.extensions.has("TemplateHaskellQuotes") => {
                return Err(Error::unsupported(self.span(), "a quoted name"));
            }
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        rule(self)
    }

    fn parenthesised(&mut self) -> Result<ExprKind> {
        let (boxity, close) = self.open_tuple();
        self.refuse_extension_syntax()?;
        if boxity == Boxity::Boxed
            && !self.peek().is("-")
            && let Some(operator) = self.eat_operator()
        {
            let operand = self.operators()?;
            return self.expect(close).map(|()| ExprKind::RightSection(operator, Box::new(operand)));
        }
        let mut components = self.separated(Kind::Comma, |parser| {
            (parser.peek() != Kind::Comma && parser.peek() != close).then(|| parser.expression()).transpose()
        })?;
        let kind = if boxity == Boxity::Boxed
            && let [only] = components.as_mut_slice()
            && let Some(inner) = only.take()
        {
            match self.eat_operator() {
                Some(operator) => ExprKind::LeftSection(Box::new(inner), operator),
                None => ExprKind::Paren(Box::new(inner)),
            }
        } else {
            ExprKind::Tuple(boxity, components)
        };
        self.expect(close).map(|()| kind)
    }

    /// After the `[`.
    fn list(&mut self) -> Result<ExprKind> {
        let mut elements = self.separated(Kind::Comma, Self::expression)?;
        let kind = if elements.len() <= 2 && self.eat(Kind::DotDot) {
            let to = (self.peek() != Kind::CloseBracket).then(|| self.expression()).transpose()?;
            let from = Box::new(elements.remove(0));
            ExprKind::Range { from, then: elements.pop().map(Box::new), to: to.map(Box::new) }
        } else if elements.len() == 1 && self.eat(Kind::Bar) {
            let statements = self.separated(Kind::Comma, Self::statement)?;
            if self.peek() == Kind::Bar {
                return Err(Error::unsupported(self.span(), "a parallel comprehension"));
            }
            ExprKind::Comprehension(Box::new(elements.remove(0)), statements)
        } else {
            ExprKind::List(elements)
        };
        self.expect(Kind::CloseBracket).map(|()| kind)
    }
}
