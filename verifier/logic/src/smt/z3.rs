//! All calls of Z3. They mean the same from version 4.8.12 on.
//!
//! Safety: a context keeps every term until it is deleted, and the handles here are private to the prover, which
//! holds one context and drops them with it. Solvers and models are counted by Z3 and own a share of the context.

use crate::formula::{Op, Type};
use crate::{Stop, Value};
use num_bigint::BigInt;
use std::ffi::{CStr, CString};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::{Once, mpsc};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use z3_sys::*;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Ast(Z3_ast);

#[derive(Clone, Copy)]
pub(super) struct Declaration(Z3_func_decl);

pub(super) struct Context {
    raw: Z3_context,
    sorts: Vec<Z3_sort>,
    deadline: Option<Instant>,
    watchdog: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

pub(super) struct Solver {
    context: Rc<Context>,
    raw: Z3_solver,
}

pub(super) struct Model {
    context: Rc<Context>,
    raw: Z3_model,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Satisfiable {
    Yes,
    No,
    Unknown,
}

/// Z3's solvers of arithmetic, by its numbers for them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    /// Quicker on small problems. It soon gives up on non-linear ones that are not easy.
    Older = 2,
    Newer = 6,
}

/// The newer engine's numbers can grow without bound while it counts few resources, so it also has a time limit.
const NEWER_ENGINE_MILLISECONDS: u32 = 5_000;

/// The version of the Z3 that is linked.
pub fn z3_version() -> String {
    unsafe { text(Z3_get_full_version()) }
}

unsafe fn text(string: Z3_string) -> String {
    if string.is_null() { String::new() } else { unsafe { CStr::from_ptr(string) }.to_string_lossy().into_owned() }
}

impl Context {
    pub fn new(deadline: Option<Instant>) -> Result<Rc<Self>, Stop> {
        static CONFIGURED: Once = Once::new();
        // A compacted model does not tell which points of a function the hypotheses constrain.
        CONFIGURED.call_once(|| unsafe { Z3_global_param_set(c"model.compact".as_ptr(), c"false".as_ptr()) });
        super::heap::prepare();
        let unavailable = || Stop::Internal("Z3 could not be started".into());
        let raw = unsafe {
            let config = Z3_mk_config().ok_or_else(unavailable)?;
            let raw = Z3_mk_context(config);
            Z3_del_config(config);
            raw.ok_or_else(unavailable)?
        };
        let mut context = Self { raw, sorts: Vec::new(), deadline, watchdog: None };
        unsafe {
            Z3_set_error_handler(raw, None);
            let int = context.made(Z3_mk_int_sort(raw))?;
            let (bool, real) = (context.made(Z3_mk_bool_sort(raw))?, context.made(Z3_mk_real_sort(raw))?);
            context.sorts = vec![bool, int, real, context.made(Z3_mk_set_sort(raw, int))?];
        }
        context.watchdog = deadline.map(|deadline| watch(raw, deadline)).transpose()?;
        Ok(Rc::new(context))
    }

    fn sort(&self, ty: Type) -> Z3_sort {
        self.sorts[ty as usize]
    }

    fn error(&self) -> Stop {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Stop::Timeout;
        }
        Stop::Internal(format!("Z3: {}", unsafe { text(Z3_get_error_msg(self.raw, Z3_get_error_code(self.raw))) }))
    }

    fn made<T>(&self, made: Option<NonNull<T>>) -> Result<NonNull<T>, Stop> {
        made.ok_or_else(|| self.error())
    }

    fn succeeded(&self) -> Result<(), Stop> {
        if unsafe { Z3_get_error_code(self.raw) } == ErrorCode::Ok { Ok(()) } else { Err(self.error()) }
    }

    pub fn declare(&self, name: u32, parameters: &[Type], result: Type) -> Result<Declaration, Stop> {
        let domain: Vec<Z3_sort> = parameters.iter().map(|ty| self.sort(*ty)).collect();
        unsafe {
            let symbol = self.made(Z3_mk_int_symbol(self.raw, name as i32))?;
            let made = Z3_mk_func_decl(self.raw, symbol, domain.len() as u32, domain.as_ptr(), self.sort(result));
            self.made(made).map(Declaration)
        }
    }

    pub fn apply(&self, function: Declaration, operands: &[Ast]) -> Result<Ast, Stop> {
        self.made(unsafe { Z3_mk_app(self.raw, function.0, operands.len() as u32, operands.as_ptr().cast()) }).map(Ast)
    }

    pub fn numeral(&self, ty: Type, numerator: &BigInt, denominator: &BigInt) -> Result<Ast, Stop> {
        let digits = if ty == Type::Int { numerator.to_string() } else { format!("{numerator}/{denominator}") };
        let digits = CString::new(digits).unwrap_or_default();
        self.made(unsafe { Z3_mk_numeral(self.raw, digits.as_ptr(), self.sort(ty)) }).map(Ast)
    }

