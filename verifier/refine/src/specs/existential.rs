//! `exists [x:T]. U`, where an equation in `U` says what `x` is.

use super::types::Elaborator;
use super::{Result, Scope};
use crate::Finding;
use crate::rtype::{NU, RType, replace};
use ebb_haskell::types::Type;
use ebb_logic::{Binary, Term, TermKind};
use ebb_syntax::{Span, Symbol, annotation};

impl<'p> Elaborator<'_, 'p> {
    /// There is an `x` with `x = t` and `p x` exactly if `p t` holds.
    pub fn existential(
        &mut self,
        binders: &'p [(Symbol, annotation::Type)],
        body: &'p annotation::Type,
        span: Span,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let Some(((name, written), rest)) = binders.split_first() else { return self.ty(body, scope, hint) };
        let (variable, ty) = self.binder_type(Some(*name), written, scope, None)?;
        let inner = scope.with_value(*name, Term::var(variable), Some(ty.erase()));
        let body = self.existential(rest, body, span, &inner, hint)?;
        let witness = body.refinement.conjuncts().iter().find_map(|conjunct| {
            let TermKind::Binary(Binary::Equal, left, right) = conjunct.kind() else { return None };
            let defines = |(one, other): &(&Term, &Term)| **one == Term::var(variable) && !other.mentions(variable);
            [(left, right), (right, left)].into_iter().find(defines).map(|(_, witness)| witness)
        });
        let is_on_top = ty.is_trivial_inside() && !body.with_refinement(Term::bool(true)).mentions(variable);
        // A type such as `Word8` would also ask that the witness is in its range.
        let has_all_values = self.specs.theory.embedding_of(&ty.erase()).range().is_none();
        let witness = witness.filter(|_| is_on_top && has_all_values);
        let witness =
            witness.ok_or_else(|| Finding::unsupported(span, &format!("`exists` without an equation for `{name}`")))?;
        let facts = [replace(&body.refinement, variable, witness), replace(&ty.refinement, NU, witness)];
        Ok(body.with_refinement(Term::and(facts)))
    }
}
