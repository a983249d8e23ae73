//! Sums, maxima and minima of the sizes that the size-change graphs carry round the group.

use super::{Effort, Strategy};
use crate::checker::Metrics;
use crate::group::SizeKind;
use crate::problem::Problem;
use crate::search::{Descent, Graph, atoms};
use ebb_logic::Term;

pub struct SizeChange;

impl Strategy for SizeChange {
    fn name(&self) -> &'static str {
        "size-change"
    }

    fn summary(&self) -> &'static str {
        "sums, maxima and minima of sizes, for arguments that change places"
    }

    fn candidates(&self, problem: &mut Problem) -> Vec<Vec<Term>> {
        atoms::moving(problem, atoms::sizes(problem, &|kind| !matches!(kind, SizeKind::Rank(_) | SizeKind::Rare)))
    }

    fn propose(&self, problem: &mut Problem, effort: Effort) -> Option<Metrics> {
        let sizes = self.candidates(problem);
        let carried = carried(problem, sizes.clone());
        let lengths = atoms::sizes(problem, &|kind| kind == SizeKind::Declared);
        let mut columns = atoms::sizes(problem, &|_| true);
        for (member, columns) in columns.iter_mut().enumerate() {
            let (sizes, carried) = (&sizes[member], &carried[member]);
            columns.extend(atoms::whole(carried, Term::sum).chain(atoms::pairs(sizes, Term::sum)));
            if effort == Effort::Thorough {
                columns.extend(atoms::whole(&lengths[member], Term::sum));
                columns.extend(atoms::whole(sizes, Term::sum).chain(atoms::whole(carried, maximum)));
                columns.extend(atoms::pairs(carried, maximum).chain(atoms::pairs(sizes, minimum)));
            }
        }
        let graph = Graph::of(problem);
        Descent::over(&columns).run(problem, &graph).ok()
    }
}

/// The largest sets of sizes such that, at every call, each of the callee has an arc from one of the caller.
fn carried(problem: &mut Problem, mut sizes: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    loop {
        let count = |sizes: &[Vec<Term>]| sizes.iter().map(Vec::len).sum::<usize>();
        let before = count(&sizes);
        for (index, call) in problem.group.calls.iter().enumerate() {
            let sources = sizes[call.caller].clone();
            sizes[call.callee].retain(|size| {
                let after = problem.after(index, size);
                problem
                    .holds(index, Term::or(sources.iter().map(|source| Term::at_most(after.clone(), source.clone()))))
            });
        }
        if count(&sizes) == before {
            return sizes;
        }
    }
}

fn maximum(a: Term, b: Term) -> Term {
    Term::ite(Term::less(a.clone(), b.clone()), b, a)
}

fn minimum(a: Term, b: Term) -> Term {
    Term::ite(Term::less(a.clone(), b.clone()), a, b)
}
