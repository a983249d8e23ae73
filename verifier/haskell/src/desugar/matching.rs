//! Compiles clauses to matches on one constructor at a time, by Wadler's method, which copies no code.

use super::binding::within;
use super::{Desugarer, application, coverage, force};
use crate::core::{Arm, Binding, Bindings, Expr, ExprKind, LocalId, Missing};
use crate::program::{ConId, Form, may_unify};
use crate::rename::tree::{Clause, Guard, Matches, Pattern, PatternKind, Term};
use crate::types::Type;
use ebb_syntax::Span;
use rustc_hash::FxHashMap;

/// One clause, part of the way through matching.
struct Row<'t> {
    /// What is left to match, the next last.
    patterns: Vec<&'t Pattern>,
    /// What the patterns have bound so far.
    bound: Vec<Bound<'t>>,
    body: Body<'t>,
}

enum Bound<'t> {
    Alias(LocalId, LocalId, Span),
    Lazy(&'t Pattern, LocalId),
}

enum Body<'t> {
    Clause(&'t Clause),
    Compiled(Expr),
}

/// What a row does with the next value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Skip,
    Force,
    Inspect,
    /// A literal or a view, which no other row shares.
    Test,
}

impl Desugarer<'_, '_> {
    pub(super) fn function(&mut self, matches: &Matches, ty: &Type, span: Span) -> Expr {
        let (rows, mut result, mut parameters) = (rows(matches), ty.clone(), Vec::new());
        for place in 0..matches.arity {
            let (parameter, rest) = match (&result, matches.clauses.first()) {
                (Type::Function(parameter, rest), _) => ((**parameter).clone(), (**rest).clone()),
                // Only a GADT's match makes another type a function's.
                (_, first) => {
                    let parameter = first.map(|clause| self.finish(clause.patterns[place].ty));
                    (parameter.unwrap_or_else(|| self.program.any_type()), self.program.any_type())
                }
            };
            let local = self.column_variable(&rows, matches.arity - 1 - place, parameter, span);
            parameters.push((local, std::mem::replace(&mut result, rest)));
        }
        let values: Vec<_> = parameters.iter().rev().map(|&(local, _)| local).collect();
        let missing = self.missing(matches, result, span);
        let body = match values.as_slice() {
            [only] if rows.is_empty() => self.inspect(*only, &[], Vec::new(), &missing),
            _ => self.rows(&values, rows, &missing),
        };
        parameters.into_iter().rfold(body, |body, (local, ty)| Expr {
            kind: ExprKind::Lambda(local, Box::new(body)),
            ty,
            span,
        })
    }

    pub(super) fn case(&mut self, scrutinee: &Term, matches: &Matches, ty: &Type, span: Span) -> Expr {
        let (value, missing) = (self.term(scrutinee), self.missing(matches, ty.clone(), span));
        self.match_value(value, rows(matches), &missing)
    }

    /// The body may hold a `Fail` of some enclosing match, so this one adds none.
    pub(super) fn strict_match(&mut self, pattern: &Pattern, value: Expr, span: Span, body: Expr) -> Expr {
        let example = coverage::uncovered(self.program, vec![vec![pattern]]);
        let missing = Expr { kind: ExprKind::Missing(Missing::Pattern(example)), ty: body.ty.clone(), span };
        self.match_value(value, vec![Row::single(pattern, body)], &missing)
    }

    fn missing(&self, matches: &Matches, ty: Type, span: Span) -> Expr {
        let rows = || matches.clauses.iter().map(|clause| clause.patterns.iter().collect()).collect();
        let missing = match &matches.missing {
            Missing::Pattern(_) => Missing::Pattern(coverage::uncovered(self.program, rows())),
            other => other.clone(),
        };
        Expr { kind: ExprKind::Missing(missing), ty, span }
    }

