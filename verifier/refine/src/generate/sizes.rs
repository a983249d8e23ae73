//! The sizes of parameters, and what is known of them at a recursive call.

mod helpers;
mod levels;
mod queues;
mod scans;

pub use scans::Scans;

use super::apply::Call;
use super::{Generator, Value, arity_of};
use crate::rtype::{NU, RType, replace};
use crate::theory::{Embedding, visit_tycons};
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::program::TyConId;
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{Sort, Term};
use ebb_termination::{Binder, Size, SizeKind};

/// The most constructors of a type whose fields' sizes are tried, and the most such sizes.
const MOST_CONSTRUCTORS: usize = 4;
const MOST_FIELDS: usize = 8;
/// The most constructors of one type that are counted.
const MOST_COUNTS: usize = 16;
/// Library functions whose result has just the elements of their list arguments.
const REARRANGING: [&str; 5] = ["++", "reverse", "sort", "sortBy", "sortOn"];
/// Library functions whose result has some of the elements of their last argument, none more often than it does.
const SELECTING: [&str; 11] =
    ["filter", "take", "drop", "takeWhile", "dropWhile", "dropWhileEnd", "tail", "init", "nub", "nubBy", "delete"];
/// Library classes whose instances for containers apply the elements' methods to nothing but the elements.
const OBSERVING: [&str; 4] = ["Eq", "Ord", "Show", "NFData"];

