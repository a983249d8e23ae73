//! Checks that core keeps the promises of [`crate::core`]: scopes, types, and the places of `Fail`.

use crate::core::{Arm, Binding, Bindings, Code, Expr, ExprKind, LocalId, Pattern};
use crate::program::{ConId, Program};
use crate::types::{ClassConstraint, Scheme, Substitution, Type};
use ebb_syntax::Span;

/// A broken promise.
#[derive(Clone, Debug)]
pub struct Flaw {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unseen,
    InScope,
    Left,
}

struct Lint<'a> {
    program: &'a Program,
    code: &'a Code,
    states: Vec<State>,
    /// The locals in scope, the innermost last.
    trail: Vec<LocalId>,
    /// Under an assumed equality, types agree only up to it, and are not compared.
    has_equalities: bool,
    /// Whether the nearest `Try` has met a `Fail`.
    failed: bool,
}

type Checked = Result<(), Flaw>;

impl Program {
    /// A flaw is a fault of ebb's, never of the checked module.
    pub fn lint(&self, code: &Code) -> Result<(), Flaw> {
        let states = vec![State::Unseen; code.locals.len()];
        let mut lint = Lint { program: self, code, states, trail: Vec::new(), has_equalities: false, failed: false };
        code.definitions.iter().try_for_each(|it| lint.value(&it.body, &it.scheme.clone().into_type()))
    }
}

