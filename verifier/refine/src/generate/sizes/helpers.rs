//! Qualifiers by which inference finds how large the arguments and results of a function with no spec are.

use crate::generate::{Generator, result_after};
use crate::walk;
use ebb_haskell::core::{Expr, ExprKind, Literal, Owner};
use ebb_haskell::types::Type;
use ebb_logic::{Binary, Sort, Term, Var};

/// How many of a definition's literals are tried as bounds.
const MOST_LITERALS: usize = 3;

impl<'p> Generator<'_, 'p> {
    /// For a type whose size no spec speaks of.
    pub(super) fn infer_sizes_of(&mut self, ty: &Type) {
        self.specs.note_automatic_sizes();
        let values = self.qualified([ty; 3]);
        let sizes = values.each_ref().map(|(value, _)| self.specs.theory.automatic_size(ty, &Term::var(*value)));
        let [Some(result), Some(first), Some(second)] = sizes else { return };
        self.specs.add_qualifier(&values[..2], &Term::less(result.clone(), first.clone()), 1);
        self.specs.add_qualifier(&values[..2], &Term::at_most(result.clone(), first.clone()), 1);
        let both = Term::sum(first, second);
        self.specs.add_qualifier(&values, &Term::at_most(result.clone(), both.clone()), 1);
        // One value may be linked into another, and a list of them melded.
        self.specs.add_qualifier(&values, &Term::at_most(result.clone(), successor(both)), 2);
        let many = Type::con(self.program.known().list, [ty.clone()]);
        let [list] = self.qualified([&many]);
        if let Some(all) = self.specs.theory.automatic_size(&many, &Term::var(list.0)) {
            self.specs.add_qualifier(&[values[0].clone(), list], &Term::at_most(result, successor(all)), 2);
        }
    }

    /// For the lists and integers that a recursive definition gets from such functions and passes to itself.
    pub(in crate::generate) fn infer_results_in(&mut self, body: &'p Expr) {
        let known = *self.program.known();
        let (mut passed, mut helpers) = (Vec::new(), Vec::new());
        walk::visit(body, &mut |part| match &part.kind {
            ExprKind::Apply(head, arguments) if !self.analysis.callees(head).is_empty() => passed.extend(arguments),
            // A recursive call counts only as another's argument, or every recursive function would be its own helper.
            ExprKind::Apply(head, _) => helpers.push(&**head),
            ExprKind::Let(bindings, _) => passed.extend(walk::values_of(bindings)),
            _ => {}
        });
        helpers.extend(passed.into_iter().filter(|it| matches!(it.kind, ExprKind::Apply(..))).map(walk::head_of));
        helpers.retain(|helper| self.has_inferred_type(helper));
        let gives = |tycon| {
            let is_wanted = &mut |ty: &Type| ty.head_tycon() == Some(tycon);
            helpers.iter().any(|helper| result_after(&helper.ty, usize::MAX).any(is_wanted))
        };
        if gives(known.list) {
            self.infer_lengths();
        }
        if gives(known.int) || gives(known.integer) {
            self.infer_distances(body);
        }
    }

    /// For the counters of a loop whose callers are all in view.
    pub(in crate::generate) fn infer_counters_in(&mut self, body: &'p Expr) {
        let counter = self.qualified([&Type::con(self.program.known().int, [])]);
        let value = Term::var(counter[0].0);
        // Only a divisor above 1 makes a number smaller.
        if self.uses_library(body, &["div", "quot", "divMod", "quotRem"]) {
            self.specs.add_qualifier(&counter, &Term::less(Term::int(1), value.clone()), 1);
        }
        // A loop that stops at a number must neither start beyond it nor step over it.
        let operands = |names: &[&str]| {
            literals(body, &|part| match &part.kind {
                ExprKind::Apply(head, operands) if self.name_in_library(head).is_some_and(|it| names.contains(&it)) => {
                    operands
                }
                _ => &[],
            })
        };
        let (ends, steps) = (operands(&["==", "/="]), operands(&["+", "-"]));
        for end in &ends {
            self.specs.add_qualifier(&counter, &Term::at_most(value.clone(), end.clone()), 2);
        }
        for step in steps.into_iter().filter(|_| self.uses_library(body, &["==", "/="])).collect::<Vec<_>>() {
            let remainder = Term::binary(Binary::Modulo, value.clone(), step);
            self.specs.add_qualifier(&counter, &Term::equal(remainder, Term::int(0)), 2);
        }
    }

    fn has_inferred_type(&mut self, function: &Expr) -> bool {
        match function.kind {
            ExprKind::Local(local, _) => self.specs.attached(ebb_termination::Binder::Local(local)).signature.is_none(),
            ExprKind::Global(global, _) => {
                self.program.global(global).origin.module == self.program.root()
                    && matches!(self.program.definition(Owner::Value(global)), Ok(Some(_)))
                    && self.specs.signatures(global).is_empty()
            }
            _ => false,
        }
    }

    /// Of functions that halve a list, insert into one, or join two.
    fn infer_lengths(&mut self) {
        let (Some(length), list) = (self.specs.theory.length, self.program.known().list) else { return };
        let values = [0, 1, 2]
            .map(|element| (self.specs.theory.placeholder(None), Sort::Data(list.0, [Sort::Rigid(element)].into())));
        let [result, first, second] = values.each_ref().map(|(value, _)| Term::apply(length, vec![Term::var(*value)]));
        let doubled = Term::binary(Binary::Multiply, Term::int(2), result.clone());
        for bound in [
            Term::at_most(doubled.clone(), first.clone()),
            Term::at_most(doubled, successor(first.clone())),
            Term::at_most(result.clone(), successor(first.clone())),
        ] {
            self.specs.add_qualifier(&values[..2], &bound, 2);
        }
        self.specs.add_qualifier(&values, &Term::at_most(result, Term::sum(first, second)), 2);
    }

    /// That a result is within a literal of an argument, or is smaller once the argument has reached that literal.
    fn infer_distances(&mut self, body: &'p Expr) {
        let values = self.qualified([&Type::con(self.program.known().int, []); 2]);
        let [result, given] = values.each_ref().map(|(value, _)| Term::var(*value));
        for literal in literals(body, &std::slice::from_ref) {
            let near = Term::at_most(Term::difference(given.clone(), literal.clone()), result.clone());
            let smaller = Term::or([Term::less(given.clone(), literal), Term::less(result.clone(), given.clone())]);
            [near, smaller].iter().for_each(|bound| self.specs.add_qualifier(&values, bound, 2));
        }
    }

    fn qualified<const N: usize>(&mut self, types: [&Type; N]) -> [(Var, Sort); N] {
        types.map(|ty| (self.specs.theory.placeholder(None), self.specs.theory.sort_of_type(ty)))
    }
}

/// The first few integers above 1 among what `select` picks from the parts of an expression.
fn literals<'e>(body: &'e Expr, select: &dyn Fn(&'e Expr) -> &'e [Expr]) -> Vec<Term> {
    let mut found = Vec::new();
    walk::visit(body, &mut |part| {
        for selected in select(part) {
            if let ExprKind::Literal(Literal::Integer(value)) = &selected.kind
                && *value > 1.into()
                && !found.contains(&value)
            {
                found.push(value);
            }
        }
    });
    found.into_iter().take(MOST_LITERALS).map(|value| Term::int(value.clone())).collect()
}

fn successor(term: Term) -> Term {
    Term::sum(term, Term::int(1))
}
