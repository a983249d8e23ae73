//! The paper's evaluation rules over the typed core, with its force predicate as the parameter.

mod dispatch;
mod heap;
mod normal;
mod numbers;
mod observe;
mod primitive;
mod structural;

pub(crate) use dispatch::Linker;
pub(crate) use heap::{Ref, Value};
pub(crate) use normal::{collection, field_types};
pub(crate) use numbers::NumberKind;
pub(crate) use observe::{Observer, subexpressions};

use crate::Semantics;
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, Literal, LocalId, Missing, Pattern};
use ebb_haskell::program::{ConId, Form, GlobalId};
use ebb_haskell::types::Type;
use heap::{Builtin, Cell, Env, Heap};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The steps within which optimistic evaluation must find an argument trivial.
const TRIAL_STEPS: u64 = 5_000;
/// Nested evaluations, which keeps the stack within a few hundred megabytes.
const MAX_DEPTH: u32 = 100_000;
const STACK_RESERVE: usize = 128 << 10;
const STACK_SEGMENT: usize = 4 << 20;

/// Why an evaluation gave no value.
#[derive(Clone)]
pub(crate) enum Stop<'p> {
    /// With the place in the checked module that failed, or that called what failed.
    Crash(String, Option<&'p Expr>),
    /// A value needs itself.
    Circular,
    OutOfFuel,
    Unsupported(String),
    /// A trial met a serious term.
    Serious,
}

pub(crate) type Step<'p, T> = Result<T, Stop<'p>>;

pub(crate) struct Machine<'p> {
    pub program: &'p Program,
    pub observer: Observer<'p>,
    pub fuel: u64,
    /// Whether an `Int` overflowed, which the verifier's integers never do.
    pub overflowed: bool,
    /// Whether the run entered a value that is marked `lazy`.
    pub met_serious: bool,
    /// The first crash of an argument that was tried.
    pub crashed_trial: Option<String>,
    linker: &'p Linker<'p>,
    semantics: Semantics,
    heap: Heap<'p>,
    constants: FxHashMap<GlobalId, Ref>,
    /// The arguments that have overrun a trial. They get no other, or a long recursion would pay at each level.
    costly: FxHashSet<*const Expr>,
    depth: u32,
    in_trial: bool,
}

/// What is left of an application when its last call is a tail call.
enum Applied<'p> {
    Value(Value<'p>),
    Enter(&'p Expr, Env<'p>),
}

impl<'p> Machine<'p> {
    pub fn new(linker: &'p Linker<'p>, semantics: Semantics, fuel: u64) -> Self {
        Machine {
            program: linker.program,
            observer: Observer::default(),
            fuel,
            overflowed: false,
            met_serious: false,
            crashed_trial: None,
            linker,
            semantics,
            heap: Heap::default(),
            constants: FxHashMap::default(),
            costly: FxHashSet::default(),
            depth: 0,
            in_trial: false,
        }
    }

    pub fn force(&mut self, cell: Ref) -> Step<'p, Value<'p>> {
        if let Cell::Done(value) = self.heap.get(cell) {
            return Ok(value.clone());
        }
        let before = self.heap.replace(cell, Cell::UnderEvaluation);
        let result = match before {
            Cell::Done(ref value) => Ok(value.clone()),
            Cell::Delayed(expr, env, call) => {
                self.note_force(expr);
                let interrupted = std::mem::replace(&mut self.observer.current_call, call);
                let result = self.evaluate(expr, env);
                self.observer.current_call = interrupted;
                result
            }
            Cell::Overloaded(expr, env, _) => self.evaluate(expr, env),
            Cell::Part { whole, pattern, local, site } => self.deeper(|this| this.part(whole, pattern, local, site)),
            Cell::UnderEvaluation => Err(Stop::Circular),
        };
        self.heap.replace(cell, result.as_ref().map_or(before, |value| Cell::Done(value.clone())));
        result
    }

    pub fn apply(&mut self, function: Value<'p>, arguments: &[Ref]) -> Step<'p, Value<'p>> {
        let caller = self.observer.current_call;
        let result = match self.apply_to_tail(function, arguments)? {
            Applied::Value(value) => Ok(value),
            Applied::Enter(body, env) => self.evaluate(body, env),
        };
        self.observer.current_call = caller;
        result
    }