    /// Applies an operator that Z3 interprets.
    pub fn operation(&self, op: Op, operands: &[Ast]) -> Result<Ast, Stop> {
        let (raw, int) = (self.raw, self.sort(Type::Int));
        let (count, all) = (operands.len() as u32, operands.as_ptr().cast::<Z3_ast>());
        let made = unsafe {
            match (op, operands) {
                (Op::True, []) => Z3_mk_true(raw),
                (Op::False, []) => Z3_mk_false(raw),
                (Op::Int(value), []) => Z3_mk_int64(raw, value, int),
                (Op::Not, [a]) => Z3_mk_not(raw, a.0),
                (Op::And, _) => Z3_mk_and(raw, count, all),
                (Op::Or, _) => Z3_mk_or(raw, count, all),
                (Op::If, [a, b, c]) => Z3_mk_ite(raw, a.0, b.0, c.0),
                (Op::Equal, [a, b]) => Z3_mk_eq(raw, a.0, b.0),
                (Op::AtMost, [a, b]) => Z3_mk_le(raw, a.0, b.0),
                (Op::Add, _) => Z3_mk_add(raw, count, all),
                (Op::Subtract, _) => Z3_mk_sub(raw, count, all),
                (Op::Multiply, _) => Z3_mk_mul(raw, count, all),
                (Op::Divide, [a, b]) => Z3_mk_div(raw, a.0, b.0),
                (Op::Modulo, [a, b]) => Z3_mk_mod(raw, a.0, b.0),
                (Op::ToReal, [a]) => Z3_mk_int2real(raw, a.0),
                (Op::Empty, []) => Z3_mk_empty_set(raw, int),
                (Op::Singleton, [a]) => Z3_mk_set_add(raw, self.made(Z3_mk_empty_set(raw, int))?, a.0),
                (Op::Union, _) => Z3_mk_set_union(raw, count, all),
                (Op::Intersection, _) => Z3_mk_set_intersect(raw, count, all),
                (Op::Difference, [a, b]) => Z3_mk_set_difference(raw, a.0, b.0),
                (Op::Member, [a, b]) => Z3_mk_set_member(raw, a.0, b.0),
                _ => return Err(Stop::Internal(format!("{op:?} cannot be given to Z3"))),
            }
        };
        self.made(made).map(Ast)
    }

    /// A literal Boolean, as 0 or 1, or an integer of 64 bits.
    fn small(&self, value: Z3_ast) -> Option<i64> {
        let mut small = 0;
        unsafe {
            match Z3_get_bool_value(self.raw, value) {
                Z3_L_TRUE => Some(1),
                Z3_L_FALSE => Some(0),
                _ => (Z3_is_numeral_ast(self.raw, value) && Z3_get_numeral_int64(self.raw, value, &mut small))
                    .then_some(small),
            }
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.watchdog.take() {
            drop(stop);
            // The thread only waits and interrupts, so it has no failure to report.
            let _ = thread.join();
        }
        unsafe { Z3_del_context(self.raw) }
    }
}

/// Interrupts Z3 from the deadline on, until the sender is dropped.
fn watch(context: Z3_context, deadline: Instant) -> Result<(mpsc::Sender<()>, JoinHandle<()>), Stop> {
    struct Interruptible(Z3_context);
    // Safety: `Z3_interrupt` may be called from any thread, and the context outlives the watchdog.
    unsafe impl Send for Interruptible {}
    impl Interruptible {
        fn interrupt(&self) {
            unsafe { Z3_interrupt(self.0) }
        }
    }
    let (context, (stop, stopped)) = (Interruptible(context), mpsc::channel());
    let thread = std::thread::Builder::new().spawn(move || {
        let mut wait = deadline.saturating_duration_since(Instant::now());
        while stopped.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout) {
            context.interrupt();
            wait = Duration::from_millis(10);
        }
    });
    Ok((stop, thread.map_err(|error| Stop::Internal(format!("no thread to watch the deadline: {error}")))?))
}

impl Solver {
    /// `resources` limits each check.
    pub fn new(context: &Rc<Context>, engine: Engine, resources: u32) -> Result<Self, Stop> {
        let raw = context.raw;
        unsafe {
            let solver = Self { context: context.clone(), raw: context.made(Z3_mk_simple_solver(raw))? };
            Z3_solver_inc_ref(raw, solver.raw);
            let parameters = context.made(Z3_mk_params(raw))?;
            Z3_params_inc_ref(raw, parameters);
            let name = |name: &CStr| context.made(Z3_mk_string_symbol(raw, name.as_ptr()));
            // With `ctrl_c`, Z3 would take over the interrupt signal during each check.
            for flag in [c"auto_config", c"mbqi", c"ctrl_c"] {
                Z3_params_set_bool(raw, parameters, name(flag)?, false);
            }
            Z3_params_set_uint(raw, parameters, name(c"rlimit")?, resources.max(1));
            Z3_params_set_uint(raw, parameters, name(c"arith.solver")?, engine as u32);
            if engine == Engine::Newer {
                Z3_params_set_uint(raw, parameters, name(c"timeout")?, NEWER_ENGINE_MILLISECONDS);
            }
            Z3_solver_set_params(raw, solver.raw, parameters);
            let configured = context.succeeded();
            Z3_params_dec_ref(raw, parameters);
            configured.map(|()| solver)
        }
    }

