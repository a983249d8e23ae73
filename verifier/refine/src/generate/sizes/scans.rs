//! What `span`, `filter`, `delete` and their like do to a sequence in which one element is known.
//!
//! The library's specs say only that the result is no longer. It is shorter if the test takes or drops that element,
//! and no spec can say so, since a refinement cannot apply a function.

use crate::generate::apply::{Argument, Call};
use crate::generate::{Generator, Value};
use crate::rtype::{RType, Shape, nu};
use crate::theory::signature;
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::program::GlobalId;
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{FunctionId, Representation, Term};
use ebb_termination::Binder;
use rustc_hash::FxHashMap;

/// They go along their last argument with their first as the test.
const SCANNING: [&str; 6] = ["span", "break", "takeWhile", "dropWhile", "filter", "partition"];
/// They may take out an element from anywhere in a list.
const REMOVING: [&str; 4] = ["delete", "\\\\", "filter", "partition"];
/// Their result is an element of the list.
const CHOOSING: [&str; 6] = ["last", "!!", "minimum", "maximum", "minimumBy", "maximumBy"];
/// The lengths of texts and byte strings.
const PACKED_LENGTHS: [&str; 4] = ["tlen", "ltlen", "bslen", "bllen"];
/// Each test of a character, with those that follow from it.
const CHARACTER_CLASSES: [(&str, &[&str]); 5] = [
    ("isDigit", &["isAlphaNum"]),
    ("isAlpha", &["isAlphaNum"]),
    ("isLetter", &["isAlpha", "isAlphaNum"]),
    ("isLower", &["isAlpha", "isAlphaNum"]),
    ("isUpper", &["isAlpha", "isAlphaNum"]),
];

#[derive(Default)]
pub struct Scans {
    /// Whether the module needs these facts, once that is known.
    is_wanted: Option<bool>,
    functions: FxHashMap<Key, FunctionId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// What a function answers at a type. For a local one, the function is the first argument.
    Answer(Option<GlobalId>, Type),
    /// The first element, of this type, of a text or byte string.
    First(Type),
    Member,
}

struct Sequence {
    length: FunctionId,
    first: FunctionId,
    element: RType,
}

impl Sequence {
    fn length(&self, value: &Term) -> Term {
        Term::apply(self.length, vec![value.clone()])
    }

    fn first(&self, value: &Term) -> Term {
        Term::apply(self.first, vec![value.clone()])
    }

    fn has_some(&self, value: &Term) -> Term {
        Term::less(Term::int(0), self.length(value))
    }
}