impl<'p> Generator<'_, 'p> {
    /// A value's own sizes, then those of its fields. A field of another constructor than the value's has some size
    /// of which nothing is known.
    pub(super) fn sizes(&mut self, ty: &Type, term: &Term) -> Vec<Size> {
        let mut sizes = self.own_sizes(ty, term);
        let Some((tycon, arguments)) = ty.as_con() else { return sizes };
        if let ([element], true) = (arguments, tycon == self.program.known().list) {
            sizes.extend(self.sizes_at_head(element, term));
            let theory = &mut self.specs.theory;
            let is_users = |&tycon: &TyConId| theory.library_name(self.program.tycon(tycon).origin).is_none();
            if element.head_tycon().filter(is_users).is_some_and(|tycon| theory.is_recursive(tycon)) {
                self.infer_sizes_of(element);
            }
        }
        let theory = &mut self.specs.theory;
        let library_name = theory.library_name(self.program.tycon(tycon).origin);
        if theory.embedding(tycon) != Embedding::Data
            || !(theory.is_tuple(tycon) || matches!(library_name, None | Some("Maybe" | "Either")))
        {
            return sizes;
        }
        let constructors = theory.constructors(tycon);
        if library_name.is_none() && sizes.first().is_some_and(|size| size.kind == SizeKind::Automatic) {
            self.infer_sizes_of(ty);
        }
        if constructors.len() > 1 && !self.specs.theory.is_recursive(tycon) {
            sizes.push(Size { term: self.specs.theory.tag(term), kind: SizeKind::Rank(constructors.len()) });
        }
        let mut fields = Vec::new();
        for &constructor in constructors.iter().filter(|_| constructors.len() <= MOST_CONSTRUCTORS) {
            for (index, ty) in self.specs.theory.field_types(constructor, ty).iter().enumerate() {
                let field = self.specs.theory.field(constructor, index, term);
                fields.extend(self.own_sizes(ty, &field).into_iter().map(|size| match size.kind {
                    SizeKind::Rank(_) if constructors.len() == 1 => size,
                    _ => Size { kind: SizeKind::Measure, ..size },
                }));
            }
        }
        sizes.extend(fields.into_iter().take(MOST_FIELDS));
        sizes
    }

    /// How often each constructor occurs, if a recursive call may be given a value that is written out. Such a call
    /// can trade one constructor for several others, as `eval (Sub a b) = eval (Add a (Neg b))` does.
    pub(super) fn constructor_counts(&mut self, body: &Expr, value: &Value) -> Vec<Size> {
        let Some(tycon) = value.ty.erase().head_tycon() else { return Vec::new() };
        let theory = &mut self.specs.theory;
        let (mut matched, mut is_rebuilt) = (Vec::new(), false);
        walk::visit(body, &mut |part| match &part.kind {
            ExprKind::Case { arms, .. } => matched.extend(arms.iter().map(|arm| arm.constructor)),
            ExprKind::Apply(head, arguments) if !self.analysis.callees(head).is_empty() => {
                is_rebuilt |= arguments.iter().any(|it| {
                    it.ty.head_tycon() == Some(tycon)
                        && matches!(it.kind, ExprKind::Apply(..) | ExprKind::Constructor(_))
                });
            }
            _ => {}
        });
        let constructors = theory.constructors(tycon).iter().filter(|it| is_rebuilt && matched.contains(it));
        let counts = constructors.filter_map(|&constructor| theory.count(constructor, &value.term));
        counts.take(MOST_COUNTS).map(|term| Size { term, kind: SizeKind::Rare }).collect()
    }

    /// The integers in a list's first element, which may be counted down in place.
    fn sizes_at_head(&mut self, element: &Type, list: &Term) -> Vec<Size> {
        let head = self.specs.theory.field(self.program.known().cons, 0, list);
        let mut parts = vec![(element.clone(), head.clone())];
        if let Some((tuple, components)) = element.as_con().filter(|(tycon, _)| self.specs.theory.is_tuple(*tycon)) {
            let component =
                |(index, ty): (usize, &Type)| (ty.clone(), self.specs.theory.component(tuple, index, &head));
            parts = components.iter().enumerate().map(component).collect();
        }
        parts.retain(|(ty, _)| self.specs.theory.embedding_of(ty) == Embedding::Integer(None));
        parts.into_iter().map(|(_, term)| Size { term, kind: SizeKind::Rare }).collect()
    }

    fn own_sizes(&mut self, ty: &Type, term: &Term) -> Vec<Size> {
        let only = |kind| vec![Size { term: term.clone(), kind }];
        match (self.specs.theory.embedding_of(ty), ty.as_var()) {
            (_, Some(variable)) if self.specs.theory.is_integral(variable) => return only(SizeKind::Value),
            // It may stand for `Double`, where a step can be too small to change a value.
            (_, Some(_)) if !self.specs.settings.trust_reals => return Vec::new(),
            (_, Some(_)) if self.specs.theory.sort_of_type(ty) == Sort::Int => return only(SizeKind::Value),
            (Embedding::Integer(Some(range)), _) if range.greatest.is_some() => return only(SizeKind::Bounded),
            (Embedding::Integer(_), _) => return only(SizeKind::Value),
            (Embedding::Char, _) => return only(SizeKind::Bounded),
            (Embedding::Bool, _) => {
                return vec![Size {
                    term: Term::ite(term.clone(), Term::int(1), Term::int(0)),
                    kind: SizeKind::Rank(2),
                }];
            }
            (Embedding::Enumeration(1), _) => return Vec::new(),
            (Embedding::Enumeration(count), _) if self.specs.declared_size(ty, term).is_none() => {
                return only(SizeKind::Rank(count));
            }
            _ => {}
        }
        let mut sizes = Vec::new();
        let mut add = |term: Term, kind| {
            if sizes.iter().all(|size: &Size| size.term != term) {
                sizes.push(Size { term, kind });
            }
        };
        self.specs.declared_size(ty, term).into_iter().for_each(|size| add(size, SizeKind::Declared));
        self.specs.theory.automatic_size(ty, term).into_iter().for_each(|size| add(size, SizeKind::Automatic));
        if ty.as_con().is_none_or(|(tycon, _)| self.specs.theory.has_finite_values(tycon)) {
            for measure in self.specs.integer_measures(ty) {
                add(Term::apply(measure, vec![term.clone()]), SizeKind::Measure);
            }
        }
        self.cardinality(ty, term).into_iter().for_each(|size| add(size, SizeKind::Measure));
        sizes
    }

    /// Of a set or a map. These measures are declared for any type, since each serves two.
    fn cardinality(&self, ty: &Type, term: &Term) -> Option<Term> {
        let theory = &self.specs.theory;
        let name = match theory.library_name(self.program.tycon(ty.head_tycon()?).origin)? {
            "Set" | "IntSet" => "setSize",
            "Map" | "IntMap" => "mapSize",
            _ => return None,
        };
        let mut measures = self.specs.measures().iter().map(|measure| measure.function);
        let measure = measures.find(|it| theory.system.functions[it.0 as usize].name == name)?;
        Some(Term::apply(measure, vec![term.clone()]))
    }

    pub(super) fn with_bounded_elements(&mut self, value: Value) -> Value {
        let Some(size) = self.specs.theory.automatic_size(&value.ty.erase(), &value.term) else { return value };
        Value { ty: self.specs.theory.bound_elements(&value.ty, &size), ..value }
    }

    fn name_in_library(&self, expr: &Expr) -> Option<&'static str> {
        let ExprKind::Global(global, _) = expr.kind else { return None };
        self.specs.theory.library_name(self.program.global(global).origin)
    }

    pub(super) fn uses_library(&self, body: &Expr, names: &[&str]) -> bool {
        walk::any(body, &mut |part| self.name_in_library(part).is_some_and(|name| names.contains(&name)))
    }

    /// The library's specs speak of `len` alone, so this says what its list functions do to the elements' sizes.
    pub(super) fn assume_sizes(&mut self, call: &Call<'p>, arguments: &[Value], result: &Value) {
        self.assume_scan(call, arguments, result);
        let Some(name) = self.name_in_library(call.head) else { return };
        if !self.needs_sizes() || self.is_tainted(call.head) {
            return;
        }
        self.assume_queue_sizes(call, arguments, result);
        let rearranges = REARRANGING.contains(&name);
        if !(rearranges || SELECTING.contains(&name)) {
            return;
        }
        let (ty, Some(length)) = (call.result(), self.specs.theory.length) else { return };
        if ty.as_con().is_none_or(|(tycon, _)| tycon != self.program.known().list) {
            return;
        }
        let mut of_elements = |list: &Value| {
            let (size, cells) =
                (self.specs.theory.automatic_size(&ty, &list.term)?, Term::apply(length, vec![list.term.clone()]));
            (size != cells).then(|| Term::difference(size, cells))
        };
        let lists = &arguments[if name == "++" { 0 } else { arguments.len().saturating_sub(1) }..];
        let given = lists.iter().map(&mut of_elements).collect::<Option<Vec<_>>>();
        if let (Some(given), Some(kept)) = (given, of_elements(result)) {
            let given = given.into_iter().fold(Term::int(0), Term::sum);
            self.assume(if rearranges { Term::equal(kept, given) } else { Term::at_most(kept, given) });
        }
    }

    /// What a method may be given by the code that `call` hands its dictionary to. By parametricity, a library
    /// function that cannot make a value of the instance's type passes on one that it finds in its arguments.
    pub(super) fn handed_argument(
        &mut self,
        call: &Call<'p>,
        arguments: &[Value],
        callee: Binder,
        parameter: &RType,
    ) -> Term {
        let term = self.bind(parameter).term;
        let (Binder::Top(Owner::InstanceMethod(instance, _)), ExprKind::Global(global, constraints)) =
            (callee, &call.head.kind)
        else {
            return term;
        };
        let (head, ty) = (&self.program.instance(instance).head, parameter.erase());
        let Some((subject, _)) = ty
            .as_con()
            .filter(|_| head.arguments.first().and_then(Type::as_con).map(|it| it.0) == ty.as_con().map(|it| it.0))
        else {
            return term;
        };
        let observes = |this: &mut Self, constraint: &ClassConstraint| {
            let class = this.specs.theory.library_name(this.program.class(constraint.class).origin);
            let own = ClassConstraint { class: constraint.class, arguments: vec![ty.clone()] };
            constraint.arguments.iter().all(|argument| {
                !this.can_hold(argument, subject)
                    || class.is_some_and(|class| OBSERVING.contains(&class))
                        && this.specs.theory.permits_refining(&own, 0)
                        && this.origins(&RType::trivial(argument), subject, &term).is_some()
            })
        };
        if self.specs.theory.library_name(self.program.global(*global).origin).is_none()
            || arguments.len() < arity_of(&call.ty)
            || !constraints.iter().all(|constraint| observes(self, constraint))
        {
            return term;
        }
        let mut origins = Vec::new();
        for argument in arguments {
            if argument.ty.erase().as_con().is_some_and(|(tycon, _)| tycon == subject) {
                origins.push(Term::equal(term.clone(), argument.term.clone()));
            } else {
                let Some(inside) = self.origins(&argument.ty, subject, &term) else { return term };
                origins.push(inside);
            }
        }
        // With no such value among the arguments, the result may still be a function that is given one.
        if !self.can_hold(&call.result(), subject) {
            self.assume(Term::or(origins));
        }
        term
    }

    /// That `term` is one of the values of `subject` in a value of the type; `None` if some cannot be described.
    fn origins(&mut self, ty: &RType, subject: TyConId, term: &Term) -> Option<Term> {
        let erased = ty.erase();
        if !self.can_hold(&erased, subject) {
            return Some(Term::bool(false));
        }
        let ((tycon, arguments), base) = (erased.as_con()?, ty.as_base()?);
        if tycon == subject {
            let is_nested = arguments.iter().any(|argument| self.can_hold(argument, subject));
            return (!is_nested).then(|| replace(&ty.refinement, NU, term));
        }
        let is_library = self.specs.theory.library_name(self.program.tycon(tycon).origin).is_some();
        if !is_library || base.this.is_some() || !self.specs.theory.is_plain_container(tycon) {
            return None;
        }
        Some(Term::or(base.arguments.iter().map(|part| self.origins(part, subject, term)).collect::<Option<Vec<_>>>()?))
    }

    fn can_hold(&mut self, ty: &Type, subject: TyConId) -> bool {
        let mut tycons = Vec::new();
        visit_tycons(ty, &mut |tycon| tycons.push(tycon));
        tycons.into_iter().any(|tycon| tycon == subject || self.specs.theory.reachable(tycon).contains(&subject))
    }
}
