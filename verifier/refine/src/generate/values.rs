//! Brings values and their facts into scope.

use super::{Generator, Value};
use crate::rtype::{NU, RType, definition_in, replace};
use crate::theory::Embedding;
use ebb_haskell::Era;
use ebb_haskell::types::Head;
use ebb_logic::{NodeKind, Sort, Term, TermKind, Var};

/// A term with more parts than this gets a variable, so that terms do not grow with the program.
const LARGEST_INLINED: usize = 14;

fn size(term: &Term) -> usize {
    1 + term.operands().map(size).sum::<usize>()
}

impl Generator<'_, '_> {
    pub(super) fn quantify(&mut self, sort: Sort) -> Var {
        let variable = self.specs.theory.system.add_variable(None, sort);
        self.at = self.add(NodeKind::Bind(variable));
        variable
    }

    /// Some value of the type.
    pub(super) fn bind(&mut self, ty: &RType) -> Value {
        match definition_in(&ty.refinement) {
            Some(term) => self.bind_term(term, ty),
            None => self.bind_variable(ty),
        }
    }

    /// Some value of the type, whose term is a new variable.
    pub(super) fn bind_variable(&mut self, ty: &RType) -> Value {
        let sort = self.specs.theory.sort_of(ty);
        let variable = self.quantify(sort);
        self.adopt(Term::var(variable), ty)
    }

    /// The value `term`, which has the type.
    pub(super) fn bind_term(&mut self, term: Term, ty: &RType) -> Value {
        let sort = self.specs.theory.sort_of(ty);
        // Terms carry no sorts, so one that may be boxed or an integer cannot stand for a real, a set or a Boolean.
        let has_its_sort = match (&sort, term.kind()) {
            (_, TermKind::Var(variable)) => {
                self.specs.theory.system.sort(*variable).representation() == sort.representation()
            }
            (Sort::Real, kind) => matches!(kind, TermKind::Real(..)),
            (Sort::Bool | Sort::Set(_), TermKind::Apply(function, _)) => {
                self.specs.theory.system.functions[function.0 as usize].result == sort.representation()
            }
            (Sort::Bool | Sort::Set(_), kind) => !matches!(kind, TermKind::If(..)),
            _ => true,
        };
        if has_its_sort && size(&term) <= LARGEST_INLINED {
            return self.adopt(term, ty);
        }
        let variable = Term::var(self.quantify(sort));
        self.assume(Term::equal(variable.clone(), term));
        self.adopt(variable, ty)
    }

    /// Assumes that `term` has the type, with the type's range and invariants.
    pub(super) fn adopt(&mut self, term: Term, ty: &RType) -> Value {
        let (facts, ty) = self.facts_of(&term, ty);
        self.assume(facts);
        Value::new(term, &ty)
    }

    /// What the type and its invariants say of the term itself, and the type that says the rest.
    pub(super) fn facts_of(&mut self, term: &Term, ty: &RType) -> (Term, RType) {
        let mut ty = ty.open(term);
        let mut range = Term::bool(true);
        if let Some(Head::Con(tycon)) = ty.as_base().map(|base| base.head) {
            for invariant in self.specs.invariants_of(tycon, &ty) {
                ty = ty.meet(&invariant.ty.open(term));
            }
            let embedding = self.specs.theory.embedding(tycon);
            if let Some(known) = embedding.range().filter(|_| {
                embedding != Embedding::Enumeration(1)
                    || self.specs.theory.library_name(self.program.tycon(tycon).origin).is_none()
            }) {
                range = known.holds(term);
            }
            if let ([only], Embedding::Data, Era::Modern) =
                (self.specs.theory.constructors(tycon), embedding, self.specs.settings.era)
                && self.specs.has_refined_fields(*only)
                && !self.specs.theory.is_recursive(tycon)
            {
                range = self.constructor_facts(&Value::new(term.clone(), &ty), *only);
            }
        }
        let fact = replace(&ty.refinement, NU, term);
        let equations = self.equations_in(&fact);
        (Term::and([fact, range, equations]), ty)
    }

    /// Lets the qualifiers of the unknowns that follow speak of the value.
    pub(super) fn offer(&mut self, value: &Value) {
        let sort = self.specs.theory.sort_of(&value.ty);
        if !matches!(sort, Sort::Function | Sort::Bool) {
            self.at = self.add(NodeKind::Offer(value.term.clone(), sort));
        }
    }

    /// One component of a tuple.
    pub(super) fn component(&mut self, tuple: &Value, index: usize) -> Option<Value> {
        let base = tuple.ty.as_base()?;
        let Head::Con(tycon) = base.head else { return None };
        let term = self.specs.theory.component(tycon, index, &tuple.term);
        let ty = base.arguments.get(index)?;
        let value = self.bind_variable(ty);
        self.assume(Term::equal(value.term.clone(), term));
        Some(value)
    }
}