    /// Names the value, unless it has a name or is looked at only once.
    fn match_value(&mut self, value: Expr, rows: Vec<Row>, otherwise: &Expr) -> Expr {
        let existing = match value.kind {
            ExprKind::Local(local, _) => (self.type_of(local) == value.ty).then_some(local),
            _ => None,
        };
        let local = existing.unwrap_or_else(|| self.column_variable(&rows, 0, value.ty.clone(), value.span));
        let mut body = if rows.is_empty() {
            self.inspect(local, &[], rows, otherwise)
        } else {
            self.rows(&[local], rows, otherwise)
        };
        if existing.is_some() {
            return body;
        }
        let is_used_once = self.made(local).is_some_and(|made| made.uses == 1);
        match first_scrutinee(&mut body).filter(|it| matches!(it.kind, ExprKind::Local(other, _) if other == local)) {
            Some(scrutinee) if is_used_once => {
                *scrutinee = value;
                return body;
            }
            None if self.program.is_unlifted(&value.ty) => body = force(self.local(local, value.span), body),
            _ => {}
        }
        within(Bindings::Single(Binding { local, span: value.span, value }), body)
    }

    /// The user's variable, if only one row is left and it has one for the value.
    fn column_variable(&mut self, rows: &[Row], column: usize, ty: Type, span: Span) -> LocalId {
        let mut pattern = if let [only] = rows { Some(only.patterns[column]) } else { None };
        while let Some(Pattern { kind, .. }) = pattern {
            pattern = match kind {
                PatternKind::As(local, _) => return *local,
                PatternKind::Bang(inner) | PatternKind::Typed(inner, _) => Some(inner),
                _ => None,
            };
        }
        self.fresh(ty, rows.first().map_or(span, |row| row.patterns[column].span))
    }

    /// Matches the values, the next last. `otherwise` is a `Fail` or a `Missing`, and so may be copied.
    fn rows(&mut self, values: &[LocalId], mut rows: Vec<Row>, otherwise: &Expr) -> Expr {
        let Some((&value, rest)) = values.split_last() else {
            return self.first_of(rows, otherwise, |this, row, otherwise| this.row_body(row, otherwise));
        };
        let mut blocks: Vec<(Step, Vec<Row>)> = Vec::new();
        // Once a row has forced the value, bangs in later rows add nothing.
        let mut forced = false;
        for mut row in rows.drain(..) {
            let step = self.next_step(&mut row, value, forced);
            forced |= step == Step::Force;
            match blocks.last_mut() {
                Some((last, block))
                    if (*last == step && step != Step::Test) || (*last, step) == (Step::Force, Step::Skip) =>
                {
                    block.push(row);
                }
                _ => blocks.push((step, vec![row])),
            }
        }
        self.first_of(blocks, otherwise, |this, (step, mut rows), otherwise| {
            crate::with_stack(|| match step {
                Step::Inspect => this.inspect(value, rest, rows, otherwise),
                Step::Test => this.test(value, rest, rows, otherwise),
                Step::Skip | Step::Force => {
                    let span = rows[0].patterns.last().map_or(otherwise.span, |pattern| pattern.span);
                    rows.iter_mut().for_each(|row| row.patterns.truncate(rest.len()));
                    let body = this.rows(rest, rows, otherwise);
                    if step == Step::Force { force(this.local(value, span), body) } else { body }
                }
            })
        })
    }

    /// Notes the variables at the top of the row's next pattern, and leaves what lies beneath them.
    fn next_step(&self, row: &mut Row, value: LocalId, forced: bool) -> Step {
        let mut bang = false;
        let Some(pattern) = row.patterns.last_mut() else { return Step::Skip };
        let step = loop {
            match &pattern.kind {
                PatternKind::As(local, inner) => {
                    row.bound.extend((*local != value).then_some(Bound::Alias(*local, value, pattern.span)));
                    *pattern = inner;
                }
                PatternKind::Typed(inner, _) => *pattern = inner,
                PatternKind::Bang(inner) if self.forces_itself(inner) || forced => *pattern = inner,
                PatternKind::Bang(inner) if !is_irrefutable_leaf(inner) => return Step::Test,
                PatternKind::Bang(inner) => (bang, *pattern) = (true, inner),
                PatternKind::Lazy(inner) => {
                    row.bound.push(Bound::Lazy(inner, value));
                    break Step::Skip;
                }
                PatternKind::Wildcard => break Step::Skip,
                PatternKind::Constructor { .. } => break Step::Inspect,
                PatternKind::Literal(_) | PatternKind::View(..) => break Step::Test,
            }
        };
        if bang { Step::Force } else { step }
    }

