//! Numeric and character literals as terms.

use crate::primitive::{GENERIC_ARITHMETIC, REALS, is_generic, real};
use crate::theory::{Embedding, Theory};
use ebb_haskell::core::Literal;
use ebb_haskell::types::Type;
use ebb_logic::{Sort, Term, TermKind};

/// What the term for a literal of this type takes on trust.
pub fn trusts(theory: &mut Theory, ty: &Type) -> Option<&'static str> {
    match theory.sort_of_type(ty) {
        Sort::Real if ty.as_var().is_some() || theory.embedding_of(ty) == (Embedding::Real { floating: true }) => {
            Some(REALS)
        }
        Sort::Int | Sort::Real if is_generic(ty) => Some(GENERIC_ARITHMETIC),
        _ => None,
    }
}

/// Whether the conversion of a literal that has no term may fail.
pub fn may_fail(theory: &mut Theory, literal: &Literal, ty: &Type) -> bool {
    match literal {
        Literal::Fraction(..) if theory.has_narrow_ratio(ty) => true,
        Literal::Integer(value) | Literal::Fraction(value, _) => *value < 0.into() && theory.may_hold(ty, "Natural"),
        _ => false,
    }
}

/// `None` where an instance that the logic does not know gives the literal its value.
pub fn term_of(theory: &mut Theory, literal: &Literal, ty: &Type) -> Option<Term> {
    let known = theory.program.known();
    match (literal, theory.sort_of_type(ty)) {
        (_, Sort::Real) if theory.has_narrow_ratio(ty) => None,
        (Literal::Integer(value), Sort::Int) => Some(Term::int(match theory.embedding_of(ty) {
            Embedding::Integer(Some(range)) if range.greatest.is_none() && *value < 0.into() => return None,
            Embedding::Integer(Some(range)) => range.wrap(value),
            _ => value.clone(),
        })),
        (Literal::Integer(value), Sort::Real) => Some(real(value.clone())),
        (Literal::Fraction(above, below), Sort::Real) => Some(Term::new(TermKind::Real(above.clone(), below.clone()))),
        (Literal::Char(code), _) => Some(Term::int(*code)),
        (Literal::String(text), _) if *ty == Type::con(known.list, [Type::con(known.char, [])]) => {
            Some(Term::var(theory.string(text)))
        }
        _ => None,
    }
}
