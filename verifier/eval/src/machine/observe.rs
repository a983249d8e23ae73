//! What a run records: a trace, which watched places it passed, and the calls that it made.

use super::heap::{CallId, Cell, Env};
use super::{Machine, Ref, Step, Value};
use crate::tree::Tree;
use ebb_haskell::Program;
use ebb_haskell::core::{Bindings, Expr, ExprKind, LocalId, Owner};
use ebb_syntax::{Span, Symbol};
use rustc_hash::FxHashMap;

const MAX_TRACE_LINES: usize = 1_000;
/// How many calls at the start of a chain are compared with each other.
const CHAIN_PREFIX: usize = 16;
const COMPARISON_STEPS: u64 = 500;

/// The named functions of the checked module, by their last parameter.
pub(super) struct Functions<'p>(FxHashMap<LocalId, Function<'p>>);

struct Function<'p> {
    name: Symbol,
    parameters: Vec<LocalId>,
    span: Span,
    body: &'p Expr,
}

#[derive(Default)]
pub(crate) struct Observer<'p> {
    /// Kept only if present.
    pub trace: Option<Vec<String>>,
    /// Each with whether the run evaluated a part of it, or made a thunk of it.
    pub watched: Vec<(Span, bool)>,
    /// Kept only if present.
    calls: Option<Vec<Call<'p>>>,
    /// The call whose body holds, or made the thunk of, what is being evaluated.
    pub(super) current_call: CallId,
}

#[derive(Clone, Copy)]
struct Call<'p> {
    last_parameter: LocalId,
    env: Env<'p>,
    caller: CallId,
}

/// A call that its own evaluation makes again.
pub(crate) struct Cycle {
    pub call: String,
    /// The definitions of the functions on the way.
    pub through: Vec<Span>,
}

impl<'p> Functions<'p> {
    pub fn of(program: &'p Program) -> Self {
        let code = program.code();
        let mut functions = Functions(FxHashMap::default());
        for definition in &code.definitions {
            let (Owner::Value(global) | Owner::InstanceMethod(_, global) | Owner::DefaultMethod(global)) =
                definition.owner;
            functions.add(program.global(global).origin.name, &definition.body, definition.span);
            for expr in subexpressions(&definition.body) {
                let ExprKind::Let(bindings, _) = &expr.kind else { continue };
                let Bindings::Recursive(group) = &**bindings else { continue };
                for binding in group {
                    if let Some(name) = code.locals[binding.local.0 as usize].name {
                        functions.add(name, &binding.value, binding.span);
                    }
                }
            }
        }
        functions
    }

    fn add(&mut self, name: Symbol, mut body: &'p Expr, span: Span) {
        let mut parameters = Vec::new();
        while let ExprKind::Lambda(parameter, inner) = &body.kind {
            parameters.push(*parameter);
            body = inner;
        }
        if let Some(&last) = parameters.last() {
            self.0.insert(last, Function { name, parameters, span, body });
        }
    }
}

impl Observer<'_> {
    /// Watches these places, and logs calls.
    pub fn watching(places: impl Iterator<Item = Span>) -> Self {
        Observer { watched: places.map(|span| (span, false)).collect(), calls: Some(Vec::new()), ..Self::default() }
    }
}

impl<'p> Machine<'p> {
    /// Looks among the callers of the last call for one that came back to itself. Needs the log of calls.
    pub fn find_cycle(&mut self) -> Option<Cycle> {
        let log = self.observer.calls.take()?;
        let callers = std::iter::successors(log.last(), |call| call.caller.map(|index| &log[index as usize]));
        let mut chain: Vec<&Call> = callers.collect();
        chain.reverse();
        chain.truncate(CHAIN_PREFIX);
        let pairs = (1..chain.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        for (earlier, later) in pairs {
            let (first, again) = (chain[earlier], chain[later]);
            self.fuel = COMPARISON_STEPS;
            if first.last_parameter == again.last_parameter && self.same_call(first, again).unwrap_or(false) {
                let function = |call: &Call| &self.linker.functions.0[&call.last_parameter];
                let through = chain[earlier..later].iter().map(|call| function(call).span).collect();
                return Some(Cycle { call: self.show_call(function(first), first.env), through });
            }
        }
        None
    }

    pub(super) fn note_passing(&mut self, expr: &Expr) {
        for (place, passed) in &mut self.observer.watched {
            *passed |= place.contains(expr.span);
        }
    }

    pub(super) fn note_force(&mut self, expr: &Expr) {
        let is_value = matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Lambda(..) | ExprKind::Constructor(_));
        let is_prelude =
            self.program.companion().is_some_and(|id| self.program.module(id).file == Some(expr.span.file));
        if self.observer.trace.is_some() && !is_value && !is_prelude {
            let verb = if self.in_trial { "try  " } else { "force" };
            self.trace(format!("{verb} {}", excerpt(self.program, expr.span)));
        }
    }