    fn forces_itself(&self, pattern: &Pattern) -> bool {
        matches!(pattern.kind, PatternKind::Constructor { id, .. }
            if !matches!(self.program.tycon(self.program.constructor(id).tycon).form, Form::Newtype(_)))
    }

    fn inspect(&mut self, value: LocalId, rest: &[LocalId], rows: Vec<Row>, otherwise: &Expr) -> Expr {
        let mut groups: Vec<(ConId, &Pattern, Vec<Row>)> = Vec::new();
        let mut places = FxHashMap::default();
        for mut row in rows {
            let Some(pattern @ Pattern { kind: PatternKind::Constructor { id, fields, existentials }, .. }) =
                row.patterns.pop()
            else {
                continue;
            };
            let place = *places.entry(*id).or_insert(groups.len());
            groups.extend((place == groups.len()).then(|| (*id, pattern, Vec::new())));
            // The rows share the arm's fields, and so their existential types.
            if let PatternKind::Constructor { existentials: shared, .. } = &groups[place].1.kind {
                existentials.iter().zip(shared).for_each(|(&own, &shared)| self.inference.store.identify(own, shared));
            }
            row.patterns.extend(fields.iter().rev());
            groups[place].2.push(row);
        }
        let scrutinee = self.local(value, groups.first().map_or(otherwise.span, |(_, first, _)| first.span));
        let mut arms = Vec::new();
        for (constructor, first, rows) in groups {
            let PatternKind::Constructor { fields: patterns, .. } = &first.kind else { continue };
            let mut fields = Vec::new();
            for (place, pattern) in patterns.iter().enumerate() {
                let ty = self.finish(pattern.ty);
                fields.push(self.column_variable(&rows, rest.len() + patterns.len() - 1 - place, ty, pattern.span));
            }
            let values: Vec<_> = rest.iter().chain(fields.iter().rev()).copied().collect();
            arms.push(Arm { constructor, fields, body: self.rows(&values, rows, otherwise) });
        }
        let tycon = arms.first().map(|arm| self.program.constructor(arm.constructor).tycon);
        let mut others = tycon
            .into_iter()
            .flat_map(|tycon| self.program.constructors_of(tycon))
            .filter(|id| !places.contains_key(id));
        // A GADT's constructor whose result cannot be the scrutinee's type needs no arm.
        let is_partial = others.any(|&id| may_unify(self.program, &self.program.constructor(id).result, &scrutinee.ty));
        let default = (is_partial || arms.is_empty()).then(|| Box::new(otherwise.clone()));
        Expr { kind: ExprKind::Case { scrutinee: Box::new(scrutinee), arms, default }, ..otherwise.clone() }
    }

    fn test(&mut self, value: LocalId, rest: &[LocalId], mut rows: Vec<Row>, otherwise: &Expr) -> Expr {
        let Some(pattern) = rows[0].patterns.pop() else { return self.rows(rest, rows, otherwise) };
        let (subject, span) = (self.local(value, pattern.span), pattern.span);
        match &pattern.kind {
            PatternKind::Literal(literal) => {
                let test = self.equality(subject, literal);
                let body = self.rows(rest, rows, otherwise);
                self.branch(test, body, otherwise.clone())
            }
            PatternKind::View(function, inner) => {
                // The function may use what the patterns to its left have bound.
                let bound = std::mem::take(&mut rows[0].bound);
                let ty = self.finish(inner.ty);
                let viewed = Expr { kind: application(self.term(function), vec![subject]), ty, span };
                let body = self.rows(rest, rows, otherwise);
                let body = self.match_value(viewed, vec![Row::single(inner, body)], otherwise);
                self.bind(bound, body)
            }
            PatternKind::Bang(inner) => {
                rows[0].patterns.push(inner);
                force(subject, self.rows(&[rest, &[value]].concat(), rows, otherwise))
            }
            _ => self.rows(rest, rows, otherwise),
        }
    }

    fn equality(&mut self, subject: Expr, literal: &Term) -> Expr {
        let (literal, bool) = (self.term(literal), Type::con(self.program.known().bool, []));
        let span = literal.span;
        Expr { kind: self.call_method(self.equals, vec![subject, literal], &bool, span), ty: bool, span }
    }

