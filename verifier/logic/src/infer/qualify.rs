//! Instantiates qualifiers for an unknown.

use super::problem::Problem;
use crate::formula::{Id, Lowered, Op};
use crate::outline::Outline;
use crate::{NodeId, NodeKind, Qualifier, Sort, Term, TermKind, UnknownId, Var};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The most instances of one qualifier for one unknown. The nearest offers are tried first.
const INSTANCES: usize = 400;

pub(crate) struct Candidate {
    /// Over [`Op::Parameter`]s and the variables in the unknown's scope.
    pub formula: Id,
    /// The qualifier and its arguments, as indices into the unknown's [`Choices`]. None for `false`.
    source: Option<(usize, Chosen)>,
}

type Chosen = SmallVec<[usize; 3]>;

/// What an unknown's qualifiers may be said of: its parameters, then the offers in its scope from the nearest up.
pub(crate) struct Choices<'a> {
    scope: NodeId,
    parameters: usize,
    choices: Vec<Choice<'a>>,
}

struct Choice<'a> {
    term: Term,
    sort: &'a Sort,
    lowered: Lowered,
}

impl Candidate {
    pub const FALSE: Self = Self { formula: Id::FALSE, source: None };
}

impl<'a> Choices<'a> {
    pub fn new(outline: &Outline<'a>, problem: &mut Problem, unknown: UnknownId) -> Self {
        let system = outline.system;
        let declared = &system.unknowns[unknown.0 as usize];
        let mut choices = Vec::new();
        for (position, parameter) in declared.parameters.iter().enumerate() {
            let sort = system.sort(*parameter);
            let id = problem.formulas.intern(Op::Parameter(position as u32), sort.representation().into(), &[]);
            choices.push(Choice { term: Term::var(*parameter), sort, lowered: (id, sort.representation()) });
        }
        let mut seen = FxHashSet::default();
        let mut node = declared.scope;
        while node != NodeId::ROOT {
            if let NodeKind::Offer(term, sort) = &system.node(node).kind
                && *sort != Sort::Function
            {
                let mut lowering = problem.lowering(outline, node, &[]);
                if let Ok(id) = lowering.term(term).and_then(|found| lowering.convert(found, sort.representation()))
                    && seen.insert((id, sort))
                {
                    choices.push(Choice { term: term.clone(), sort, lowered: (id, sort.representation()) });
                }
            }
            node = system.node(node).parent;
        }
        Self { scope: declared.scope, parameters: declared.parameters.len(), choices }
    }

    /// The unknown's parameters.
    pub fn parameters(&self) -> Vec<Id> {
        self.choices[..self.parameters].iter().map(|choice| choice.lowered.0).collect()
    }

    /// The instances of these qualifiers that are well sorted, in scope, and not yet `seen`.
    pub fn instantiate(
        &self,
        outline: &Outline,
        problem: &mut Problem,
        qualifiers: &[usize],
        mut seen: FxHashSet<Id>,
    ) -> Vec<Candidate> {
        seen.insert(Id::TRUE);
        let (mut matches, mut candidates) = (Vec::new(), Vec::new());
        for &index in qualifiers {
            let Qualifier { parameters, body, .. } = &outline.system.qualifiers[index];
            let sorts: SmallVec<[&Sort; 3]> =
                parameters.iter().map(|variable| outline.system.sort(*variable)).collect();
            self.search(&sorts, &mut Vec::new(), &mut Chosen::new(), &mut matches);
            for chosen in matches.drain(..) {
                let lowered = chosen.iter().map(|choice| self.choices[*choice].lowered);
                let arguments: SmallVec<[(Var, Lowered); 3]> = parameters.iter().copied().zip(lowered).collect();
                if let Ok(formula) = problem.lowering(outline, self.scope, &arguments).predicate(body)
                    && seen.insert(formula)
                {
                    candidates.push(Candidate { formula, source: Some((index, chosen)) });
                }
            }
        }
        candidates
    }

    fn search(&self, sorts: &[&Sort], bound: &mut Vec<(u32, &'a Sort)>, chosen: &mut Chosen, found: &mut Vec<Chosen>) {
        let Some(pattern) = sorts.get(chosen.len()) else { return found.push(chosen.clone()) };
        let range = if chosen.is_empty() { 0..self.parameters.min(1) } else { 1..self.choices.len() };
        for index in range {
            let (sort, before) = (self.choices[index].sort, bound.len());
            if found.len() < INSTANCES
                && *sort != Sort::Function
                && !chosen.contains(&index)
                && fits(pattern, sort, bound)
            {
                chosen.push(index);
                self.search(sorts, bound, chosen, found);
                chosen.pop();
            }
            bound.truncate(before);
        }
    }

    /// A candidate in the client's terms.
    pub fn term(&self, outline: &Outline, candidate: &Candidate) -> Term {
        let Some((index, chosen)) = &candidate.source else { return Term::bool(false) };
        let Qualifier { parameters, body, .. } = &outline.system.qualifiers[*index];
        body.substitute(&|variable| {
            let position = parameters.iter().position(|parameter| *parameter == variable)?;
            Some(self.choices[chosen[position]].term.clone())
        })
    }
}

/// The qualifiers for a component. One that applies a function of which the constraints say nothing is of no use.
pub(crate) fn relevant_qualifiers(outline: &Outline, problem: &Problem, component: usize) -> Vec<usize> {
    let constrained = |index: &usize| {
        let mut all = true;
        outline.system.qualifiers[*index].body.visit(&mut |term| {
            if let TermKind::Apply(function, _) = term.kind() {
                all &= problem.symbols.functions.get(function).is_some_and(|n| *n < problem.constrained_functions);
            }
        });
        all
    };
    let offered = outline.general_qualifiers.iter().chain(&outline.components[component].qualifiers);
    offered.copied().filter(constrained).collect()
}

fn fits<'a>(pattern: &Sort, sort: &'a Sort, bound: &mut Vec<(u32, &'a Sort)>) -> bool {
    match (pattern, sort) {
        (Sort::Any(number), _) => match bound.iter().find(|(other, _)| other == number) {
            Some((_, earlier)) => *earlier == sort,
            None => {
                bound.push((*number, sort));
                true
            }
        },
        (Sort::Set(pattern), Sort::Set(sort)) => fits(pattern, sort, bound),
        (Sort::Data(expected, patterns), Sort::Data(found, sorts)) => {
            expected == found && patterns.iter().zip(sorts.iter()).all(|(pattern, sort)| fits(pattern, sort, bound))
        }
        _ => pattern == sort,
    }
}
