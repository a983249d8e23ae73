//! Candidate terms for each member of a group.

use super::facts::Facts;
use super::sum::Sum;
use crate::checker;
use crate::group::{Size, SizeKind};
use crate::problem::Problem;
use ebb_logic::{Binary, Term, TermKind};
use num_bigint::BigInt;

/// How many candidates a member may get from the others.
const MOST_SHARED: usize = 32;
/// How many terms are combined in pairs or given weights.
const MOST_COMBINED: usize = 8;
/// How many terms of the enclosing scope are tried as bounds.
const MOST_BOUNDS: usize = 16;

/// The parameters' sizes of the wanted kinds, from left to right; a rank in both orders.
pub fn sizes(problem: &Problem, wanted: &dyn Fn(SizeKind) -> bool) -> Vec<Vec<Term>> {
    let orders = |size: &Size| match size.kind {
        SizeKind::Rank(count) => vec![size.term.clone(), reversed(&size.term, count)],
        _ => vec![size.term.clone()],
    };
    let of_member = |member| {
        let mut sizes: Vec<&Size> = problem.parameters(member).flat_map(|parameter| &parameter.sizes).collect();
        sizes.sort_by_key(|size| size.kind == SizeKind::Rare);
        sizes.into_iter().filter(|size| wanted(size.kind)).flat_map(orders).collect()
    };
    (0..problem.group.members.len()).map(of_member).collect()
}

fn reversed(rank: &Term, count: usize) -> Term {
    match rank.kind() {
        TermKind::If(condition, a, b) if count == 2 => Term::ite(condition.clone(), b.clone(), a.clone()),
        _ => Term::difference(Term::int(count.saturating_sub(1)), rank.clone()),
    }
}

/// Leaves out what every call passes on as it is.
pub fn moving(problem: &Problem, mut candidates: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    for (member, terms) in candidates.iter_mut().enumerate() {
        let calls = || problem.group.calls.iter().enumerate().filter(|(_, call)| call.callee == member);
        terms.retain(|term| calls().any(|(call, _)| problem.after(call, term) != *term));
    }
    candidates
}

/// Adds the terms that are new.
pub fn extend(candidates: &mut [Vec<Term>], more: Vec<Vec<Term>>) {
    for (terms, more) in candidates.iter_mut().zip(more) {
        let mut known: Vec<Sum> = terms.iter().map(Sum::of).collect();
        for sum in more.iter().map(Sum::of) {
            if !sum.parts.is_empty() && !known.contains(&sum) {
                terms.push(sum.term());
                known.push(sum);
            }
        }
    }
}

/// Gives each member of a mutual group what the candidates of its callees and callers come to in its own terms.
pub fn share(problem: &Problem, candidates: &mut [Vec<Term>]) {
    for _ in 1..candidates.len().min(4) {
        for (index, call) in problem.group.calls.iter().enumerate().filter(|(_, call)| call.caller != call.callee) {
            let parameters = &problem.group.members[call.callee].parameters;
            let passed = |variable| {
                let position = call.arguments.iter().position(|argument| *argument == Term::var(variable))?;
                Some(Term::var(parameters.get(position)?.variable))
                    .filter(|_| !problem.is_constant(&Term::var(variable)))
            };
            let mut more = vec![Vec::new(); candidates.len()];
            more[call.caller] = candidates[call.callee].iter().map(|term| problem.after(index, term)).collect();
            more[call.callee] = candidates[call.caller].iter().map(|term| term.substitute(&passed)).collect();
            for (member, terms) in more.iter_mut().enumerate() {
                terms.retain(|term| is_candidate(problem, member, term) && !candidates[member].contains(term));
                terms.truncate(MOST_SHARED.saturating_sub(candidates[member].len()));
            }
            extend(candidates, more);
        }
    }
}

pub fn is_candidate(problem: &Problem, member: usize, term: &Term) -> bool {
    problem.is_in_scope(member, term) && !problem.is_constant(term) && checker::is_integer(problem, member, term)
}

/// The distance either way between a size that moves and any other size or integer of the enclosing scope.
pub fn gaps(problem: &Problem, facts: &Facts) -> Vec<Vec<Term>> {
    let sizes = sizes(problem, &|kind| !matches!(kind, SizeKind::Rank(_) | SizeKind::Rare));
    let constants = facts.constants(problem);
    let of_member = |(moving, sizes): (Vec<Term>, &Vec<Term>)| {
        let mut gaps = Vec::new();
        for bound in sizes.iter().chain(constants.iter().take(MOST_BOUNDS)) {
            for size in moving.iter().take(MOST_COMBINED) {
                gaps.push(Term::difference(bound.clone(), size.clone()));
                gaps.push(Term::difference(size.clone(), bound.clone()));
            }
        }
        gaps
    };
    moving(problem, sizes.clone()).into_iter().zip(&sizes).map(of_member).collect()
}

/// The terms of which the candidates are linear forms, those that move first.
pub fn bases(problem: &Problem, candidates: &[Vec<Term>]) -> Vec<Vec<Term>> {
    let parts = |terms: &Vec<Term>| terms.iter().flat_map(|term| Sum::of(term).parts).map(|(part, _)| part).collect();
    let mut bases = vec![Vec::new(); candidates.len()];
    extend(&mut bases, moving(problem, candidates.iter().map(parts).collect()));
    extend(&mut bases, moving(problem, candidates.to_vec()).iter().map(parts).collect());
    for (terms, rare) in bases.iter_mut().zip(sizes(problem, &|kind| kind == SizeKind::Rare)) {
        terms.retain(|term| !rare.contains(term));
        terms.truncate(MOST_COMBINED);
    }
    bases
}

pub fn pairs(terms: &[Term], combine: fn(Term, Term) -> Term) -> impl Iterator<Item = Term> {
    let terms = &terms[..terms.len().min(MOST_COMBINED)];
    (1..terms.len())
        .flat_map(move |last| terms[..last].iter().map(move |first| combine(first.clone(), terms[last].clone())))
}

/// The absolute value of each difference that is a candidate either way round.
pub fn distances(terms: &[Term]) -> Vec<Term> {
    let opposed = |(place, term): (usize, &Term)| {
        let negated = Sum::difference(&Term::int(0), term);
        let other = terms[place + 1..].iter().find(|other| Sum::of(other) == negated)?;
        Some(Term::ite(Term::less(Term::int(0), term.clone()), term.clone(), other.clone()))
    };
    terms.iter().enumerate().filter_map(opposed).take(MOST_COMBINED).collect()
}

/// All the terms combined, if that is more than a pair.
pub fn whole(terms: &[Term], combine: fn(Term, Term) -> Term) -> impl Iterator<Item = Term> {
    terms.iter().cloned().reduce(combine).filter(|_| (3..=MOST_COMBINED).contains(&terms.len())).into_iter()
}

/// `0 <= term`, with what it takes away on the left.
pub fn is_not_negative(term: &Term) -> Term {
    match term.kind() {
        TermKind::Binary(Binary::Subtract, greater, lesser) => Term::at_most(lesser.clone(), greater.clone()),
        _ => Term::at_most(Term::int(0), term.clone()),
    }
}

/// The weighted sum of the terms, and a constant.
pub fn weighted(terms: &[Term], weights: &[BigInt], constant: &BigInt) -> Term {
    let mut sum = Sum { parts: Vec::new(), constant: constant.clone() };
    terms.iter().zip(weights).for_each(|(term, weight)| sum.add(term, weight));
    sum.term()
}
