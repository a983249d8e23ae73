//! Runs the real functions under GHC, on seeded random arguments that meet their preconditions, and checks that each
//! returns, finitely, what its spec says. Behaviours are tried with endless and undefined arguments.

mod evaluate;
mod program;
mod sample;
mod subject;
mod value;

use crate::assert_none;
use crate::logic::Specs;
use ebb_library::Era;
use ebb_syntax::annotation::{Expr, ExprKind, Type, TypeKind};
use evaluate::Environment;
use sample::Sampler;
use std::collections::BTreeMap;
use subject::Subject;
use value::Value;

const CALLS_PER_SIGNATURE: usize = 40;
const CALLS_WITHOUT_SIGNATURE: usize = 20;

const TRIES_PER_ARGUMENT: usize = 12;

/// The modules where a signature may go untested: it is about unboxed values, handles, trees, or fresh memory.
const UNOBSERVABLE: [&str; 10] = [
    "Data.ByteString",
    "Data.ByteString.Unsafe",
    "Data.Tree",
    "Foreign.C.String",
    "Foreign.Concurrent",
    "Foreign.ForeignPtr",
    "Foreign.Marshal",
    "GHC.ForeignPtr",
    "GHC.IO.Handle",
    "GHC.Prim",
];

struct Call {
    subject: usize,
    arguments: Vec<Value>,
    /// Whether the result's spine may be endless.
    may_be_endless: bool,
}

#[test]
fn specs_are_true_of_the_installed_libraries() {
    let specs = Specs::new(Era::Modern);
    let (subjects, left_out) = subject::subjects(&specs);
    let is_excused = |module: &str| UNOBSERVABLE.iter().any(|prefix| module.starts_with(prefix));
    let unexcused = left_out.iter().filter(|entity| !is_excused(entity.module));
    let mut faults: BTreeMap<_, _> = unexcused.map(|entity| (*entity, "cannot be run".to_owned())).collect();

    let mut calls = Vec::new();
    for (index, subject) in subjects.iter().enumerate() {
        let own = plan(&specs, index, subject);
        if own.is_empty() && !subject.signature.is_some_and(forbids_every_call) {
            faults.insert(subject.entity, "no sample meets the precondition".to_owned());
        }
        calls.extend(own);
    }
    let requests: Vec<_> =
        calls.iter().map(|call| Value::con(&call.subject.to_string(), call.arguments.clone())).collect();
    let (answers, complaints) = program::run(&subjects, &requests);
    if let Some(call) = calls.get(answers.len()) {
        panic!("GHC stopped at {:?} {:?}\n{complaints}", subjects[call.subject].entity, call.arguments);
    }
    for ((call, request), answer) in calls.iter().zip(&requests).zip(&answers) {
        let subject = &subjects[call.subject];
        if let Err(fault) = judge(&specs, subject, call, answer) {
            faults.entry(subject.entity).or_insert(format!("{fault}: {request} gave {answer:.200}"));
        }
    }
    let signatures = subjects.iter().filter(|subject| subject.signature.is_some()).count();
    println!("{} calls of {} functions at a type, {signatures} with a signature", calls.len(), subjects.len());
    println!("{} signatures cannot be run", left_out.len());
    assert!(signatures > 1000);
    assert_none(faults.iter().map(|(entity, fault)| format!("{}.{}: {fault}", entity.module, entity.name)));
}

fn plan(specs: &Specs, index: usize, subject: &Subject) -> Vec<Call> {
    let mut landmarks = Vec::new();
    subject.signature.inspect(|signature| collect_landmarks(signature, &mut landmarks));
    let mut sampler = Sampler { random: fastrand::Rng::with_seed(index as u64), landmarks };
    let wanted = if subject.signature.is_some() { CALLS_PER_SIGNATURE } else { CALLS_WITHOUT_SIGNATURE };
    let attempts = (0..3 * wanted).filter_map(|_| arguments(specs, subject, &mut sampler));
    let mut samples: Vec<_> = attempts.take(wanted).collect();
    samples.sort();
    samples.dedup();
    let is_infinite = subject.spec.is_some_and(|spec| spec.has("infinite"));
    let mut calls = Vec::new();
    for (word, positions) in subject.spec.iter().flat_map(|spec| &spec.behaviours) {
        for &position in positions {
            let varied = samples.iter().step_by(2).filter_map(|sample| {
                let mut arguments = sample.clone();
                arguments[position - 1] = match &sample[position - 1] {
                    _ if *word == "ignores" => Value::Bottom,
                    Value::Items(items) if !items.is_empty() && may_be_lazy(subject, position) => {
                        Value::Endless(items.clone())
                    }
                    _ => return None,
                };
                Some(Call { subject: index, arguments, may_be_endless: *word == "keeps" })
            });
            calls.extend(varied);
        }
    }
    calls.extend(samples.into_iter().map(|arguments| Call { subject: index, arguments, may_be_endless: is_infinite }));
    calls
}