impl Lint<'_> {
    /// Checks the right-hand side of a binder, which has the binder's very variables.
    fn value(&mut self, value: &Expr, ty: &Type) -> Checked {
        let scheme = Scheme::of(ty);
        self.scoped(|this| {
            this.assume(&scheme.context);
            this.typed(value, &scheme.body, false)
        })
    }

    fn typed(&mut self, expr: &Expr, ty: &Type, may_fail: bool) -> Checked {
        self.same(&expr.ty, ty, expr.span)?;
        crate::with_stack(|| self.scoped(|this| this.expr(expr, may_fail)))
    }

    fn expr(&mut self, expr: &Expr, may_fail: bool) -> Checked {
        let Expr { kind, ty, span } = expr;
        require(!matches!(ty, Type::Forall(_)), *span, "an expression is polymorphic")?;
        match kind {
            ExprKind::Local(local, constraints) => {
                require(self.states[local.0 as usize] == State::InScope, *span, "a local is out of scope")?;
                self.instance(&Scheme::of(self.type_of(*local)), expr, Some(constraints))
            }
            ExprKind::Global(id, constraints) => {
                self.instance(&self.program.global(*id).scheme, expr, Some(constraints))
            }
            ExprKind::Constructor(id) => self.instance(&self.program.constructor(*id).scheme(), expr, None),
            ExprKind::Literal(_) | ExprKind::Missing(_) => Ok(()),
            ExprKind::Apply(function, arguments) => self.application(function, arguments, expr),
            ExprKind::Lambda(local, body) => {
                self.bind(*local, *span)?;
                self.same(&Type::function(self.type_of(*local).clone(), body.ty.clone()), ty, *span)?;
                self.typed(body, &body.ty, false)
            }
            ExprKind::Let(bindings, body) => self.bindings(bindings).and_then(|()| self.typed(body, ty, may_fail)),
            ExprKind::Case { scrutinee, arms, default } => {
                self.typed(scrutinee, &scrutinee.ty, false)?;
                require(!arms.is_empty() || default.is_some(), *span, "a match has no branch")?;
                for Arm { constructor, fields, body } in arms {
                    self.scoped(|this| {
                        this.fields(*constructor, &scrutinee.ty, fields, *span)?;
                        fields.iter().try_for_each(|&field| this.bind(field, *span))?;
                        this.typed(body, ty, may_fail)
                    })?;
                }
                default.iter().try_for_each(|default| self.typed(default, ty, may_fail))
            }
            ExprKind::Try(first, second) => {
                let outer = std::mem::replace(&mut self.failed, false);
                self.typed(first, ty, true)?;
                require(std::mem::replace(&mut self.failed, outer), *span, "a `Try` has no `Fail`")?;
                self.typed(second, ty, may_fail)
            }
            ExprKind::Fail => {
                self.failed = true;
                require(may_fail, *span, "a `Fail` is not in the tail of a `Try`")
            }
        }
    }

    fn application(&mut self, function: &Expr, arguments: &[Expr], whole: &Expr) -> Checked {
        let is_flat = !matches!(function.kind, ExprKind::Apply(..)) && !arguments.is_empty();
        require(is_flat, whole.span, "an application is nested or empty")?;
        self.typed(function, &function.ty, false)?;
        let mut ty = &function.ty;
        for argument in arguments {
            let Type::Function(parameter, result) = ty else {
                require(self.has_equalities, whole.span, "too many arguments")?;
                self.typed(argument, &argument.ty, false)?;
                continue;
            };
            let scheme = Scheme::of(parameter);
            self.instance(&scheme, argument, None)?;
            self.scoped(|this| {
                this.assume(&scheme.context);
                this.typed(argument, &argument.ty, false)
            })?;
            ty = result;
        }
        self.same(ty, &whole.ty, whole.span)
    }

    fn bindings(&mut self, bindings: &Bindings) -> Checked {
        let value = |this: &mut Self, it: &Binding| this.value(&it.value, &this.code.locals[it.local.0 as usize].ty);
        match bindings {
            Bindings::Single(binding) => value(self, binding).and_then(|()| self.bind(binding.local, binding.span)),
            Bindings::Recursive(bindings) => {
                bindings.iter().try_for_each(|binding| self.bind(binding.local, binding.span))?;
                bindings.iter().try_for_each(|binding| value(self, binding))
            }
            Bindings::Pattern(pattern, matched) => {
                self.value(matched, &self.type_of(pattern.local).clone())?;
                self.pattern(pattern, matched.span)
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern, span: Span) -> Checked {
        self.bind(pattern.local, span)?;
        let Some((constructor, parts)) = &pattern.parts else { return Ok(()) };
        let fields: Vec<_> = parts.iter().map(|part| part.local).collect();
        self.fields(*constructor, &self.type_of(pattern.local).clone(), &fields, span)?;
        parts.iter().try_for_each(|part| crate::with_stack(|| self.pattern(part, span)))
    }

    fn fields(&mut self, id: ConId, scrutinee: &Type, fields: &[LocalId], span: Span) -> Checked {
        let constructor = self.program.constructor(id);
        require(constructor.fields.len() == fields.len(), span, "an arm has the wrong number of fields")?;
        self.assume(&constructor.context);
        let mut variables = Vec::new();
        constructor.result.free_variables(&mut variables);
        self.has_equalities |= constructor.result != Type::applied_to_variables(constructor.tycon, &variables);
        let ty = fields.iter().rfold(scrutinee.clone(), |ty, &field| Type::function(self.type_of(field).clone(), ty));
        self.instance(&constructor.scheme(), &Expr { kind: ExprKind::Constructor(id), ty, span }, None)
    }

    /// Checks that the expression's type, and its constraints if given, instantiate the scheme.
    fn instance(&self, scheme: &Scheme, expr: &Expr, constraints: Option<&[ClassConstraint]>) -> Checked {
        let classes = |context: &[ClassConstraint]| context.iter().map(|it| it.class).collect::<Vec<_>>();
        let same_classes = constraints.is_none_or(|constraints| classes(constraints) == classes(&scheme.context));
        require(same_classes, expr.span, "a variable has other constraints than its type")?;
        let constrained = scheme.context.iter().zip(constraints.unwrap_or_default());
        let pairs: Vec<_> = constrained.flat_map(|(own, used)| own.arguments.iter().zip(&used.arguments)).collect();
        let (pairs, mut found) = ([pairs, vec![(&scheme.body, &expr.ty)]].concat(), Substitution::default());
        for (own, used) in &pairs {
            own.matches(used, &scheme.variables, &mut found);
        }
        let is_equality = |it: &ClassConstraint| it.class == self.program.known().equality;
        if scheme.context.iter().any(is_equality) {
            return Ok(());
        }
        pairs.iter().try_for_each(|(own, used)| self.same(used, &own.substitute(&found), expr.span))
    }

    fn same(&self, actual: &Type, expected: &Type, span: Span) -> Checked {
        if self.has_equalities || actual == expected {
            return Ok(());
        }
        let (actual, expected) = (self.program.normalise(actual), self.program.normalise(expected));
        let message = format!("`{}` is not `{}`", self.program.show_type(&actual), self.program.show_type(&expected));
        require(actual.matches(&expected, &[], &mut Substitution::default()), span, &message)
    }

    fn assume(&mut self, context: &[ClassConstraint]) {
        for given in context {
            self.has_equalities |= given.class == self.program.known().equality;
            self.assume(&self.program.class(given.class).superclasses);
        }
    }

    fn bind(&mut self, local: LocalId, span: Span) -> Checked {
        self.trail.push(local);
        let before = std::mem::replace(&mut self.states[local.0 as usize], State::InScope);
        require(before == State::Unseen, span, "a local is bound twice")
    }

    fn scoped(&mut self, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let (bound, had_equalities) = (self.trail.len(), self.has_equalities);
        check(self)?;
        self.trail.drain(bound..).for_each(|local| self.states[local.0 as usize] = State::Left);
        self.has_equalities = had_equalities;
        Ok(())
    }

    fn type_of(&self, local: LocalId) -> &Type {
        &self.code.locals[local.0 as usize].ty
    }
}

fn require(holds: bool, span: Span, message: &str) -> Checked {
    if holds { Ok(()) } else { Err(Flaw { span, message: message.to_owned() }) }
}
