//! The type that a serious term may be believed to have.
//!
//! A run that crashes with ⊥ in some place also crashes with any value there. So a serious term may be treated as
//! a trivial one of a weaker type, provided that this type has a value. Each refinement of its result is therefore
//! put under a guard: that the term has been evaluated, or that the refinement has a witness.

use super::Generator;
use crate::rtype::{Base, Forall, Function, NU, RType, Shape, nu, replace};
use crate::theory::{Embedding, Polarity};
use ebb_haskell::types::Head;
use ebb_logic::{Binary, Term, TermKind};

/// The most values that are tried as witnesses of a refinement.
const MOST_WITNESSES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// An integer need meet its refinement only if it is evaluated, since a use may take a witness for it otherwise.
    Definition,
    Use,
}

/// The integers at and beside each bound that the refinement puts on its value.
pub(super) fn near_bounds(refinement: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    refinement.visit(&mut |term| {
        let TermKind::Binary(Binary::Equal | Binary::Less | Binary::LessOrEqual, left, right) = term.kind() else {
            return;
        };
        for (value, bound) in [(left, right), (right, left)] {
            if *value == nu() && !bound.mentions(NU) {
                found.extend([0, 1, -1].map(|offset| Term::sum(bound.clone(), Term::int(offset))));
            }
        }
    });
    found
}

impl Generator<'_, '_> {
    /// Whether evaluating a value of the type leaves nothing in it unevaluated.
    pub(super) fn is_flat(&mut self, ty: &RType) -> bool {
        matches!(
            self.embedding(ty),
            Embedding::Integer(_)
                | Embedding::Bool
                | Embedding::Real { .. }
                | Embedding::Char
                | Embedding::Enumeration(_)
        )
    }

    pub(super) fn embedding(&mut self, ty: &RType) -> Embedding {
        match ty.as_base().map(|base| base.head) {
            Some(Head::Con(tycon)) => self.specs.theory.embedding(tycon),
            _ => Embedding::Data,
        }
    }

    /// Whether the type is a flat one that `weaken` has made, and that any term has which diverges.
    pub(super) fn is_weakened(&mut self, ty: &RType) -> bool {
        let convergence = self.output.convergence;
        let is_guard = |premise: &Term| premise.mentions(convergence);
        matches!(ty.refinement.kind(), TermKind::Binary(Binary::Implies, premise, _) if is_guard(premise))
            && self.is_flat(ty)
    }

    /// `evaluated` says that the final result has been evaluated.
    pub(super) fn weaken(&mut self, ty: &RType, evaluated: Option<&Term>) -> RType {
        self.weaken_as(ty, evaluated, Side::Use)
    }

    fn weaken_as(&mut self, ty: &RType, evaluated: Option<&Term>, side: Side) -> RType {
        let shape = match &*ty.shape {
            Shape::Forall(forall) => {
                return RType::forall(Forall { body: self.weaken_as(&forall.body, evaluated, side), ..forall.clone() });
            }
            Shape::Function(function) => Shape::Function(Function {
                result: self.weaken_as(&function.result, evaluated, side),
                ..function.clone()
            }),
            Shape::Base(base) => Shape::Base(self.weaken_parts(base, side)),
        };
        if ty.refinement.is_true() {
            return RType::new(shape);
        }
        let convergence = Term::var(self.output.convergence);
        if !self.is_flat(ty) {
            let evaluated = evaluated.filter(|_| ty.as_base().is_some());
            let is_released = |conjunct: &Term| evaluated.is_some() && self.specs.is_shallow(conjunct);
            let (shallow, deep): (Vec<_>, Vec<_>) = ty.refinement.conjuncts().iter().cloned().partition(is_released);
            let released = Term::or([convergence.clone()].into_iter().chain(evaluated.cloned()));
            let facts = [Term::implies(released, Term::and(shallow)), Term::implies(convergence, Term::and(deep))];
            return RType::new(shape).with_refinement(Term::and(facts));
        }
        let mut guards = vec![convergence];
        guards.extend(evaluated.cloned());
        // There are always integers that no evaluated term equals, and ⊥ may be taken for one of those.
        let is_integer = self.embedding(ty) == Embedding::Integer(None);
        if is_integer {
            guards.push(self.specs.theory.forced(nu()));
        }
        if !is_integer || side == Side::Use {
            guards.push(self.witnessed(ty));
        }
        RType::new(shape).with_refinement(Term::implies(Term::or(guards), ty.refinement.clone()))
    }

    fn weaken_parts(&mut self, base: &Base, side: Side) -> Base {
        // A witness cannot take the place of a part that the type may relate to its other parts.
        let is_free = matches!(base.head, Head::Con(tycon) if self.specs.theory.library_name(self.program.tycon(tycon).origin).is_some());
        let side = if is_free && base.this.is_none() { side } else { Side::Use };
        let mut weak = base.clone();
        for (index, argument) in weak.arguments.iter_mut().enumerate() {
            let variance = self.specs.theory.variance_in(base, index);
            if variance == Polarity::POSITIVE || matches!(base.head, Head::Var(_)) {
                *argument = self.weaken_as(argument, None, side);
            }
        }
        for predicate in &mut weak.predicates {
            predicate.body = Term::implies(Term::var(self.output.convergence), predicate.body.clone());
        }
        weak
    }

    /// A condition under which some value meets the refinement.
    fn witnessed(&mut self, ty: &RType) -> Term {
        let embedding = self.embedding(ty);
        let mut witnesses = match embedding {
            _ if ty.refinement.has_unknown() => Vec::new(),
            // The constant may be this very term, and no value meets `v > v`.
            _ if self.taint.serious_constants().any(|constant| ty.refinement.mentions(constant)) => Vec::new(),
            Embedding::Bool => vec![Term::bool(true), Term::bool(false)],
            Embedding::Real { .. } => vec![crate::primitive::real(0), crate::primitive::real(1)],
            _ => [0, 1, -1].map(Term::int).to_vec(),
        };
        if matches!(embedding, Embedding::Integer(_) | Embedding::Char) && !witnesses.is_empty() {
            witnesses.extend(near_bounds(&ty.refinement));
        }
        let meets = |witness: &Term| {
            Term::and(embedding.range().map(|range| range.holds(witness)).into_iter().chain([replace(
                &ty.refinement,
                NU,
                witness,
            )]))
        };
        Term::or(witnesses.iter().take(MOST_WITNESSES).map(meets))
    }

    /// What a serious term's definition is checked against: the weakened type, but with all that
    /// evaluation releases, which is proved supposing that the result has been evaluated.
    pub(super) fn weaken_for_definition(&mut self, ty: &RType) -> RType {
        self.weaken_as(ty, Some(&Term::bool(true)), Side::Definition)
    }
}