    fn row_body(&mut self, row: Row, otherwise: &Expr) -> Expr {
        let body = match row.body {
            Body::Compiled(body) => body,
            Body::Clause(clause) => {
                let body =
                    self.first_of(clause.bodies.iter().collect(), otherwise, |this, (guards, body), otherwise| {
                        guards.iter().rfold(this.term(body), |body, guard| this.guard(guard, body, otherwise))
                    });
                self.groups(&clause.groups, body)
            }
        };
        self.bind(row.bound, body)
    }

    fn guard(&mut self, guard: &Guard, body: Expr, otherwise: &Expr) -> Expr {
        match guard {
            Guard::Test(test) => {
                let test = self.term(test);
                self.branch(test, body, otherwise.clone())
            }
            Guard::Let(groups) => self.groups(groups, body),
            Guard::Bind(pattern, value) => {
                let value = self.term(value);
                self.match_value(value, vec![Row::single(pattern, body)], otherwise)
            }
        }
    }

    fn bind(&mut self, bound: Vec<Bound>, body: Expr) -> Expr {
        bound.into_iter().rfold(body, |body, bound| match bound {
            Bound::Alias(alias, local, span) => self.alias(alias, local, span, body),
            Bound::Lazy(pattern, local) => {
                let value = self.local(local, pattern.span);
                self.lazy_match(pattern, value, pattern.span, body)
            }
        })
    }

    /// Tries the alternatives in order. What follows one that fails in a single place is put in that place, and
    /// what follows one that cannot fail is dropped.
    fn first_of<T>(
        &mut self,
        alternatives: Vec<T>,
        otherwise: &Expr,
        compile: impl Fn(&mut Self, T, &Expr) -> Expr,
    ) -> Expr {
        let fail = Expr { kind: ExprKind::Fail, ty: otherwise.ty.clone(), span: otherwise.span };
        let (count, mut fallible, mut last) = (alternatives.len(), Vec::new(), None);
        for (place, alternative) in alternatives.into_iter().enumerate() {
            let is_last = place + 1 == count;
            let mut compiled = compile(self, alternative, if is_last { otherwise } else { &fail });
            if is_last || failures(&mut compiled).is_empty() {
                last = Some(compiled);
                break;
            }
            fallible.push(compiled);
        }
        fallible.into_iter().rfold(last.unwrap_or_else(|| otherwise.clone()), |rest, mut first| {
            if let [only] = failures(&mut first).as_mut_slice() {
                **only = rest;
                return first;
            }
            Expr { kind: ExprKind::Try(Box::new(first), Box::new(rest)), ..fail.clone() }
        })
    }
}

impl<'t> Row<'t> {
    fn single(pattern: &'t Pattern, body: Expr) -> Self {
        Self { patterns: vec![pattern], bound: Vec::new(), body: Body::Compiled(body) }
    }
}

fn rows(matches: &Matches) -> Vec<Row<'_>> {
    let clauses = matches.clauses.iter();
    clauses
        .map(|it| Row { patterns: it.patterns.iter().rev().collect(), bound: Vec::new(), body: Body::Clause(it) })
        .collect()
}

/// Whether nothing beneath the pattern's variables looks at the value.
fn is_irrefutable_leaf(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Lazy(_) => true,
        PatternKind::As(_, inner) | PatternKind::Bang(inner) | PatternKind::Typed(inner, _) => {
            is_irrefutable_leaf(inner)
        }
        PatternKind::Constructor { .. } | PatternKind::Literal(_) | PatternKind::View(..) => false,
    }
}

/// Each `Fail` that no `Try` within the expression catches.
fn failures(expr: &mut Expr) -> Vec<&mut Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        if matches!(expr.kind, ExprKind::Fail) {
            found.push(expr);
            continue;
        }
        match &mut expr.kind {
            ExprKind::Let(_, rest) | ExprKind::Try(_, rest) => pending.push(rest),
            ExprKind::Case { arms, default, .. } => {
                pending.extend(arms.iter_mut().map(|arm| &mut arm.body).chain(default.as_deref_mut()));
            }
            _ => {}
        }
    }
    found
}

/// What the expression matches on before it does anything else.
fn first_scrutinee(mut expr: &mut Expr) -> Option<&mut Expr> {
    loop {
        match &mut expr.kind {
            ExprKind::Try(first, _) => expr = first,
            ExprKind::Case { scrutinee, .. } => return Some(scrutinee),
            _ => return None,
        }
    }
}