impl<'p> Generator<'_, 'p> {
    /// The facts are stated in recursive definitions and in those whose types are inferred, if one of either scans.
    fn follows_scans(&mut self) -> bool {
        let is_wanted = self.recursion.scans.is_wanted.unwrap_or_else(|| {
            let definitions = &self.program.code().definitions;
            definitions.iter().any(|it| self.has_recursion(&it.body))
                && definitions.iter().any(|it| {
                    (self.uses_library(&it.body, &SCANNING) || self.removes(&it.body))
                        && (self.has_recursion(&it.body) || self.has_no_spec(Binder::Top(it.owner)))
                })
        });
        self.recursion.scans.is_wanted = Some(is_wanted);
        is_wanted && (self.is_in_recursion() || self.within.first().copied().is_some_and(|top| self.has_no_spec(top)))
    }

    pub(in crate::generate) fn removes(&self, body: &Expr) -> bool {
        self.uses_library(body, &REMOVING)
    }

    fn has_no_spec(&mut self, binder: Binder) -> bool {
        matches!(binder, Binder::Top(Owner::Value(global)) if self.specs.signatures(global).is_empty())
    }

    fn has_recursion(&self, expr: &Expr) -> bool {
        walk::any(expr, &mut |part| !self.analysis.callees(part).is_empty())
    }

    fn is_bool(&self, ty: &Type) -> bool {
        ty.head_tycon() == Some(self.program.known().bool)
    }

    pub(super) fn assume_scan(&mut self, call: &Call<'p>, arguments: &[Value], result: &Value) {
        if !self.follows_scans() || self.is_tainted(call.head) || matches!(call.result(), Type::Function(..)) {
            return;
        }
        if self.is_bool(&call.result()) {
            self.assume_same_answer(call, arguments, result);
        }
        let Some(name) = self.name_in_library(call.head) else { return };
        let Some(whole) = (if matches!(name, "!!" | "\\\\") { arguments.first() } else { arguments.last() }) else {
            return;
        };
        let Some(sequence) = self.sequence_of(whole, name, &call.ty) else { return };
        let (whole, value) = (&whole.term, &result.term);
        let fact = match (name, arguments) {
            ("head", _) => Term::implies(sequence.has_some(whole), Term::equal(value.clone(), sequence.first(whole))),
            ("uncons", _) => self.first_of_uncons(&sequence, whole, result).unwrap_or(Term::bool(true)),
            ("elem", [wanted, _]) if self.compares_logically(call) => {
                Term::equal(value.clone(), self.holds_element(&sequence, whole, &wanted.term))
            }
            ("notElem", [wanted, _]) if self.compares_logically(call) => {
                Term::equal(value.clone(), Term::negation(self.holds_element(&sequence, whole, &wanted.term)))
            }
            ("delete", [wanted, _]) if self.compares_logically(call) => Term::implies(
                self.holds_element(&sequence, whole, &wanted.term),
                Term::less(sequence.length(value), sequence.length(whole)),
            ),
            ("\\\\", [_, Value { term: unwanted, .. }]) if self.compares_logically(call) => Term::implies(
                Term::and([
                    sequence.has_some(unwanted),
                    self.holds_element(&sequence, whole, &sequence.first(unwanted)),
                ]),
                Term::less(sequence.length(value), sequence.length(whole)),
            ),
            _ if CHOOSING.contains(&name) => {
                Term::implies(sequence.has_some(whole), self.holds_element(&sequence, whole, value))
            }
            _ if SCANNING.contains(&name) => return self.assume_scanned(name, call, &sequence, whole, result),
            _ => return,
        };
        self.assume(fact);
    }

    fn assume_scanned(&mut self, name: &str, call: &Call<'p>, sequence: &Sequence, whole: &Term, result: &Value) {
        let [Argument::Written(test), _] = call.arguments[..] else { return };
        if self.is_tainted(test) || self.has_recursion(test) {
            return;
        }
        // The part that has what passes the test, and the part that has what fails it.
        let pair = call.result().head_tycon().filter(|&tycon| self.specs.theory.is_tuple(tycon));
        let mut part = |index| pair.map(|pair| self.specs.theory.component(pair, index, &result.term));
        let (passing, failing) = match name {
            "break" => (part(1), part(0)),
            "span" | "partition" => (part(0), part(1)),
            "dropWhile" => (None, Some(result.term.clone())),
            _ => (Some(result.term.clone()), None),
        };
        let mut known = vec![(sequence.first(whole), sequence.has_some(whole))];
        if matches!(name, "filter" | "partition") {
            for pivot in self.elements_named_in(test, sequence) {
                let is_there = self.holds_element(sequence, whole, &pivot);
                known.push((pivot, is_there));
            }
        }
        for (element, is_there) in known {
            let Some(passes) = self.try_test(test, sequence, &element, &is_there) else { return };
            for (part, has_it) in [(&passing, passes.clone()), (&failing, Term::negation(passes))] {
                let Some(part) = part else { continue };
                let lacks_it = Term::less(sequence.length(part), sequence.length(whole));
                self.assume(Term::implies(is_there.clone(), Term::ite(has_it, sequence.has_some(part), lacks_it)));
            }
        }
        for part in passing.iter().chain(&failing) {
            let is_all = Term::equal(sequence.length(part), sequence.length(whole));
            // A text may be a copy, with other values of the measures that speak of its buffer.
            let is_same = match Some(sequence.length) == self.specs.theory.length {
                true => Term::equal(part.clone(), whole.clone()),
                false => Term::equal(sequence.first(part), sequence.first(whole)),
            };
            self.assume(Term::implies(is_all, is_same));
        }
        // What is left after a prefix starts with the element that ended it.
        let rest = match name {
            "span" | "dropWhile" => failing,
            "break" => passing,
            _ => None,
        };
        if let Some(rest) = rest
            && let Some(passes) = self.try_test(test, sequence, &sequence.first(&rest), &sequence.has_some(&rest))
        {
            let ends = if name == "break" { passes } else { Term::negation(passes) };
            self.assume(Term::implies(sequence.has_some(&rest), ends));
        }
    }

    /// What the test answers for an element, where it is known to be one. Only there has it the elements' type.
    fn try_test(&mut self, test: &'p Expr, sequence: &Sequence, element: &Term, is_there: &Term) -> Option<Term> {
        let truth = Type::con(self.program.known().bool, []);
        let answer = self.by_checking(&truth, None, None, |this, goal| {
            this.branch(|this| {
                this.assume(Term::negation(is_there.clone()));
                this.conclude(Value::new(Term::bool(false), &RType::trivial(&truth)), test.span, Some(goal));
            });
            this.assume(is_there.clone());
            let argument = this.bind_variable(&sequence.element);
            this.assume(Term::equal(argument.term.clone(), element.clone()));
            this.call(test, vec![Argument::Value(argument, test.span)], test.span, Some(goal));
        });
        Some(answer?.term)
    }

    /// The variables in scope that a test mentions and that have the elements' type, such as a pivot.
    fn elements_named_in(&mut self, test: &'p Expr, sequence: &Sequence) -> Vec<Term> {
        let (wanted, mut inner, mut free) = (sequence.element.erase(), Vec::new(), Vec::new());
        walk::visit(test, &mut |part| match &part.kind {
            ExprKind::Lambda(parameter, _) => inner.push(*parameter),
            ExprKind::Let(bindings, _) => inner.extend(walk::locals_of(bindings)),
            ExprKind::Case { arms, .. } => inner.extend(arms.iter().flat_map(|arm| &arm.fields)),
            ExprKind::Local(local, _) if !inner.contains(local) && !free.contains(local) => free.push(*local),
            _ => {}
        });
        free.retain(|&local| {
            self.type_of_local(local) == wanted && self.deferred(local).is_none_or(|it| self.is_checked(&it))
        });
        free.into_iter().map(|local| self.local(local).term).collect()
    }

    /// A test gives the same answer wherever it has the same arguments.
    fn assume_same_answer(&mut self, call: &Call<'p>, arguments: &[Value], result: &Value) {
        // The logic does not tell apart the values of two types for which a variable stands.
        let is_fixed =
            |given: &ClassConstraint| given.arguments.iter().all(|ty| !ty.any(&mut |it| it.as_var().is_some()));
        let (global, mut terms) = match &call.head.kind {
            ExprKind::Global(global, constraints) if constraints.iter().all(is_fixed) => (Some(*global), Vec::new()),
            ExprKind::Local(local, constraints) if constraints.is_empty() => (None, vec![self.local(*local).term]),
            _ => return,
        };
        if arguments.is_empty() || !arguments.iter().all(|it| self.is_told_apart(&it.ty)) {
            return;
        }
        terms.extend(arguments.iter().map(|argument| argument.term.clone()));
        let answer = |this: &mut Self, global| {
            let function = this.scan_function(Key::Answer(global, call.ty.clone()), terms.len(), Representation::Bool);
            Term::apply(function, terms.clone())
        };
        let own = answer(self, global);
        self.assume(Term::equal(result.term.clone(), own));
        let name = self.name_in_library(call.head);
        for wider in CHARACTER_CLASSES.iter().filter(|(test, _)| name == Some(test)).flat_map(|(_, wider)| *wider) {
            if let Some(wider) = self.program.library_global("GHC.Unicode", wider) {
                let follows = answer(self, Some(wider));
                self.assume(Term::implies(result.term.clone(), follows));
            }
        }
    }

    /// False of `Double`, whose two zeros are one real and whose NaN is none.
    fn is_told_apart(&mut self, ty: &RType) -> bool {
        matches!(self.specs.theory.sort_of(ty).representation(), Representation::Int | Representation::Boxed)
    }

    fn compares_logically(&mut self, call: &Call<'p>) -> bool {
        let ExprKind::Global(_, constraints) = &call.head.kind else { return false };
        let Some(equality) = constraints.iter().find(|it| self.program.class(it.class).origin.name == "Eq") else {
            return false;
        };
        let ty = self.specialised(&equality.arguments[0]);
        self.specs.theory.is_logical(equality.class, &ty, false)
    }

    /// `function` is the type of the library function `name`, which tells a byte string's bytes from its characters.
    fn sequence_of(&mut self, value: &Value, name: &str, function: &Type) -> Option<Sequence> {
        let (known, ty) = (*self.program.known(), value.ty.erase());
        if ty.head_tycon() == Some(known.list) {
            let element = value.ty.as_base()?.arguments.first()?.clone();
            let first = self.specs.theory.field(known.cons, 0, &value.term);
            let ebb_logic::TermKind::Apply(first, _) = first.kind() else { return None };
            let sequence = Sequence { length: self.specs.theory.length?, first: *first, element };
            return self.is_told_apart(&sequence.element).then_some(sequence);
        }
        let mut measures = self.specs.integer_measures(&ty).into_iter();
        let functions = &self.specs.theory.system.functions;
        let length = measures.find(|it| PACKED_LENGTHS.contains(&functions[it.0 as usize].name.as_str()))?;
        let element = match (name, function) {
            ("head", Type::Function(_, element)) => element,
            ("uncons", Type::Function(_, found)) => found.as_con()?.1.first()?.as_con()?.1.first()?,
            (_, Type::Function(test, _)) if SCANNING.contains(&name) => match &**test {
                Type::Function(element, _) => element,
                _ => return None,
            },
            _ => return None,
        };
        let first = self.scan_function(Key::First(element.clone()), 1, Representation::Boxed);
        Some(Sequence { length, first, element: RType::trivial(element) })
    }

    fn first_of_uncons(&mut self, sequence: &Sequence, whole: &Term, result: &Value) -> Option<Term> {
        let (ty, theory) = (result.ty.erase(), &mut self.specs.theory);
        let (maybe, [pair]) = ty.as_con()? else { return None };
        let found = theory.field(*theory.constructors(maybe).last()?, 0, &result.term);
        let first = theory.component(pair.head_tycon()?, 0, &found);
        Some(Term::implies(sequence.has_some(whole), Term::equal(first, sequence.first(whole))))
    }

    fn holds_element(&mut self, sequence: &Sequence, whole: &Term, element: &Term) -> Term {
        let member = self.scan_function(Key::Member, 2, Representation::Bool);
        let is_first = Term::equal(element.clone(), sequence.first(whole));
        Term::and([
            sequence.has_some(whole),
            Term::or([is_first, Term::apply(member, vec![element.clone(), whole.clone()])]),
        ])
    }

    /// Says of a list's elements that they are in it, which parametricity carries to wherever one is taken out.
    pub(in crate::generate) fn with_members(&mut self, value: Value) -> Value {
        let Some(mut list) = value.ty.as_base().cloned() else { return value };
        let Some(sequence) = self.sequence_of(&value, "", &value.ty.erase()) else { return value };
        list.arguments[0] = sequence.element.strengthen(self.holds_element(&sequence, &value.term, &nu()));
        Value { ty: value.ty.with_shape(Shape::Base(list)), ..value }
    }

    fn scan_function(&mut self, key: Key, arity: usize, result: Representation) -> FunctionId {
        let name = match key {
            Key::Answer(..) => "answer",
            Key::First(_) => "first",
            Key::Member => "isIn",
        };
        let system = &mut self.specs.theory.system;
        let declare = || system.add_function(signature(name, vec![Representation::Boxed; arity], result));
        *self.recursion.scans.functions.entry(key).or_insert_with(declare)
    }
}
