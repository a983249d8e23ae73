//! The one judge of metrics.
//!
//! A metric is a tuple of integers for each member, padded with zeros. At each call, some component must fall from
//! a value of at least 0 while none before it rises. No chain of calls can do that for ever: the leftmost component
//! that fell endlessly often would at last never rise.

use crate::problem::Problem;
use ebb_logic::{Binary, Representation, Sort, Term, TermKind};

/// A tuple for each member of a group.
pub type Metrics = Vec<Vec<Term>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// The caller's value is at least 0, so a last step may overshoot.
    Liberal,
    /// The paper's: the callee's value is at least 0 too.
    Paper,
}

pub fn accepts(problem: &mut Problem, metrics: &Metrics, rule: Rule) -> bool {
    is_well_formed(problem, metrics)
        && (0..problem.group.calls.len()).all(|call| decreases(problem, metrics, call, rule))
}

pub fn failing_calls(problem: &mut Problem, metrics: &Metrics, rule: Rule) -> Vec<usize> {
    let well_formed = is_well_formed(problem, metrics);
    (0..problem.group.calls.len()).filter(|&call| !(well_formed && decreases(problem, metrics, call, rule))).collect()
}

pub fn falls(before: &Term, after: &Term) -> Term {
    Term::and([Term::less(after.clone(), before.clone()), Term::at_most(Term::int(0), before.clone())])
}

/// Each component is an integer that depends only on its member's parameters and on what no call changes.
pub fn is_well_formed(problem: &Problem, metrics: &Metrics) -> bool {
    let fits = |member: usize, term: &Term| is_integer(problem, member, term) && problem.is_in_scope(member, term);
    metrics.len() == problem.group.members.len()
        && metrics.iter().enumerate().all(|(member, tuple)| tuple.iter().all(|term| fits(member, term)))
}

pub fn is_integer(problem: &Problem, member: usize, term: &Term) -> bool {
    let integer = |term| is_integer(problem, member, term);
    let parameters = &problem.group.members[member].parameters;
    match term.kind() {
        _ if parameters.iter().flat_map(|parameter| &parameter.sizes).any(|size| size.term == *term) => true,
        TermKind::Int(_) => true,
        // A parameter without a size may be a `Double` in disguise: a type variable that is only `Num`.
        TermKind::Var(variable) if parameters.iter().any(|it| it.variable == *variable && it.sizes.is_empty()) => false,
        TermKind::Var(variable) => *problem.system.sort(*variable) == Sort::Int,
        TermKind::Apply(function, _) => problem.system.functions[function.0 as usize].result == Representation::Int,
        TermKind::Binary(Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide | Binary::Modulo, a, b)
        | TermKind::If(_, a, b) => integer(a) && integer(b),
        _ => false,
    }
}

fn decreases(problem: &mut Problem, metrics: &Metrics, call: usize, rule: Rule) -> bool {
    let (caller, callee) = (&metrics[problem.group.calls[call].caller], &metrics[problem.group.calls[call].callee]);
    let component = |tuple: &[Term], index: usize| tuple.get(index).cloned().unwrap_or_else(|| Term::int(0));
    let mut rest = Term::bool(false);
    for index in (0..caller.len().max(callee.len())).rev() {
        let (before, after) = (component(caller, index), problem.after(call, &component(callee, index)));
        let here = match rule {
            Rule::Liberal => falls(&before, &after),
            Rule::Paper => Term::and([falls(&before, &after), Term::at_most(Term::int(0), after.clone())]),
        };
        rest = Term::or([here, Term::and([Term::at_most(after, before), rest])]);
    }
    problem.holds(call, rest)
}
