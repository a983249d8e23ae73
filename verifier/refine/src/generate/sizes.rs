//! The sizes of parameters, and what is known of them at a recursive call.

use super::apply::Call;
use super::{Generator, Value, arity_of};
use crate::rtype::{NU, RType, replace};
use crate::theory::{Embedding, visit_tycons};
use ebb_haskell::core::{ExprKind, Owner};
use ebb_haskell::program::TyConId;
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{Sort, Term};
use ebb_termination::{Binder, Size, SizeKind};

/// The most constructors of a type whose fields' sizes are tried, and the most such sizes.
const MOST_CONSTRUCTORS: usize = 4;
const MOST_FIELDS: usize = 8;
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
        let Some((tycon, _)) = ty.as_con() else { return sizes };
        let theory = &mut self.specs.theory;
        let library_name = theory.library_name(self.program.tycon(tycon).origin);
        if theory.embedding(tycon) != Embedding::Data
            || !(theory.is_tuple(tycon) || matches!(library_name, None | Some("Maybe" | "Either")))
        {
            return sizes;
        }
        let constructors = theory.constructors(tycon);
        if library_name.is_none()
            && theory.is_recursive(tycon)
            && sizes.first().is_some_and(|size| size.kind == SizeKind::Automatic)
        {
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

    /// Lets inference find how large a function's result is, for a type whose size no spec speaks of.
    fn infer_sizes_of(&mut self, ty: &Type) {
        let sort = self.specs.theory.sort_of_type(ty);
        self.specs.note_automatic_sizes();
        let values = [(); 3].map(|()| (self.specs.theory.placeholder(None), sort.clone()));
        let sizes = values.each_ref().map(|(value, _)| self.specs.theory.automatic_size(ty, &Term::var(*value)));
        let [Some(result), Some(first), Some(second)] = sizes else { return };
        self.specs.add_qualifier(&values[..2], &Term::less(result.clone(), first.clone()), 1);
        self.specs.add_qualifier(&values[..2], &Term::at_most(result.clone(), first.clone()), 1);
        self.specs.add_qualifier(&values, &Term::at_most(result, Term::sum(first, second)), 1);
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
        sizes
    }

    pub(super) fn with_bounded_elements(&mut self, value: Value) -> Value {
        let Some(size) = self.specs.theory.automatic_size(&value.ty.erase(), &value.term) else { return value };
        Value { ty: self.specs.theory.bound_elements(&value.ty, &size), ..value }
    }

    /// The library's specs speak of `len` alone, so this says what its list functions do to the elements' sizes.
    pub(super) fn assume_sizes(&mut self, call: &Call<'p>, arguments: &[Value], result: &Value) {
        let ExprKind::Global(global, _) = call.head.kind else { return };
        let Some(name) = self.specs.theory.library_name(self.program.global(global).origin) else { return };
        let rearranges = REARRANGING.contains(&name);
        if !(rearranges || SELECTING.contains(&name)) || !self.needs_sizes() || self.is_tainted(call.head) {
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