    pub(super) fn note_entry(&mut self, parameter: LocalId, env: Env<'p>) {
        let is_wanted = self.observer.trace.is_some() || self.observer.calls.is_some();
        if !is_wanted || !std::ptr::eq(env.code, self.program.code()) {
            return;
        }
        let Some(function) = self.linker.functions.0.get(&parameter) else { return };
        if let Some(calls) = &mut self.observer.calls {
            calls.push(Call { last_parameter: parameter, env, caller: self.observer.current_call });
            self.observer.current_call = Some(calls.len() as u32 - 1);
        }
        if self.observer.trace.is_some() {
            self.trace(format!("call  {}", self.show_call(function, env)));
        }
    }

    fn trace(&mut self, line: String) {
        if let Some(trace) = &mut self.observer.trace {
            trace.push(line);
            if trace.len() > MAX_TRACE_LINES {
                trace.truncate(MAX_TRACE_LINES);
                trace.push("…".to_owned());
            }
        }
    }

    fn show_call(&self, function: &Function, env: Env<'p>) -> String {
        let argument = |local: &LocalId| self.heap.look_up(env, *local).map_or(Tree::Unknown, |cell| self.peek(cell));
        let arguments: Vec<Tree> = function.parameters.iter().map(argument).collect();
        crate::tree::show_call(self.program, function.name, &arguments)
    }

    fn same_call(&mut self, a: &Call<'p>, b: &Call<'p>) -> Step<'p, bool> {
        self.same_variables(self.linker.functions.0[&a.last_parameter].body, a.env, b.env)
    }

    /// Whether the variables that the code uses are equal in both environments.
    fn same_variables(&mut self, code: &Expr, a: Env<'p>, b: Env<'p>) -> Step<'p, bool> {
        for expr in subexpressions(code) {
            self.linker.count(1);
            if let ExprKind::Local(local, _) = expr.kind
                && let (Some(a), Some(b)) = (self.heap.look_up(a, local), self.heap.look_up(b, local))
                && !self.deeper(|this| this.same_value(a, b))?
            {
                return Ok(false);
            }
        }
        Ok(self.heap.same_types(a, b))
    }

    fn same_value(&mut self, a: Ref, b: Ref) -> Step<'p, bool> {
        self.spend(1)?;
        if a == b || matches!(self.heap.get(a), Cell::Overloaded(..)) {
            return Ok(a == b);
        }
        match (self.force(a)?, self.force(b)?) {
            (Value::Integer(a), Value::Integer(b)) => Ok(a == b),
            (Value::Real(a), Value::Real(b)) => Ok(a.to_bits() == b.to_bits()),
            (Value::Char(a), Value::Char(b)) => Ok(a == b),
            (Value::Data(a, left), Value::Data(b, right)) if a == b => {
                let mut pairs = left.iter().zip(&*right);
                pairs.try_fold(true, |same, (a, b)| Ok(same && self.deeper(|this| this.same_value(*a, *b))?))
            }
            (Value::Closure(_, code, a), Value::Closure(_, other, b)) if std::ptr::eq(code, other) => {
                self.same_variables(code, a, b)
            }
            _ => Ok(false),
        }
    }
}

/// The expression and all those within it.
pub(crate) fn subexpressions(root: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let expr = pending.pop()?;
        match &expr.kind {
            ExprKind::Apply(function, arguments) => pending.extend(arguments.iter().chain([&**function])),
            ExprKind::Lambda(_, body) => pending.push(body),
            ExprKind::Try(first, second) => pending.extend([&**first, &**second]),
            ExprKind::Case { scrutinee, arms, default } => {
                pending.extend(arms.iter().map(|arm| &arm.body).chain(default.as_deref()).chain([&**scrutinee]));
            }
            ExprKind::Let(bindings, body) => {
                pending.push(body);
                match &**bindings {
                    Bindings::Single(binding) => pending.push(&binding.value),
                    Bindings::Recursive(group) => pending.extend(group.iter().map(|binding| &binding.value)),
                    Bindings::Pattern(_, value) => pending.push(value),
                }
            }
            _ => {}
        }
        Some(expr)
    })
}

/// The first line of the source text.
fn excerpt(program: &Program, span: Span) -> String {
    let text = program.files().get(span.file.0 as usize).map_or("", |file| &file.text);
    let line = text.lines().nth(span.start.line.saturating_sub(1) as usize).unwrap_or_default();
    let (end, more) = if span.end.line == span.start.line { (span.end.column, "") } else { (u32::MAX, " …") };
    let shown = line.chars().take(end.saturating_sub(1) as usize).skip(span.start.column.saturating_sub(1) as usize);
    shown.chain(more.chars()).collect()
}
