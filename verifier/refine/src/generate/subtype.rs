//! Subtyping, as constraints.

use super::instantiate::Freedom;
use super::obligation::Blame;
use super::{Generator, Value};
use crate::rtype::{Base, Predicate, RType, Shape};
use crate::theory::Polarity;
use ebb_haskell::program::TyConId;
use ebb_haskell::types::{Head, Type};
use ebb_logic::Term;
use std::rc::Rc;

impl Generator<'_, '_> {
    /// Requires that the value has the type.
    pub(super) fn subsume(&mut self, value: &Value, wanted: &RType, blame: Blame) {
        if wanted.is_trivial() && value.ty.is_trivial() {
            return;
        }
        if value.ty.as_forall().is_some() {
            return self.branch(|this| {
                let instance = this.instantiate(&value.ty, &wanted.body().erase(), Freedom::User);
                let value = this.adopt(value.term.clone(), &instance);
                this.subsume(&value, wanted.body(), blame);
            });
        }
        if wanted.as_forall().is_some() {
            return self.subsume(value, &self.skolemise(wanted, &value.ty.erase()), blame);
        }
        let wanted = wanted.open(&value.term);
        let is_tuple = |base: &&Base| matches!(base.head, Head::Con(tycon) if self.specs.theory.is_tuple(tycon));
        let is_stated = !wanted.refinement.is_true() && !wanted.refinement.has_unknown();
        match value.ty.as_base().filter(is_tuple).filter(|_| is_stated && !value.ty.is_trivial_inside()) {
            // The refinement may speak of `fst` and `snd`, whose facts are in the components' types.
            Some(tuple) => self.branch(|this| {
                (0..tuple.arguments.len()).for_each(|index| drop(this.component(value, index)));
                this.require_of(&value.term, &wanted.refinement, blame);
            }),
            None => self.require_of(&value.term, &wanted.refinement, blame),
        }
        if !Rc::ptr_eq(&value.ty.shape, &wanted.shape) {
            self.branch(|this| this.subsume_parts(value, &wanted, blame));
        }
    }

    pub(super) fn subtype(&mut self, found: &RType, wanted: &RType, blame: Blame) {
        let is_same = Rc::ptr_eq(&found.shape, &wanted.shape)
            && (found.refinement == wanted.refinement || wanted.refinement.is_true());
        if is_same || wanted.is_trivial() && found.is_trivial_inside() {
            return;
        }
        self.branch(|this| {
            let value = this.bind(found);
            this.subsume(&value, wanted, blame);
        });
    }

    fn subsume_parts(&mut self, value: &Value, wanted: &RType, blame: Blame) {
        match (&*value.ty.shape, &*wanted.shape) {
            _ if value.ty.is_trivial_inside() && wanted.is_trivial_inside() => {}
            (Shape::Function(found), Shape::Function(wanted)) => {
                let argument = self.bind(&wanted.parameter);
                self.subsume(&argument, &found.parameter, blame);
                self.subtype(&found.result_for(&argument.term), &wanted.result_for(&argument.term), blame);
            }
            (Shape::Base(found), Shape::Base(wanted))
                if found.head == wanted.head && found.arguments.len() == wanted.arguments.len() =>
            {
                match found.head {
                    Head::Con(tycon)
                        if self.specs.theory.is_tuple(tycon)
                            && found.arguments.len() == self.program.tycon(tycon).parameters.len() =>
                    {
                        for (index, wanted) in wanted.arguments.iter().enumerate() {
                            self.component(value, index)
                                .into_iter()
                                .for_each(|component| self.subsume(&component, wanted, blame));
                        }
                    }
                    _ => match self.matched_cell(value) {
                        Some(fields) => self.subsume_cell(value, &fields, wanted, blame),
                        None => self.subsume_arguments(found, wanted, blame),
                    },
                }
            }
            // The types are equal only by a GADT's match or a family's equation, through which no refinement passes.
            _ => {
                self.subsume_parts(value, &RType::trivial(&value.ty.erase()), blame);
                self.subsume_parts(&Value::new(value.term.clone(), &RType::trivial(&wanted.erase())), wanted, blame);
            }
        }
    }

    /// The head and the tail of a list, if a match on this path has named them.
    fn matched_cell(&self, list: &Value) -> Option<Vec<Value>> {
        let cell = self.matched_cells.get(&list.term)?;
        // The same term may have another type, of which the match knew nothing.
        (Rc::ptr_eq(&cell.ty.shape, &list.ty.shape) && self.is_beneath(cell.node)).then(|| cell.fields.clone())
    }

    /// Checks the list as if it were built again, so that `whole@(x : _)` has what the guards have said of `x`.
    fn subsume_cell(&mut self, list: &Value, fields: &[Value], wanted: &Base, blame: Blame) {
        let general = self.specs.constructor_type(self.program.known().cons);
        let at = fields.iter().rev().fold(list.ty.erase(), |result, field| Type::function(field.ty.erase(), result));
        let mut ty = self.constructor_at(&general, wanted, &at);
        for field in fields {
            let Some(arrow) = ty.as_function() else { break };
            self.subsume(field, &arrow.parameter, blame);
            ty = arrow.result_for(&field.term);
        }
    }

    fn subsume_arguments(&mut self, found: &Base, wanted: &Base, blame: Blame) {
        for (index, (ours, theirs)) in found.arguments.iter().zip(&wanted.arguments).enumerate() {
            let variance = self.specs.theory.variance_in(found, index);
            if variance.positive {
                self.subtype(ours, theirs, blame);
            }
            if variance.negative {
                self.subtype(theirs, ours, blame);
            }
        }
        let Head::Con(tycon) = found.head else { return };
        for index in 0..found.predicates.len().max(wanted.predicates.len()) {
            let [ours, theirs] =
                [found, wanted].map(|base| base.predicates.get(index).cloned().unwrap_or_else(Predicate::always));
            let variance = self.specs.predicate_variance(tycon, index);
            if variance.positive {
                self.entail(tycon, index, found, [&ours, &theirs], blame);
            }
            if variance.negative {
                self.entail(tycon, index, wanted, [&theirs, &ours], blame);
            }
        }
    }

    /// Requires that one abstract refinement implies another, on the values that `holder` may hold.
    fn entail(
        &mut self,
        tycon: TyConId,
        index: usize,
        holder: &Base,
        [premise, conclusion]: [&Predicate; 2],
        blame: Blame,
    ) {
        if conclusion.body.is_true() || premise == conclusion {
            return;
        }
        let mut actual = Vec::new();
        for (place, (&parameter, argument)) in
            self.program.tycon(tycon).parameters.iter().zip(&holder.arguments).enumerate()
        {
            let is_held = self.specs.theory.variance_in(holder, place) == Polarity::POSITIVE;
            actual.push((parameter, if is_held { argument.clone() } else { RType::trivial(&argument.erase()) }));
        }
        let variables = self.specs.data_predicates(tycon);
        self.branch(|this| {
            let program = this.program;
            let bind = |ty| this.bind(&RType::trivial(ty).substitute_types(&actual, program)).term;
            let arguments: Vec<Term> = variables[index].parameters.iter().map(bind).collect();
            this.assume(premise.apply(&arguments));
            this.require(&conclusion.apply(&arguments), blame);
        });
    }
}
