//! Applications.

use super::instantiate::{Freedom, Serious};
use super::obligation::{Blame, Reason};
use super::{Generator, Goal, Value, arity_of, result_after};
use crate::rtype::RType;
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::types::Type;
use ebb_syntax::{Span, Symbol};

#[derive(Clone)]
pub(super) enum Argument<'p> {
    Written(&'p Expr),
    Value(Value, Span),
}

/// A variable or a constructor with its arguments.
pub(super) struct Call<'p> {
    pub head: &'p Expr,
    /// The head's Haskell type.
    pub ty: Type,
    pub arguments: Vec<Argument<'p>>,
    pub span: Span,
}

impl Call<'_> {
    pub fn result(&self) -> Type {
        result_after(&self.ty, self.arguments.len())
    }
}

impl Argument<'_> {
    pub fn span(&self) -> Span {
        match self {
            Self::Written(expr) => expr.span,
            Self::Value(_, span) => *span,
        }
    }
}

impl<'p> Generator<'_, 'p> {
    /// Gives the result if there is no goal, and otherwise meets the goal.
    pub(super) fn call(
        &mut self,
        head: &'p Expr,
        arguments: Vec<Argument<'p>>,
        span: Span,
        goal: Option<&Goal>,
    ) -> Option<Value> {
        match &head.kind {
            ExprKind::Apply(function, written) => {
                self.call(function, written.iter().map(Argument::Written).chain(arguments).collect(), span, goal)
            }
            ExprKind::Literal(literal) if arguments.is_empty() => {
                self.check_derived_literal(literal, &self.type_of(head), span);
                let value = self.literal(literal, &self.type_of(head));
                self.conclude(value, span, goal)
            }
            ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_) | ExprKind::Literal(_) => {
                self.call_named(Call { head, ty: self.type_of(head), arguments, span }, goal)
            }
            ExprKind::Let(bindings, body) if goal.is_none() => {
                let scope = self.scope.clone();
                self.bindings(bindings, body);
                let value = self.call(body, arguments, span, None);
                self.scope = scope;
                value
            }
            ExprKind::Case { scrutinee, arms, default }
                if goal.is_none() && arms.len() + default.iter().len() == 1 && !self.is_tainted(head) =>
            {
                let value = self.infer(scrutinee);
                let body = default.as_deref().or(arms.first().map(|arm| &arm.body))?;
                arms.iter().for_each(|arm| self.enter_arm(head, &value, arm));
                self.call(body, arguments, span, None)
            }
            _ => {
                let ty = result_after(&self.type_of(head), arguments.len());
                let pending: Vec<Value> = arguments.iter().map(|argument| self.evaluate(argument)).collect();
                self.by_checking(&ty, self.is_tainted(head).then_some(span), goal, |this, goal| {
                    this.check(head, &pending, goal)
                })
            }
        }
    }

    pub(super) fn evaluate(&mut self, argument: &Argument<'p>) -> Value {
        match argument {
            Argument::Written(expr) => self.infer(expr),
            Argument::Value(value, _) => value.clone(),
        }
    }

    /// Applies an argument that is itself a function.
    pub(super) fn call_argument(
        &mut self,
        function: &Argument<'p>,
        arguments: Vec<Argument<'p>>,
        span: Span,
        goal: Option<&Goal>,
    ) -> Option<Value> {
        match function {
            Argument::Written(expr) => self.call(expr, arguments, span, goal),
            Argument::Value(value, _) if arguments.is_empty() => self.conclude(value.clone(), span, goal),
            Argument::Value(value, _) => {
                let (result, _) = self.pass(value.ty.clone(), &arguments, None);
                let value = self.bind(&result);
                self.conclude(value, span, goal)
            }
        }
    }

    fn call_named(&mut self, mut call: Call<'p>, goal: Option<&Goal>) -> Option<Value> {
        let special = self.special(&call);
        let wanted = self.wanted_arity(&call, special.as_ref()).min(arity_of(&call.ty));
        let expects_function =
            goal.is_some_and(|goal| goal.ty.as_function().is_some()) && arity_of(&call.ty) > call.arguments.len();
        let is_complete =
            special.as_ref().is_some_and(|special| special.diverges() || special.arity() <= call.arguments.len());
        if call.arguments.len() < wanted || expects_function && !is_complete {
            if !special.as_ref().is_some_and(|special| special.is_lazy()) {
                self.evaluate_early(&mut call, &[], &[]);
            }
            if special.is_none() {
                self.check_partial_application(&call);
            }
            return self.expand(call, goal);
        }
        match (special, &call.head.kind) {
            (Some(special), _) => self.call_special(special, call, goal),
            (None, ExprKind::Constructor(constructor)) => {
                let value =
                    self.construct(*constructor, &call, goal.map(|goal| &goal.ty), goal.map(|goal| goal.reason));
                self.conclude(value, call.span, goal)
            }
            (None, _) => {
                let value = self.call_function(&mut call, goal.is_some_and(|goal| goal.is_forced));
                self.conclude(value, call.span, goal)
            }
        }
    }

    /// How many arguments the head must have before anything can be said of the call.
    fn wanted_arity(&mut self, call: &Call<'p>, special: Option<&super::special::Special>) -> usize {
        match (special, &call.head.kind) {
            (Some(special), _) => special.arity(),
            (None, ExprKind::Constructor(constructor)) => self.program.constructor(*constructor).fields.len(),
            (None, ExprKind::Global(global, _)) if self.specs.is_lifted(*global) => arity_of(&call.ty),
            (None, _) => self.recursive_arity(call.head),
        }
    }

    /// A definition may do its work before it has all the arguments of its type, and `seq` can make it do so.
    fn check_partial_application(&mut self, call: &Call<'p>) {
        let (count, is_recursive) = (call.arguments.len(), self.recursive_arity(call.head) > 0);
        let parameters = match call.head.kind {
            ExprKind::Local(local, _) => {
                let parameters = self.lambdas.get(&local).copied().unwrap_or(0);
                if parameters == 0 {
                    self.local(local);
                }
                parameters
            }
            ExprKind::Global(global, _) => {
                let declared = self.program.global(global);
                let is_library = self.specs.theory.library_name(declared.origin).is_some();
                match self.program.definition(Owner::Value(global)).ok().flatten() {
                    Some((_, found)) if !is_library => walk::count_lambdas(&found.body),
                    None if !is_library && !is_recursive => 0,
                    _ => self.fewest_parameters(call.head).unwrap_or(arity_of(&declared.scheme.body).max(1)),
                }
            }
            _ => return,
        };
        if parameters <= count && (is_recursive || count > 0) {
            let mut partial =
                Call { head: call.head, ty: call.ty.clone(), arguments: call.arguments.clone(), span: call.span };
            self.branch(|this| this.call_function(&mut partial, true));
        }
    }

    /// Of the recursive definitions that a method stands for.
    fn fewest_parameters(&self, method: &Expr) -> Option<usize> {
        let parameters = |binder| {
            let ebb_termination::Binder::Top(owner) = binder else { return None };
            Some(walk::count_lambdas(&self.program.definition(owner).ok()??.1.body))
        };
        let callees = self.analysis.callees(method).iter().filter(|callee| callee.direct);
        callees.filter_map(|callee| parameters(callee.binder)).min()
    }

    /// Checks what the expression may do if it is evaluated, and never given its remaining arguments.
    pub(super) fn check_unapplied(&mut self, expr: &'p Expr) {
        let call = self.written_call(expr);
        match self.special(&call) {
            None => self.check_partial_application(&call),
            Some(special) if special.arity() <= call.arguments.len() => drop(self.branch(|this| this.infer(expr))),
            Some(_) => {}
        }
    }

    pub(super) fn written_call(&self, expr: &'p Expr) -> Call<'p> {
        let head = walk::head_of(expr);
        let written = if let ExprKind::Apply(_, written) = &expr.kind { &written[..] } else { &[] };
        Call {
            head,
            ty: self.type_of(head),
            arguments: written.iter().map(Argument::Written).collect(),
            span: expr.span,
        }
    }

    /// Gives a partial application one more argument.
    fn expand(&mut self, mut call: Call<'p>, goal: Option<&Goal>) -> Option<Value> {
        let (ty, span) = (call.result(), call.span);
        let usable = goal.filter(|goal| goal.ty.as_function().is_some());
        let value = self.by_checking(&ty, None, usable, |this, goal| {
            let Some((argument, rest)) = this.enter_function(goal, span) else { return };
            call.arguments.push(Argument::Value(argument, span));
            let rest = rest.with_type(this.skolemise(&rest.ty, &call.result()));
            this.call_named(call, Some(&rest));
        });
        self.conclude(value?, span, goal)
    }

    /// Evaluates the arguments that are not better checked against their parameter's type. Their facts are then in
    /// the scope of the unknowns that instantiate the function.
    fn evaluate_early(&mut self, call: &mut Call<'p>, independent: &[bool], ignored: &[usize]) {
        for (place, argument) in call.arguments.iter_mut().enumerate() {
            let Argument::Written(expr) = *argument else { continue };
            let is_late = matches!(expr.ty, Type::Function(..))
                || independent.get(place) == Some(&true) && self.is_better_checked(expr);
            if self.is_believed(expr) {
                *argument = Argument::Value(self.infer(expr), expr.span);
            } else if ignored.contains(&place) {
                *argument = Argument::Value(self.bind(&RType::trivial(&self.type_of(expr))), expr.span);
            } else if !is_late {
                *argument = Argument::Value(self.infer(expr), expr.span);
            }
        }
    }

    /// Whether inferring a type for the expression would need a template, or would lend `false`.
    pub(super) fn is_better_checked(&mut self, expr: &'p Expr) -> bool {
        match &expr.kind {
            ExprKind::Let(_, body) => self.is_better_checked(body),
            ExprKind::Case { .. } | ExprKind::Try(..) | ExprKind::Missing(_) => !self.is_tainted(expr),
            _ => self.is_control(walk::head_of(expr)),
        }
    }

    pub(super) fn call_function(&mut self, call: &mut Call<'p>, is_forced: bool) -> Value {
        let callee = self.callee(call);
        if !call.arguments.is_empty() {
            self.observe_type(call.head.span, &callee.ty);
        }
        let is_recursive = self.recursive_arity(call.head) > 0;
        let independent: Vec<bool> = callee
            .ty
            .spine()
            .0
            .iter()
            .map(|arrow| !is_recursive && !callee.is_lifted && !arrow.is_dependent())
            .collect();
        let endless = self.endless_places(call);
        self.evaluate_early(call, &independent, &callee.ignored);
        self.take_long_prefixes(call, &endless);
        if callee.ty.as_forall().is_some() {
            for argument in &call.arguments {
                if let Argument::Value(value, _) = argument {
                    self.offer(value);
                }
            }
        }
        let is_serious = self.is_serious_occurrence(call.head);
        let evaluated = is_serious.then(|| self.evaluation_flag());
        let is_whole = call.arguments.len() == arity_of(&call.ty);
        let flag = evaluated.clone().filter(|_| is_whole);
        let ty = self.instantiate_with(
            &callee.ty,
            &call.ty,
            callee.freedom,
            is_serious.then(|| Serious { span: call.span, evaluated: flag.clone() }).as_ref(),
        );
        let reason = |place| match callee.name {
            Some(name) if callee.is_excused => Reason::Unasked(name),
            function => Reason::Argument { function, place },
        };
        let (result, values) = self.pass_except(ty, &call.arguments, &reason, &callee.ignored);
        self.record_recursion(call, &values);
        self.note_call(call, &values);
        if is_serious && !is_forced {
            self.guard_unevaluated(&result, call.span);
        }
        let mut value = match &callee.term {
            Some(term) if call.arguments.is_empty() && !callee.is_new => {
                Value { if_forced: callee.if_forced.clone(), ..Value::new(term.clone(), &result) }
            }
            Some(term) if call.arguments.is_empty() => self.adopt(term.clone(), &result),
            _ => self.bind_result(call, &result, &values, is_serious),
        };
        self.assume_sizes(call, &values, &value);
        if let Some(flag) = flag {
            value.if_forced = flag;
        }
        value
    }

    fn bind_result(&mut self, call: &Call<'p>, result: &RType, arguments: &[Value], is_serious: bool) -> Value {
        let terms: Vec<_> = arguments.iter().map(|value| value.term.clone()).collect();
        let lifted = match call.head.kind {
            ExprKind::Global(global, _) if !is_serious && self.specs.agrees_with_logic(global) => {
                self.specs.lifted_term(global, &terms)
            }
            _ => None,
        };
        let result = if result.as_forall().is_some() {
            self.instantiate(result, &call.result(), Freedom::User)
        } else {
            result.clone()
        };
        match lifted {
            Some(term) => self.bind_term(term, &result),
            None => self.bind(&result),
        }
    }

    /// Checks the arguments against a function's parameters. Gives the result's type, and their values.
    pub(super) fn pass(
        &mut self,
        ty: RType,
        arguments: &[Argument<'p>],
        function: Option<Symbol>,
    ) -> (RType, Vec<Value>) {
        self.pass_except(ty, arguments, &|place| Reason::Argument { function, place }, &[])
    }

    fn pass_except(
        &mut self,
        mut ty: RType,
        arguments: &[Argument<'p>],
        reason: &dyn Fn(usize) -> Reason,
        ignored: &[usize],
    ) -> (RType, Vec<Value>) {
        let mut values = Vec::new();
        for (place, argument) in arguments.iter().enumerate() {
            let blame = Blame { span: argument.span(), reason: reason(place) };
            if ty.as_forall().is_some() {
                let rest = arguments[place..]
                    .iter()
                    .rev()
                    .fold(result_after(&ty.body().erase(), arguments.len() - place), |result, each| {
                        Type::function(self.type_of_argument(each), result)
                    });
                ty = self.instantiate(&ty, &rest, Freedom::User);
            }
            let Some(arrow) = ty.as_function() else {
                // Only a type equality makes it a function, so nothing is known of it, and it may do anything.
                let value = self.evaluate(argument);
                self.subsume(&value, &RType::trivial(&value.ty.erase()), blame);
                ty = RType::trivial(&ty.erase());
                values.push(value);
                continue;
            };
            let value = match argument {
                Argument::Value(value, _) if ignored.contains(&place) => value.clone(),
                _ => self.pass_one(argument, &arrow.parameter, arrow.is_dependent(), blame),
            };
            ty = arrow.result_for(&value.term);
            values.push(value);
        }
        (ty, values)
    }

    pub(super) fn type_of_argument(&self, argument: &Argument<'p>) -> Type {
        match argument {
            Argument::Written(expr) => self.type_of(expr),
            Argument::Value(value, _) => value.ty.erase(),
        }
    }

    pub(super) fn pass_one(
        &mut self,
        argument: &Argument<'p>,
        parameter: &RType,
        is_needed: bool,
        blame: Blame,
    ) -> Value {
        let value = match *argument {
            Argument::Written(expr)
                if matches!(expr.ty, Type::Function(..))
                    && !(is_needed && matches!(expr.kind, ExprKind::Local(..)))
                    || !is_needed && self.is_better_checked(expr) =>
            {
                self.check(expr, &[], &Goal::new(parameter.clone(), blame.reason));
                return self.bind_variable(&RType::trivial(&parameter.erase()));
            }
            Argument::Written(expr) if self.is_tainted(expr) && self.is_weakened(parameter) => {
                self.check(expr, &[], &Goal { ty: parameter.clone(), reason: blame.reason, is_forced: true });
                return self.bind_variable(parameter);
            }
            Argument::Written(expr) => self.infer_towards(expr, parameter, blame.reason),
            Argument::Value(ref value, _) => value.clone(),
        };
        self.subsume(&value, parameter, blame);
        value
    }

    /// Infers, but lets a constructor take its type's arguments from what will be required of it.
    pub(super) fn infer_towards(&mut self, expr: &'p Expr, wanted: &RType, reason: Reason) -> Value {
        let call = self.written_call(expr);
        match call.head.kind {
            ExprKind::Constructor(constructor)
                if self.program.constructor(constructor).fields.len() == call.arguments.len() =>
            {
                self.construct(constructor, &call, Some(wanted), Some(reason))
            }
            _ => self.infer(expr),
        }
    }
}
