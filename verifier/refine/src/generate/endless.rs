//! A list that certainly never ends is as long as whatever takes a part of it needs.

use super::apply::{Argument, Call};
use super::{Generator, Value};
use crate::theory::Embedding;
use crate::walk::head_of;
use ebb_haskell::core::{Expr, ExprKind, Owner};
use ebb_haskell::types::Type;
use ebb_logic::Term;
use ebb_termination::Binder;

impl<'p> Generator<'_, 'p> {
    /// The places at which a library function takes a finite part of an endless argument.
    pub(super) fn endless_places(&mut self, call: &Call<'p>) -> Vec<usize> {
        let ExprKind::Global(global, _) = call.head.kind else { return Vec::new() };
        let is_endless =
            |place: &usize| matches!(call.arguments[*place], Argument::Written(expr) if self.is_endless(expr));
        let mut places: Vec<usize> = (0..call.arguments.len()).filter(is_endless).collect();
        if !places.is_empty() {
            let behaviours = self.specs.behaviours(global);
            let mut cutting = behaviours.iter().filter(|each| matches!(each.word.as_str(), "takes" | "bounds"));
            let cut = cutting.next().map_or(&[][..], |behaviour| &behaviour.positions);
            places.retain(|place| cut.contains(&(place + 1)));
        }
        places
    }

    /// Replaces each such argument by a prefix of it that is longer than the call's other lists and numbers.
    pub(super) fn take_long_prefixes(&mut self, call: &mut Call<'p>, places: &[usize]) {
        let Some(length) = self.specs.theory.length.filter(|_| !places.is_empty()) else { return };
        let length_of = |value: &Value| Term::apply(length, vec![value.term.clone()]);
        let mut needs = Vec::new();
        for (place, argument) in call.arguments.iter_mut().enumerate() {
            let (span, ty) = (argument.span(), self.type_of_argument(argument));
            let is_number = matches!(self.specs.theory.embedding_of(&ty), Embedding::Integer(_));
            if !places.contains(&place) && (is_number || self.is_list(&ty)) {
                let value = self.evaluate(argument);
                needs.push(if is_number { value.term.clone() } else { length_of(&value) });
                *argument = Argument::Value(value, span);
            }
        }
        for &place in places {
            let whole = self.evaluate(&call.arguments[place]);
            let prefix = self.bind_variable(&whole.ty);
            let exceeds = |need: &Term| Term::less(need.clone(), length_of(&prefix));
            self.assume(Term::and(needs.iter().chain([&Term::int(0)]).map(exceeds)));
            call.arguments[place] = Argument::Value(prefix, call.arguments[place].span());
        }
    }

    pub(super) fn is_endless(&self, expr: &Expr) -> bool {
        if !self.is_list(&expr.ty) || self.is_tainted(expr) {
            return false;
        }
        let arguments = if let ExprKind::Apply(_, arguments) = &expr.kind { &arguments[..] } else { &[] };
        let global = match head_of(expr).kind {
            ExprKind::Local(local, _) => return arguments.is_empty() && self.endless.contains(&local),
            ExprKind::Global(global, _) => global,
            _ => return false,
        };
        // The enumeration of any other type stops at its last value.
        let is_unbounded = |first: &Expr| {
            let name = |tycon| self.specs.theory.library_name(self.program.tycon(tycon).origin);
            matches!(first.ty.head_tycon().and_then(name), Some("Int" | "Integer"))
        };
        match (self.specs.theory.library_name(self.program.global(global).origin), arguments) {
            (Some("repeat" | "cycle"), [_]) | (Some("iterate" | "iterate'"), [_, _]) => true,
            (Some("enumFrom"), [first]) | (Some("enumFromThen"), [first, _]) => is_unbounded(first),
            (Some("map" | "fmap" | "<$>" | "drop"), [_, list]) | (Some("tail"), [list]) => self.is_endless(list),
            (Some("++" | "<>"), [front, back]) => self.is_endless(front) || self.is_endless(back),
            (None, []) => {
                let owner = Owner::Value(global);
                self.tops.contains_key(&global)
                    && self.analysis.group(Binder::Top(owner)).is_none()
                    && matches!(self.program.definition(owner), Ok(Some((_, found))) if self.is_endless(&found.body))
            }
            _ => false,
        }
    }

    fn is_list(&self, ty: &Type) -> bool {
        ty.head_tycon() == Some(self.program.known().list)
    }
}
