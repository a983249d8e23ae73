//! Statements, and the expressions that start with a keyword or a backslash.

use super::Parser;
use crate::Error;
use crate::ast::{Clause, Expr, ExprKind, Pattern, Statement, StatementKind};
use crate::error::Result;
use crate::lexer::Kind;

impl Parser<'_> {
    /// A step of a `do` block or a comprehension, or a guard.
    pub(super) fn statement(&mut self) -> Result<Statement> {
        let start = self.span();
        let kind = if self.eat(Kind::Let) {
            let bindings = self.bindings()?;
            match self.after(Kind::In, |parser| parser.nested(Self::expression))? {
                Some(body) => {
                    StatementKind::Expr(Expr { kind: ExprKind::Let(bindings, Box::new(body)), span: self.since(start) })
                }
                None => StatementKind::Let(bindings),
            }
        } else if self.starts_bind() {
            self.refuse_extension_syntax()?;
            let pattern = self.typed_pattern()?;
            self.expect(Kind::LeftArrow)?;
            StatementKind::Bind(pattern, self.expression()?)
        } else {
            StatementKind::Expr(self.expression()?)
        };
        Ok(Statement { kind, span: self.since(start) })
    }

    fn starts_bind(&self) -> bool {
        let mut in_type = false;
        for (_, kind) in self.ahead() {
            match kind {
                Kind::LeftArrow => return true,
                Kind::DoubleColon if !in_type => in_type = true,
                Kind::Arrow | Kind::FatArrow if in_type => {}
                Kind::Var(_) | Kind::Con(_) | Kind::VarOperator(_) | Kind::ConOperator(_) | Kind::Literal(_) => {}
                Kind::Underscore | Kind::At | Kind::Tick => {}
                _ if kind.opens() => {}
                _ => break,
            }
        }
        false
    }

    /// After the backslash.
    pub(super) fn lambda(&mut self) -> Result<ExprKind> {
        if self.eat(Kind::Case) {
            return self.alternatives().map(ExprKind::LambdaCase);
        }
        if self.extensions.has("LambdaCase") && self.peek_after(1) != Kind::Arrow && self.eat_word("cases") {
            let clauses = self.block(|parser| parser.alternative(Self::atomic_patterns))?;
            return match clauses.iter().find(|clause| clause.patterns.len() != clauses[0].patterns.len()) {
                Some(odd) => Err(Error::parse(odd.span, "this alternative has not as many patterns as the first")),
                None if clauses.is_empty() => Err(self.expected("an alternative")),
                None => Ok(ExprKind::LambdaCase(clauses)),
            };
        }
        let mut patterns = vec![self.atomic_pattern()?];
        patterns.extend(self.atomic_patterns()?);
        self.expect(Kind::Arrow)?;
        Ok(ExprKind::Lambda(patterns, Box::new(self.expression()?)))
    }

    pub(super) fn let_in(&mut self) -> Result<ExprKind> {
        let bindings = self.bindings()?;
        self.expect(Kind::In)?;
        Ok(ExprKind::Let(bindings, Box::new(self.expression()?)))
    }

    pub(super) fn conditional(&mut self) -> Result<ExprKind> {
        if self.peek() == Kind::Bar {
            // The guards form a block with no semicolons: one left of the first belongs to an outer `if`.
            let indent = self.indent.max(self.token().column - 1);
            return self.with_indent(indent, |parser| parser.guarded_bodies(Kind::Arrow)).map(ExprKind::MultiIf);
        }
        let test = self.expression()?;
        self.expect_branch(Kind::Then)?;
        let then = self.expression()?;
        self.expect_branch(Kind::Else)?;
        Ok(ExprKind::If(Box::new(test), Box::new(then), Box::new(self.expression()?)))
    }

    pub(super) fn case_of(&mut self) -> Result<ExprKind> {
        let scrutinee = self.expression()?;
        self.expect(Kind::Of)?;
        Ok(ExprKind::Case(Box::new(scrutinee), self.alternatives()?))
    }

    pub(super) fn do_statements(&mut self) -> Result<ExprKind> {
        let statements = self.do_block(Self::statement)?;
        match statements.last() {
            Some(Statement { kind: StatementKind::Expr(_), .. }) => Ok(ExprKind::Do(statements)),
            Some(last) => Err(Error::parse(last.span, "the last statement of a `do` block must be an expression")),
            None => Err(self.expected("a statement")),
        }
    }

    fn alternatives(&mut self) -> Result<Vec<Clause>> {
        self.block(|parser| parser.alternative(|parser| Ok(vec![parser.pattern()?])))
    }

    fn alternative(&mut self, patterns: impl FnOnce(&mut Self) -> Result<Vec<Pattern>>) -> Result<Clause> {
        let start = self.span();
        Ok(Clause { patterns: patterns(self)?, rhs: self.rhs(Kind::Arrow)?, span: self.since(start) })
    }
}
