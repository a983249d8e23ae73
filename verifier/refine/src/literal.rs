//! Numeric and character literals as terms.

use crate::primitive::real;
use crate::theory::{Embedding, Theory};
use ebb_haskell::core::Literal;
use ebb_haskell::types::Type;
use ebb_logic::{Sort, Term, TermKind};

/// `None` where an instance that the logic does not know gives the literal its value.
pub fn term_of(theory: &mut Theory, literal: &Literal, ty: &Type) -> Option<Term> {
    let known = theory.program.known();
    match (literal, theory.sort_of_type(ty)) {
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
