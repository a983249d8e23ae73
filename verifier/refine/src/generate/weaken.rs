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
        let shape = match &*ty.shape {
            Shape::Forall(forall) => {
                return RType::forall(Forall { body: self.weaken(&forall.body, evaluated), ..forall.clone() });
            }
            Shape::Function(function) => {
                Shape::Function(Function { result: self.weaken(&function.result, evaluated), ..function.clone() })
            }
            Shape::Base(base) => Shape::Base(self.weaken_parts(base)),
        };
        if ty.refinement.is_true() {
            return RType::new(shape);
        }
        let mut guards = vec![Term::var(self.output.convergence)];
        if self.is_flat(ty) {
            guards.extend(evaluated.cloned());
            guards.push(self.witnessed(ty));
        }
        // There are always integers that no evaluated term equals, and ⊥ may be taken for one of those.
        if self.embedding(ty) == Embedding::Integer(None) {
            guards.push(self.specs.theory.forced(nu()));
        }
        RType::new(shape).with_refinement(Term::implies(Term::or(guards), ty.refinement.clone()))
    }

    fn weaken_parts(&mut self, base: &Base) -> Base {
        let mut weak = base.clone();
        for (index, argument) in weak.arguments.iter_mut().enumerate() {
            let variance = self.specs.theory.variance(base.head, index, base.arguments.len());
            if variance == Polarity::POSITIVE || matches!(base.head, Head::Var(_)) {
                *argument = self.weaken(argument, None);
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
            Embedding::Bool => vec![Term::bool(true), Term::bool(false)],
            Embedding::Real { .. } => vec![crate::primitive::real(0), crate::primitive::real(1)],
            _ => [0, 1, -1].map(Term::int).to_vec(),
        };
        if matches!(embedding, Embedding::Integer(_) | Embedding::Char) && !witnesses.is_empty() {
            ty.refinement.visit(&mut |term| {
                let TermKind::Binary(Binary::Equal | Binary::Less | Binary::LessOrEqual, left, right) = term.kind()
                else {
                    return;
                };
                for (value, bound) in [(left, right), (right, left)] {
                    if *value == nu() && !bound.mentions(NU) {
                        witnesses.extend([0, 1, -1].map(|offset| Term::sum(bound.clone(), Term::int(offset))));
                    }
                }
            });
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

    /// What a serious term's definition is checked against: the weakened type, but with the whole refinement of a
    /// flat result, which is proved supposing that it has been evaluated.
    pub(super) fn weaken_for_definition(&mut self, ty: &RType) -> RType {
        self.weaken(ty, Some(&Term::bool(true)))
    }
}
