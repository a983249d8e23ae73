//! The typing rules of terms.

use super::store::Node;
use super::{Inference, Predicate, Ty};
use crate::input::{LoadError, Outcome};
use crate::rename::tree::{Guard, Matches, Term, TermKind, Variable};
use crate::types::Scheme;
use ebb_syntax::Span;

impl Inference<'_> {
    /// The expected type is not a `Forall`.
    pub(super) fn check(&mut self, term: &mut Term, expected: Ty) -> Outcome<()> {
        term.ty = expected;
        let span = term.span;
        crate::with_stack(|| match &mut term.kind {
            TermKind::Variable(..) | TermKind::Constructor(_) | TermKind::TypeApply(..) => {
                let actual = self.head(term, Vec::new())?;
                self.expect(actual, expected, span)
            }
            TermKind::Literal(_, literal) => self.check_literal(*literal, expected, span),
            TermKind::Apply(function, arguments) => self.application(function, arguments, expected, span),
            TermKind::Function(matches) => {
                let (mut parameters, mut result) = (Vec::new(), expected);
                for _ in 0..matches.arity {
                    let (parameter, rest) = self.expect_function(result, span)?;
                    parameters.push(parameter);
                    result = rest;
                }
                self.matches(matches, &parameters, result)
            }
            TermKind::Case(scrutinee, matches) => {
                let ty = self.infer(scrutinee)?;
                self.matches(matches, &[ty], expected)
            }
            TermKind::If(parts) => {
                let [test, yes, no] = &mut **parts;
                self.check_test(test)?;
                self.check(yes, expected).and_then(|()| self.check(no, expected))
            }
            TermKind::Let(groups, body) => self.nested(|this| {
                this.groups(groups)?;
                this.check(body, expected)
            }),
            TermKind::Typed(inner, ty) => {
                let ty = self.written(ty);
                self.check(inner, ty).and_then(|()| self.expect(ty, expected, span))
            }
            TermKind::Missing(_) => Ok(()),
        })
    }

    pub(super) fn infer(&mut self, term: &mut Term) -> Outcome<Ty> {
        let ty = self.unknown();
        self.check(term, ty).map(|()| ty)
    }

    /// The scheme's own variables stand for themselves in the term.
    pub(super) fn check_scheme(&mut self, term: &mut Term, scheme: &Scheme) -> Outcome<()> {
        self.nested(|this| {
            this.level += 1;
            for &variable in &scheme.variables {
                this.rigid(variable, this.level);
            }
            let (body, context) = (this.written(&scheme.body), this.store.import_context(&scheme.context, &[]));
            this.assume(&context, term.span)?;
            this.check(term, body)
        })
    }

    /// Gives a `Forall` new unknowns, or first the types that were applied to it, and wants its constraints.
    pub(super) fn instantiate(&mut self, ty: Ty, applied: &[Ty], span: Span) -> Outcome<(Ty, Option<Vec<Predicate>>)> {
        let Node::Forall(poly) = self.store.get(ty).1 else {
            return self.type_arguments(0, applied, span).map(|_| (ty, None));
        };
        let types = self.type_arguments(poly.variables.len(), applied, span)?;
        for (variable, &ty) in poly.variables.iter().zip(&types) {
            self.uses.get_mut(variable).into_iter().for_each(|uses| uses.push(ty));
        }
        let (body, context) = self.store.open(&poly, &types);
        context.iter().for_each(|predicate| self.want(predicate.clone(), span));
        Ok((body, Some(context)))
    }

    fn check_polymorphic(&mut self, term: &mut Term, expected: Ty) -> Outcome<()> {
        let Node::Forall(poly) = self.store.get(expected).1 else { return self.check(term, expected) };
        self.nested(|this| {
            this.level += 1;
            let variables = this.fresh_rigid(&poly.variables, this.level);
            let (body, context) = this.store.open(&poly, &variables);
            this.assume(&context, term.span)?;
            this.check(term, body)
        })
    }

    fn check_test(&mut self, test: &mut Term) -> Outcome<()> {
        let bool = self.store.con(self.program.known().bool);
        self.check(test, bool)
    }

    /// The result is matched first, so that the arguments are checked against all that is known.
    fn application(&mut self, function: &mut Term, arguments: &mut [Term], expected: Ty, span: Span) -> Outcome<()> {
        let whole = self.head(function, Vec::new())?;
        let (mut parameters, mut result) = (Vec::new(), whole);
        for _ in 0..arguments.len() {
            let (parameter, rest) = self.expect_function(result, span).map_err(|_| {
                let (ty, count) = (self.show(whole), arguments.len());
                let plural = if count == 1 { "" } else { "s" };
                LoadError::typing(span, format!("a value of type `{ty}` cannot take {count} argument{plural}"))
            })?;
            parameters.push(parameter);
            result = rest;
        }
        self.expect(result, expected, span)?;
        arguments.iter_mut().zip(parameters).try_for_each(|(argument, ty)| self.check_polymorphic(argument, ty))
    }

    fn head(&mut self, term: &mut Term, mut applied: Vec<Ty>) -> Outcome<Ty> {
        let span = term.span;
        term.ty = match &mut term.kind {
            TermKind::TypeApply(inner, ty) => {
                applied.insert(0, self.written(ty));
                self.head(inner, applied)?
            }
            TermKind::Variable(variable, evidence) => {
                let (ty, context) = match *variable {
                    Variable::Local(local) => self.instantiate(self.locals[local.0 as usize], &applied, span)?,
                    Variable::Global(id) => match self.globals.get(&id) {
                        Some(&ty) => self.instantiate(ty, &applied, span)?,
                        None => self.instantiate_scheme(&self.program.global(id).scheme, &applied, span)?,
                    },
                };
                *evidence = context;
                ty
            }
            TermKind::Constructor(id) => {
                self.instantiate_scheme(&self.program.constructor(*id).scheme(), &applied, span)?.0
            }
            _ => self.type_arguments(0, &applied, span).and_then(|_| self.infer(term))?,
        };
        Ok(term.ty)
    }

    fn instantiate_scheme(
        &mut self,
        scheme: &Scheme,
        applied: &[Ty],
        span: Span,
    ) -> Outcome<(Ty, Option<Vec<Predicate>>)> {
        let types = self.type_arguments(scheme.variables.len(), applied, span)?;
        let replaced: Vec<_> = scheme.variables.iter().copied().zip(types).collect();
        let context = self.store.import_context(&scheme.context, &replaced);
        context.iter().for_each(|predicate| self.want(predicate.clone(), span));
        Ok((self.store.import(&scheme.body, &replaced), Some(context)))
    }

    fn type_arguments(&mut self, count: usize, applied: &[Ty], span: Span) -> Outcome<Vec<Ty>> {
        if applied.len() > count {
            return Err(LoadError::typing(span, "this is applied to more types than it has type variables"));
        }
        Ok((0..count).map(|place| applied.get(place).copied().unwrap_or_else(|| self.unknown())).collect())
    }

    fn matches(&mut self, matches: &mut Matches, parameters: &[Ty], result: Ty) -> Outcome<()> {
        for clause in &mut matches.clauses {
            if clause.patterns.len() != parameters.len() {
                return Err(LoadError::typing(clause.span, "the clauses have different numbers of patterns"));
            }
            self.nested(|this| {
                clause.patterns.iter_mut().zip(parameters).try_for_each(|(pattern, &ty)| this.pattern(pattern, ty))?;
                this.groups(&mut clause.groups)?;
                clause.bodies.iter_mut().try_for_each(|(guards, body)| {
                    this.nested(|this| {
                        guards.iter_mut().try_for_each(|guard| this.guard(guard))?;
                        this.check(body, result)
                    })
                })
            })?;
        }
        Ok(())
    }

    fn guard(&mut self, guard: &mut Guard) -> Outcome<()> {
        match guard {
            Guard::Test(test) => self.check_test(test),
            Guard::Let(groups) => self.groups(groups),
            Guard::Bind(pattern, value) => self.infer(value).and_then(|ty| self.pattern(pattern, ty)),
        }
    }
}
