//! `do` blocks and list comprehensions.

use super::Renamer;
use super::tree::{Clause, Group, LiteralType, Pattern, Term, TermKind};
use crate::core::{Literal, LocalId};
use crate::input::{LoadError, Outcome};
use ebb_syntax::Span;
use ebb_syntax::ast::{Expr, Statement, StatementKind};

enum Step {
    Bind(Pattern, Term),
    Let(Vec<Group>),
    Term(Term),
}

/// The rest of a comprehension's result.
#[derive(Clone, Copy)]
enum Tail {
    Empty,
    /// The loop of the nearest generator, and the elements that it has left.
    Loop(LocalId, LocalId),
}

impl Renamer<'_> {
    pub(super) fn do_block(&mut self, statements: &[Statement], whole: Span) -> Outcome<Term> {
        let mut steps = self.steps(statements, whole)?;
        let Some((Step::Term(mut rest), _)) = steps.pop() else {
            return Err(LoadError::typing(whole, "the last statement of a `do` block must be an expression"));
        };
        for (step, at) in steps.into_iter().rev() {
            let span = Span { start: at.start.min(whole.end), ..whole };
            let (name, operands) = match step {
                Step::Let(groups) => {
                    rest = rest.within(groups, span);
                    continue;
                }
                Step::Term(action) => (">>", vec![action, rest]),
                Step::Bind(pattern, action) => {
                    let (can_fail, at) = (self.is_refutable(&pattern), pattern.span);
                    let mut clauses = vec![Clause::plain(vec![pattern], rest)];
                    if can_fail {
                        let message =
                            Literal::String("Pattern match failure in do block".chars().map(u32::from).collect());
                        let message = Term::new(TermKind::Literal(message, LiteralType::String), at);
                        clauses.push(Clause::plain(vec![Pattern::wildcard(at)], self.call("fail", vec![message], at)?));
                    }
                    (">>=", vec![action, Term::function(1, clauses, span)])
                }
            };
            rest = self.call(name, Vec::new(), at)?.apply(operands, span);
        }
        Ok(rest)
    }

    /// `map` for one generator that cannot fail, and otherwise a loop for each generator (Wadler's scheme).
    pub(super) fn comprehension(&mut self, element: &Expr, statements: &[Statement], span: Span) -> Outcome<Term> {
        let mut steps = self.steps(statements, span)?;
        let element = self.expression(element)?;
        let is_map = matches!(steps.as_slice(), [(Step::Bind(pattern, _), _)] if !self.is_refutable(pattern));
        if let Some((Step::Bind(pattern, list), _)) = steps.pop_if(|_| is_map) {
            return self.call("map", vec![Term::lambda(vec![pattern], element, span), list], span);
        }
        // The tail before each step, and after the last.
        let mut tails = vec![Tail::Empty];
        for (step, _) in &steps {
            let is_generator = matches!(step, Step::Bind(..));
            tails.push(if is_generator {
                Tail::Loop(self.fresh(span), self.fresh(span))
            } else {
                tails[tails.len() - 1]
            });
        }
        let known = self.program.known();
        let term = |tail| match tail {
            Tail::Empty => Term::construct(known.nil, Vec::new(), span),
            Tail::Loop(go, left) => Term::local(go, span).apply(vec![Term::local(left, span)], span),
        };
        let mut rest = Term::construct(known.cons, vec![element, term(tails[steps.len()])], span);
        for ((step, _), tails) in steps.into_iter().zip(tails.windows(2)).rev() {
            rest = match (step, tails[1]) {
                (Step::Let(groups), _) => rest.within(groups, span),
                (Step::Term(test), after) => Term::new(TermKind::If(Box::new([test, rest, term(after)])), span),
                (Step::Bind(pattern, list), after @ Tail::Loop(go, left)) => {
                    let head = self.fresh(pattern.span);
                    let skip = Clause::plain(vec![Pattern::wildcard(span)], term(after));
                    let body =
                        Term::case(Term::local(head, span), vec![Clause::plain(vec![pattern], rest), skip], span);
                    let fields = vec![Pattern::variable(head, span), Pattern::variable(left, span)];
                    let clauses = vec![
                        Clause::plain(vec![Pattern::constructor(known.nil, Vec::new(), span)], term(tails[0])),
                        Clause::plain(vec![Pattern::constructor(known.cons, fields, span)], body),
                    ];
                    let group = Group { recursive: true, ..Group::single(go, None, Term::function(1, clauses, span)) };
                    Term::local(go, span).apply(vec![list], span).within(vec![group], span)
                }
                (Step::Bind(..), Tail::Empty) => rest,
            };
        }
        Ok(rest)
    }

    /// Leaves the statements' variables in scope.
    fn steps(&mut self, statements: &[Statement], span: Span) -> Outcome<Vec<(Step, Span)>> {
        self.descend(statements.len(), span)?;
        let mut steps = Vec::new();
        for statement in statements {
            let step = match &statement.kind {
                StatementKind::Expr(expr) => Step::Term(self.expression(expr)?),
                StatementKind::Let(declarations) => Step::Let(self.block(declarations)?),
                StatementKind::Bind(pattern, value) => {
                    let value = self.expression(value)?;
                    Step::Bind(self.pattern(pattern)?, value)
                }
            };
            steps.push((step, statement.span));
        }
        Ok(steps)
    }
}
