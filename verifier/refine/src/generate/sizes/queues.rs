//! The automatic size of a `Seq` is that of the list of its elements. This says what its operations do to it.

use crate::generate::apply::Call;
use crate::generate::{Generator, Value};
use crate::theory::Theory;
use ebb_haskell::core::ExprKind;
use ebb_haskell::types::Type;
use ebb_logic::Term;

impl<'p> Generator<'_, 'p> {
    pub(super) fn assume_queue_sizes(&mut self, call: &Call<'p>, arguments: &[Value], result: &Value) -> Option<()> {
        let ExprKind::Global(global, _) = call.head.kind else { return None };
        let origin = self.program.global(global).origin;
        let name = self.name_in_library(call.head)?;
        if self.program.module(origin.module).name != "Data.Sequence.Internal" {
            return None;
        }
        let ty = call.result();
        let (tycon, [element]) = ty.as_con()? else { return None };
        let theory = &mut self.specs.theory;
        let cell = |theory: &mut Theory, value: &Term| {
            Term::sum(theory.automatic_size(element, value).unwrap_or(Term::int(0)), Term::int(1))
        };
        let size = |theory: &mut Theory, ty: &Type, value: &Value| theory.automatic_size(ty, &value.term);
        let made = match (name, arguments) {
            ("viewl" | "viewr", [queue]) => {
                let (taken, own) = (*theory.constructors(tycon).last()?, queue.ty.erase());
                let [end, rest] =
                    if name == "viewl" { [0, 1] } else { [1, 0] }.map(|at| theory.field(taken, at, &result.term));
                let is_taken = theory.has_constructor(&result.term, taken);
                let mut facts = Vec::new();
                if let (Some(whole), Some(left)) = (size(theory, &own, queue), theory.automatic_size(&own, &rest)) {
                    facts.push(Term::equal(whole, Term::sum(cell(theory, &end), left)));
                }
                let measures = self.specs.integer_measures(&own).into_iter();
                for length in measures.filter(|it| self.specs.theory.system.functions[it.0 as usize].name == "seqLen") {
                    let [whole, left] = [&queue.term, &rest].map(|it| Term::apply(length, vec![it.clone()]));
                    facts.push(Term::equal(whole, Term::sum(left, Term::int(1))));
                }
                self.assume(Term::implies(is_taken, Term::and(facts)));
                return Some(());
            }
            ("empty", []) => Term::int(0),
            ("singleton", [only]) => cell(theory, &only.term),
            ("<|", [end, rest]) | ("|>", [rest, end]) => Term::sum(cell(theory, &end.term), size(theory, &ty, rest)?),
            ("><", [left, right]) => Term::sum(size(theory, &ty, left)?, size(theory, &ty, right)?),
            ("fromList", [list]) => size(theory, &list.ty.erase(), list)?,
            _ => return None,
        };
        let fact = Term::equal(size(theory, &ty, result)?, made);
        self.assume(fact);
        Some(())
    }
}
