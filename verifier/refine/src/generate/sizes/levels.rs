//! Recursion that replaces each element of a list by any number of smaller ones, as a walk by levels does.

use crate::generate::{Generator, Value};
use crate::rtype::{NU, RType, Shape, nu};
use crate::walk;
use ebb_haskell::core::{Bindings, Expr, ExprKind};
use ebb_logic::{Term, TermKind};
use ebb_termination::{Size, SizeKind};

/// Library functions that make a list of what a function gives for each element.
const MAPPING: [&str; 5] = ["map", "concatMap", "concat", "mapMaybe", "foldMap"];

impl Generator<'_, '_> {
    pub(in crate::generate) fn maps(&self, body: &Expr) -> bool {
        let is_comprehension = |part: &Expr| match &part.kind {
            ExprKind::Let(bindings, _) => matches!(&**bindings, Bindings::Recursive(group)
                if self.program.code().locals[group[0].local.0 as usize].name.is_none()),
            _ => false,
        };
        self.uses_library(body, &MAPPING) || walk::any(body, &mut { is_comprehension })
    }

    /// Bounds the elements of a parameter by the size of the largest, and gives that size.
    pub(in crate::generate) fn bound_by_largest(&mut self, list: &mut Value) -> Option<Size> {
        let largest = self.specs.theory.largest_element(&list.ty.erase(), &list.term)?;
        let mut base = list.ty.as_base()?.clone();
        let size = self.specs.theory.automatic_size(&base.arguments[0].erase(), &nu())?;
        let bound = Term::less(size.clone(), largest.clone());
        if let TermKind::Var(variable) = *list.term.kind() {
            let [element, whole] = [&base.arguments[0], &list.ty].map(|ty| self.specs.theory.sort_of(ty));
            for qualifier in [&bound, &Term::less(Term::sum(size, Term::int(1)), largest.clone())] {
                self.specs.add_qualifier(&[(NU, element.clone()), (variable, whole.clone())], qualifier, 2);
            }
        }
        base.arguments[0] = base.arguments[0].strengthen(bound);
        list.ty = list.ty.with_shape(Shape::Base(base));
        let has_some = self.has_elements(list)?;
        self.assume(Term::implies(has_some, Term::less(Term::int(0), largest.clone())));
        Some(Size { term: largest, kind: SizeKind::Rare })
    }

    /// The largest element of an argument is one of which the elements' type holds.
    pub(in crate::generate) fn assume_largest(&mut self, list: &Value) -> Option<()> {
        let largest = self.specs.theory.largest_element(&list.ty.erase(), &list.term)?;
        let (element, has_some) = (list.ty.as_base()?.arguments.first()?, self.has_elements(list)?);
        let witness = self.bind_variable(&RType::trivial(&element.erase())).term;
        let size = self.specs.theory.automatic_size(&element.erase(), &witness)?;
        let facts = self.facts_of(&witness, element).0;
        self.assume(Term::implies(has_some.clone(), facts));
        self.assume(Term::equal(largest, Term::ite(has_some, Term::sum(size, Term::int(1)), Term::int(0))));
        Some(())
    }

    fn has_elements(&self, list: &Value) -> Option<Term> {
        Some(Term::less(Term::int(0), Term::apply(self.specs.theory.length?, vec![list.term.clone()])))
    }
}