    pub fn push(&self) -> Result<(), Stop> {
        unsafe { Z3_solver_push(self.context.raw, self.raw) };
        self.context.succeeded()
    }

    pub fn pop(&self, scopes: usize) -> Result<(), Stop> {
        unsafe { Z3_solver_pop(self.context.raw, self.raw, scopes as u32) };
        self.context.succeeded()
    }

    pub fn assert(&self, formula: Ast) -> Result<(), Stop> {
        unsafe { Z3_solver_assert(self.context.raw, self.raw, formula.0) };
        self.context.succeeded()
    }

    pub fn check(&self) -> Result<Satisfiable, Stop> {
        let answer = unsafe { Z3_solver_check(self.context.raw, self.raw) };
        self.context.succeeded()?;
        Ok(match answer {
            Z3_L_TRUE => Satisfiable::Yes,
            Z3_L_FALSE => Satisfiable::No,
            _ => Satisfiable::Unknown,
        })
    }

    /// After a check that answered [`Satisfiable::Yes`].
    pub fn model(&self) -> Result<Model, Stop> {
        let raw = self.context.made(unsafe { Z3_solver_get_model(self.context.raw, self.raw) })?;
        unsafe { Z3_model_inc_ref(self.context.raw, raw) };
        Ok(Model { context: self.context.clone(), raw })
    }

    /// The resources that the whole context has spent.
    pub fn resources(&self) -> u64 {
        let raw = self.context.raw;
        unsafe {
            let Some(statistics) = Z3_solver_get_statistics(raw, self.raw) else { return 0 };
            Z3_stats_inc_ref(raw, statistics);
            let mut entries = 0..Z3_stats_size(raw, statistics);
            let count = match entries.find(|entry| text(Z3_stats_get_key(raw, statistics, *entry)) == "rlimit count") {
                Some(entry) if Z3_stats_is_uint(raw, statistics, entry) => {
                    u64::from(Z3_stats_get_uint_value(raw, statistics, entry))
                }
                Some(entry) => Z3_stats_get_double_value(raw, statistics, entry) as u64,
                None => 0,
            };
            Z3_stats_dec_ref(raw, statistics);
            count
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        unsafe { Z3_solver_dec_ref(self.context.raw, self.raw) }
    }
}

impl Model {
    /// The points at which the model fixes a function or a constant, each as its arguments and then its value.
    /// None if one of them is not a Boolean or a small integer.
    pub fn points(&self, function: Declaration, arity: usize) -> Option<Vec<i64>> {
        let (context, raw) = (&self.context, self.context.raw);
        unsafe {
            if !Z3_model_has_interp(raw, self.raw, function.0) {
                return Some(Vec::new());
            }
            if arity == 0 {
                return Some(vec![context.small(Z3_model_get_const_interp(raw, self.raw, function.0)?)?]);
            }
            let table = Z3_model_get_func_interp(raw, self.raw, function.0)?;
            Z3_func_interp_inc_ref(raw, table);
            let mut points = Vec::new();
            let complete = (0..Z3_func_interp_get_num_entries(raw, table)).try_for_each(|index| {
                let entry = Z3_func_interp_get_entry(raw, table, index)?;
                Z3_func_entry_inc_ref(raw, entry);
                let arguments = (0..arity as u32).map(|position| Z3_func_entry_get_arg(raw, entry, position));
                let mut all = arguments.chain([Z3_func_entry_get_value(raw, entry)]);
                let read = all.try_for_each(|value| context.small(value?).map(|small| points.push(small)));
                Z3_func_entry_dec_ref(raw, entry);
                read
            });
            Z3_func_interp_dec_ref(raw, table);
            complete.map(|()| points)
        }
    }

    pub fn value(&self, term: Ast, ty: Type) -> Value {
        let raw = self.context.raw;
        let mut value = term.0;
        unsafe {
            if !Z3_model_eval(raw, self.raw, term.0, true, &mut value) {
                return Value::Opaque;
            }
            let read = match ty {
                Type::Bool => self.context.small(value).map(|bit| Value::Bool(bit == 1)),
                Type::Int | Type::Real if Z3_is_numeral_ast(raw, value) => {
                    number(&text(Z3_get_numeral_string(raw, value)), ty)
                }
                _ => None,
            };
            read.unwrap_or(Value::Opaque)
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        unsafe { Z3_model_dec_ref(self.context.raw, self.raw) }
    }
}

fn number(digits: &str, ty: Type) -> Option<Value> {
    let (numerator, denominator) = digits.split_once('/').unwrap_or((digits, "1"));
    let (numerator, denominator) = (numerator.parse().ok()?, denominator.parse().ok()?);
    Some(if ty == Type::Int { Value::Int(numerator) } else { Value::Real(numerator, denominator) })
}