fn may_be_lazy(subject: &Subject, position: usize) -> bool {
    let (name, _) = subject.ty.parameters()[position - 1].constructed();
    name == "[]" || name.ends_with("NonEmpty") || name.contains(".Lazy.")
}

fn arguments(specs: &Specs, subject: &Subject, sampler: &mut Sampler) -> Option<Vec<Value>> {
    let mut cursor = Cursor::new(specs, subject);
    let mut arguments = Vec::new();
    for (index, parameter) in subject.ty.parameters().into_iter().enumerate() {
        let mut candidates = (0..TRIES_PER_ARGUMENT).filter_map(|_| sampler.sample(parameter));
        let argument = match candidates.find(|candidate| cursor.admits(cursor.parameter(), candidate))? {
            Value::Function(_, results) => Value::Function(index + 1, results),
            other => other,
        };
        cursor.pass(&argument);
        arguments.push(argument);
    }
    Some(arguments)
}

fn judge(specs: &Specs, subject: &Subject, call: &Call, answer: &Value) -> Result<(), &'static str> {
    let Some((result, callbacks)) = answer.parts().split_first() else {
        let is_allowed = *answer == Value::con("Threw", []) && subject.spec.is_some_and(|spec| spec.has("partial"));
        return if is_allowed { Ok(()) } else { Err("does not return") };
    };
    if !(result.is_finite() || call.may_be_endless && result.parts().iter().all(Value::is_finite)) {
        return Err("the result is endless");
    }
    let mut cursor = Cursor::new(specs, subject);
    for (index, argument) in call.arguments.iter().enumerate() {
        let received =
            callbacks.iter().filter(|made| matches!(made, Value::Con(name, _) if name.parse() == Ok(index + 1)));
        let promised = cursor.parameter().and_then(first_parameter);
        if !received.flat_map(Value::parts).all(|value| cursor.admits(promised, value)) {
            return Err("a function argument is called with what its type does not allow");
        }
        cursor.pass(argument);
    }
    // Lengths do not add up when both sides are infinite.
    let is_measurable = result.is_finite() || call.arguments.iter().all(Value::is_finite);
    if is_measurable && !cursor.admits(cursor.rest, result) { Err("the result breaks the spec") } else { Ok(()) }
}

/// A place in a signature, after some arguments.
struct Cursor<'a> {
    environment: Environment<'a>,
    /// `None` where the signature says nothing.
    rest: Option<&'a Type>,
}

impl<'a> Cursor<'a> {
    fn new(specs: &'a Specs, subject: &Subject<'a>) -> Self {
        let rest = subject.signature.map(|signature| match &signature.kind {
            TypeKind::Forall { body, .. } => body,
            _ => signature,
        });
        Self { environment: Environment::new(specs), rest }
    }

    fn parameter(&self) -> Option<&'a Type> {
        self.rest.and_then(first_parameter)
    }

    fn admits(&self, ty: Option<&Type>, value: &Value) -> bool {
        ty.is_none_or(|ty| self.environment.admits(ty, value))
    }

    fn pass(&mut self, argument: &Value) {
        if let Some(TypeKind::Function { binder, result, .. }) = self.rest.take().map(|ty| &ty.kind) {
            self.environment = self.environment.with(binder.as_slice(), std::slice::from_ref(argument));
            self.rest = Some(result);
        }
    }
}

fn first_parameter(ty: &Type) -> Option<&Type> {
    let TypeKind::Function { parameter, .. } = &ty.kind else { return None };
    Some(parameter)
}

fn forbids_every_call(ty: &Type) -> bool {
    match &ty.kind {
        TypeKind::Function { parameter, result, .. } => forbids_every_call(parameter) || forbids_every_call(result),
        TypeKind::Refined { predicate, .. } => matches!(predicate.kind, ExprKind::Bool(false)),
        _ => false,
    }
}

fn collect_landmarks(ty: &Type, found: &mut Vec<i128>) {
    match &ty.kind {
        TypeKind::Function { parameter, result, .. } => {
            collect_landmarks(parameter, found);
            collect_landmarks(result, found);
        }
        TypeKind::Refined { predicate, .. } => collect_literals(predicate, found),
        _ => {}
    }
}

fn collect_literals(expr: &Expr, found: &mut Vec<i128>) {
    match &expr.kind {
        ExprKind::Integer(literal) => found.extend(i128::try_from(literal)),
        ExprKind::Char(literal) => found.push(u32::from(*literal).into()),
        ExprKind::Binary(_, left, right) => [left, right].into_iter().for_each(|part| collect_literals(part, found)),
        _ => {}
    }
}