    fn spend(&mut self, steps: u64) -> Step<'p, ()> {
        self.linker.count(steps.min(self.fuel));
        let left = self.fuel.checked_sub(steps);
        self.fuel = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::OutOfFuel)
    }

    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<'p, T>) -> Step<'p, T> {
        if self.depth >= MAX_DEPTH {
            return Err(Stop::OutOfFuel);
        }
        self.depth += 1;
        let caller = self.observer.current_call;
        let result = stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || work(self));
        self.observer.current_call = caller;
        self.depth -= 1;
        result
    }

    fn evaluate(&mut self, expr: &'p Expr, env: Env<'p>) -> Step<'p, Value<'p>> {
        self.deeper(|this| this.run(expr, env))
    }

    /// Tail calls go round the loop, so they take no stack.
    fn run(&mut self, mut expr: &'p Expr, mut env: Env<'p>) -> Step<'p, Value<'p>> {
        let mut alternatives = Vec::new();
        loop {
            self.spend(1)?;
            self.note_passing(expr);
            (expr, env) = match &expr.kind {
                ExprKind::Local(local, constraints) => return self.local(*local, constraints, expr, env),
                ExprKind::Global(global, constraints) => return self.occurrence(*global, constraints, expr, expr, env),
                ExprKind::Constructor(constructor) => return self.builtin(Builtin::Constructor(*constructor)),
                ExprKind::Literal(literal) => return self.literal(literal, &self.heap.ground(env, &expr.ty)),
                ExprKind::Lambda(parameter, body) => return Ok(Value::Closure(*parameter, body, env)),
                ExprKind::Apply(function, arguments) => match self.application(expr, function, arguments, env)? {
                    Applied::Value(value) => return Ok(value),
                    Applied::Enter(body, env) => {
                        alternatives.clear();
                        (body, env)
                    }
                },
                ExprKind::Let(bindings, body) => (&**body, self.bind(bindings, env)?),
                ExprKind::Case { scrutinee, arms, .. } if arms.len() == 1 && self.is_newtype(arms[0].constructor) => {
                    let field = self.delay(scrutinee, env);
                    (&arms[0].body, self.bind_all(env, &arms[0].fields, &[field]))
                }
                ExprKind::Case { scrutinee, arms, default } => {
                    let chosen = match self.evaluate(scrutinee, env)? {
                        Value::Data(constructor, fields) => arms
                            .iter()
                            .find(|arm| arm.constructor == constructor)
                            .map(|arm| (&arm.body, self.bind_all(env, &arm.fields, &fields))),
                        _ if arms.is_empty() => None,
                        _ => return unsupported("a match on the representation of a built-in type"),
                    };
                    match (chosen, default) {
                        (Some(chosen), _) => chosen,
                        (None, Some(default)) => (&**default, env),
                        (None, None) => return unsupported("a match on the representation of a built-in type"),
                    }
                }
                ExprKind::Try(first, second) => {
                    alternatives.push((&**second, env));
                    (&**first, env)
                }
                ExprKind::Fail => alternatives.pop().map_or_else(|| unsupported("a stray failure of a match"), Ok)?,
                ExprKind::Missing(missing) => return Err(Stop::Crash(describe(missing), env.blame(expr))),
            };
        }
    }

    fn application(
        &mut self,
        whole: &'p Expr,
        function: &'p Expr,
        arguments: &'p [Expr],
        env: Env<'p>,
    ) -> Step<'p, Applied<'p>> {
        let callee = match &function.kind {
            ExprKind::Global(global, constraints) => {
                // `&&` and `||` are an `if` under every semantics.
                if let (Some(decisive), [first, second]) = (self.linker.decisive_operand(*global), arguments) {
                    let value = self.evaluate(first, env)?;
                    let decided = self.is_true(&value) == decisive;
                    return Ok(if decided { Applied::Value(value) } else { Applied::Enter(second, env) });
                }
                self.note_passing(function);
                self.occurrence(*global, constraints, function, whole, env)?
            }
            _ => self.evaluate(function, env)?,
        };
        let cells: Vec<Ref> = arguments.iter().map(|argument| self.delay(argument, env)).collect();
        for cell in &cells {
            self.pass(*cell)?;
        }
        self.apply_to_tail(callee, &cells)
    }

    /// The force predicate, for an argument.
    fn pass(&mut self, argument: Ref) -> Step<'p, ()> {
        match self.semantics {
            _ if matches!(self.heap.get(argument), Cell::Done(_) | Cell::Overloaded(..)) => Ok(()),
            Semantics::Lazy => Ok(()),
            Semantics::Eager => self.force(argument).map(drop),
            Semantics::Optimistic => self.force_if_trivial(argument),
        }
    }

    /// A term is trivial if it reduces to a value, so the test is to try. What fails stays a thunk.
    fn force_if_trivial(&mut self, argument: Ref) -> Step<'p, ()> {
        let place = if let Cell::Delayed(expr, ..) = *self.heap.get(argument) { Some(&raw const *expr) } else { None };
        if place.is_some_and(|place| self.costly.contains(&place)) {
            return Ok(());
        }
        let outer_trial = std::mem::replace(&mut self.in_trial, true);
        let reserve = self.fuel.saturating_sub(TRIAL_STEPS);
        self.fuel -= reserve;
        let result = self.force(argument);
        self.fuel += reserve;
        self.in_trial = outer_trial;
        match result {
            Err(Stop::OutOfFuel) => self.costly.extend(place),
            Err(Stop::Crash(message, _)) if self.crashed_trial.is_none() => self.crashed_trial = Some(message),
            _ => {}
        }
        Ok(())
    }

    fn apply_to_tail(&mut self, mut function: Value<'p>, mut arguments: &[Ref]) -> Step<'p, Applied<'p>> {
        while let [argument, rest @ ..] = arguments {
            arguments = rest;
            function = match function {
                Value::Closure(parameter, body, env) => {
                    let env = self.heap.bind(env, parameter, *argument);
                    self.note_entry(parameter, env);
                    match &body.kind {
                        ExprKind::Lambda(next, inner) => Value::Closure(*next, inner, env),
                        _ if rest.is_empty() => return Ok(Applied::Enter(body, env)),
                        _ => self.evaluate(body, env)?,
                    }
                }
                Value::Builtin(builtin, mut given) => {
                    given.push(*argument);
                    self.saturate(builtin, given)?
                }
                _ => return unsupported("a call of a value that is not a function"),
            };
        }
        Ok(Applied::Value(function))
    }

    fn builtin(&mut self, builtin: Builtin<'p>) -> Step<'p, Value<'p>> {
        self.saturate(Rc::new(builtin), Vec::new())
    }

    /// Runs a built-in function if it has all its arguments.
    fn saturate(&mut self, builtin: Rc<Builtin<'p>>, given: Vec<Ref>) -> Step<'p, Value<'p>> {
        match (&*builtin, &given[..]) {
            (Builtin::Constructor(id), [field]) if self.is_newtype(*id) => self.force(*field),
            (Builtin::Constructor(id), _) if self.program.constructor(*id).fields.len() == given.len() => {
                for (field, cell) in self.program.constructor(*id).fields.iter().zip(&given) {
                    if field.strict {
                        self.force(*cell)?;
                    }
                }
                Ok(Value::Data(*id, given.into()))
            }
            (Builtin::Selector(label, site), [record]) => {
                if let Value::Data(id, cells) = self.force(*record)?
                    && let Some(place) =
                        self.program.constructor(id).fields.iter().position(|f| f.label == Some(*label))
                {
                    return self.force(cells[place]);
                }
                Err(Stop::Crash(format!("the record has no field `{label}`"), *site))
            }
            (Builtin::Primitive(primitive, ty, site), _) if primitive.arity() == given.len() => {
                self.primitive(*primitive, ty, *site, &given)
            }
            (Builtin::Constant(result), [_]) => self.force(*result),
            _ => Ok(Value::Builtin(builtin, given)),
        }
    }

    fn delay(&mut self, expr: &'p Expr, env: Env<'p>) -> Ref {
        self.note_passing(expr);
        if let ExprKind::Local(local, _) = &expr.kind
            && let Some(cell) = self.heap.look_up(env, *local)
            && !matches!(self.heap.get(cell), Cell::Overloaded(..))
        {
            return cell;
        }
        self.heap.allocate(Cell::Delayed(expr, env, self.observer.current_call))
    }

    /// Only eager evaluation forces a binding: for the others it stands at its uses, as it does for the checker.
    fn bind(&mut self, bindings: &'p Bindings, mut env: Env<'p>) -> Step<'p, Env<'p>> {
        let mut cells = Vec::new();
        match bindings {
            Bindings::Single(binding) => {
                cells.push(match overloading(env, binding.local) {
                    Some(scheme) => self.heap.allocate(Cell::Overloaded(&binding.value, env, scheme)),
                    None => self.delay(&binding.value, env),
                });
                env = self.heap.bind(env, binding.local, cells[0]);
            }
            Bindings::Recursive(group) => {
                for binding in group {
                    let cell = self.heap.allocate(Cell::UnderEvaluation);
                    env = self.heap.bind(env, binding.local, cell);
                    cells.push(cell);
                }
                for (binding, cell) in group.iter().zip(&cells) {
                    self.note_passing(&binding.value);
                    let delayed = Cell::Delayed(&binding.value, env, self.observer.current_call);
                    let overloaded = |scheme| Cell::Overloaded(&binding.value, env, scheme);
                    self.heap.replace(*cell, overloading(env, binding.local).map_or(delayed, overloaded));
                }
            }
            Bindings::Pattern(pattern, value) => {
                let (whole, site) = (self.delay(value, env), env.site.unwrap_or(value));
                let mut pending = vec![pattern];
                while let Some(Pattern { local, parts }) = pending.pop() {
                    cells.push(self.heap.allocate(Cell::Part { whole, pattern, local: *local, site }));
                    env = self.heap.bind(env, *local, cells[cells.len() - 1]);
                    pending.extend(parts.iter().flat_map(|(_, fields)| fields));
                }
            }
        }
        if self.semantics == Semantics::Eager {
            cells.into_iter().try_for_each(|cell| self.pass(cell))?;
        }
        Ok(env)
    }

    fn bind_all(&mut self, env: Env<'p>, locals: &[LocalId], cells: &[Ref]) -> Env<'p> {
        locals.iter().zip(cells).fold(env, |env, (local, cell)| self.heap.bind(env, *local, *cell))
    }

    fn part(&mut self, whole: Ref, pattern: &Pattern, wanted: LocalId, site: &'p Expr) -> Step<'p, Value<'p>> {
        let mut found = whole;
        let mut pending = vec![(pattern, whole)];
        while let Some((pattern, cell)) = pending.pop() {
            if pattern.local == wanted {
                found = cell;
            }
            match &pattern.parts {
                None => {}
                Some((constructor, fields)) if self.is_newtype(*constructor) => pending.push((&fields[0], cell)),
                Some((constructor, fields)) => match self.force(cell)? {
                    Value::Data(id, cells) if id == *constructor => {
                        pending.extend(fields.iter().zip(cells.iter().copied()).rev());
                    }
                    _ => return Err(Stop::Crash("a pattern binding does not match".to_owned(), Some(site))),
                },
            }
        }
        self.force(found)
    }

    fn literal(&mut self, literal: &Literal, ty: &Type) -> Step<'p, Value<'p>> {
        match literal {
            Literal::Integer(number) => self.integer_literal(number, ty),
            Literal::Fraction(numerator, denominator) => self.fraction_literal(numerator, denominator, ty),
            Literal::Char(point) => Ok(Value::Char(*point)),
            Literal::String(_) if ty.as_con().is_some_and(|(tycon, _)| tycon != self.program.known().list) => {
                unsupported("an overloaded string")
            }
            Literal::String(points) => self.string(points.iter().copied()),
        }
    }

    fn string(&mut self, points: impl Iterator<Item = u32>) -> Step<'p, Value<'p>> {
        let cells: Vec<Ref> = points.map(|point| self.heap.done(Value::Char(point))).collect();
        self.spend(cells.len() as u64)?;
        Ok(self.list(&cells))
    }

    fn list(&mut self, elements: &[Ref]) -> Value<'p> {
        let known = self.program.known();
        elements.iter().rev().fold(nullary(known.nil), |rest, element| {
            Value::Data(known.cons, Rc::new([*element, self.heap.done(rest)]))
        })
    }

    fn boolean(&self, holds: bool) -> Value<'p> {
        nullary(if holds { self.program.known().true_ } else { self.program.known().false_ })
    }

    fn is_true(&self, value: &Value<'p>) -> bool {
        matches!(value, Value::Data(id, _) if *id == self.program.known().true_)
    }

    fn is_newtype(&self, constructor: ConId) -> bool {
        matches!(self.program.tycon(self.program.constructor(constructor).tycon).form, Form::Newtype(_))
    }
}

fn nullary<'p>(constructor: ConId) -> Value<'p> {
    Value::Data(constructor, Rc::new([]))
}

fn unsupported<'p, T>(what: impl Into<String>) -> Step<'p, T> {
    Err(Stop::Unsupported(what.into()))
}

fn overloading<'p>(env: Env<'p>, local: LocalId) -> Option<&'p ebb_haskell::types::Scheme> {
    match &env.code.locals[local.0 as usize].ty {
        Type::Forall(scheme) if !scheme.context.is_empty() => Some(scheme),
        _ => None,
    }
}

fn describe(missing: &Missing) -> String {
    match missing {
        Missing::Pattern(_) => "no pattern matches".to_owned(),
        Missing::Field(label) => format!("the field `{label}` was left out"),
        Missing::Update => "the record lacks a field that is updated".to_owned(),
    }
}
