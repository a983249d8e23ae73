//! Solves one component. Cut unknowns start as `true`, and are solved only when a question fails without them.
//!
//! Large exact solutions make every question dear, and qualifiers can nearly always say what matters of them. So
//! questions are first asked in a *coarse* view, which cuts those unknowns, and only on failure in a *fine* one.

mod conjunction;
mod expand;
mod fixpoint;
mod plan;
mod problem;
mod qualify;
mod view;

use crate::cache::Cache;
use crate::digest::Digest;
use crate::formula::{Contents, Id, Op, Type};
use crate::outline::Outline;
use crate::smt::{Hypothesis, Prover, Theory};
use crate::{Answer, Cause, Failure, NodeId, Statistics, Stop, Term, UnknownId, Value};
use conjunction::Conjunction;
use expand::Expander;
use fixpoint::Inferred;
use plan::Method;
use problem::{Problem, malformed};
use rustc_hash::{FxHashMap, FxHashSet};
use view::View;

/// The size beyond which the coarse view cuts an unknown.
const COARSE_EXPANSION: usize = 60;
/// A client may have thousands of questions at one place, so they get the fine view only under hypotheses this small.
const LARGEST_QUESTIONED: usize = 2_000;

/// What questions about any component draw on.
pub(crate) struct Tools<'a, 'c> {
    pub outline: &'c Outline<'a>,
    pub prover: &'c mut Prover,
    pub cache: &'c Cache,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Coarse,
    Fine,
}

pub(crate) struct Inference<'a> {
    component: usize,
    problem: Problem,
    /// By [`Detail`]. The fine one is made when it is first needed, with this budget.
    views: Vec<View>,
    budget: usize,
    /// The view in use.
    detail: Detail,
    /// Where the coarse view was not enough.
    fine_places: FxHashSet<usize>,
    /// The current solution of each cut unknown.
    solutions: Vec<Id>,
    inferred: FxHashMap<usize, Inferred<'a>>,
    qualifiers: Option<Vec<usize>>,
    /// Stands for the problem and the current solutions, and so with the view decides the answer to every question.
    state: Digest,
}

impl<'a> Inference<'a> {
    pub fn new(outline: &Outline<'a>, component: usize, budget: usize) -> Result<Self, Stop> {
        let problem = Problem::new(outline, &outline.components[component].groups)?;
        Ok(Self {
            component,
            state: problem.digest(),
            solutions: vec![Id::TRUE; problem.unknowns.len()],
            views: vec![View::new(outline, &problem, budget.min(COARSE_EXPANSION))],
            problem,
            budget,
            detail: Detail::Coarse,
            fine_places: FxHashSet::default(),
            inferred: FxHashMap::default(),
            qualifiers: None,
        })
    }

    pub fn failures(&mut self, tools: &mut Tools<'a, '_>) -> Result<Vec<Failure>, Stop> {
        let mut failures = Vec::new();
        for obligation in self.problem.obligations.clone() {
            let cause = match self.prove_by_all_means(tools, obligation.place, obligation.goal)? {
                Answer::Valid => continue,
                Answer::Invalid => Cause::Invalid,
                Answer::Unknown => Cause::Undecided,
            };
            failures.push(Failure { node: obligation.node, cause });
        }
        Ok(failures)
    }

    pub fn holds(&mut self, tools: &mut Tools<'a, '_>, node: NodeId, term: &Term) -> Result<Answer, Stop> {
        let (goal, place) = (self.predicate(tools.outline, node, term)?, self.look_at(node));
        let answer = self.prove(tools, place, goal, 1)?;
        self.conclude(tools, place, goal, answer)
    }

    pub fn strengthen(&mut self, tools: &mut Tools<'a, '_>, node: NodeId) -> Result<bool, Stop> {
        let place = self.problem.place(node);
        self.detail = Detail::Coarse;
        self.widen(tools, place, 1)?;
        if !self.fine_places.contains(&place) && self.refine(tools.outline, place) {
            return Ok(true);
        }
        Ok(self.widen(tools, place, usize::MAX)?
            || self.refine(tools.outline, place) && self.widen(tools, place, usize::MAX)?)
    }

    pub fn model(
        &mut self,
        tools: &mut Tools<'a, '_>,
        node: NodeId,
        assumption: &Term,
        terms: &[Term],
    ) -> Result<Option<Vec<Value>>, Stop> {
        let assumption = self.predicate(tools.outline, node, assumption)?;
        let mut lowering = self.problem.lowering(tools.outline, node, &[]);
        let terms: Result<Vec<Id>, _> = terms.iter().map(|term| lowering.term(term).map(|(id, _)| id)).collect();
        let terms = terms.map_err(|fault| malformed(node, fault))?;
        let place = self.look_at(node);
        self.widen(tools, place, 1)?;
        self.enter(tools.prover, place);
        tools.prover.witness(&mut self.problem.formulas, assumption, &terms)
    }

    pub fn has_unknown(&self, unknown: UnknownId) -> bool {
        self.problem.symbols.unknowns.contains_key(&unknown)
    }

    /// For an eliminated unknown, the first tier's candidates that its exact solution implies.
    pub fn solution(&mut self, tools: &mut Tools<'a, '_>, id: UnknownId) -> Result<Term, Stop> {
        let unknown = self.problem.symbols.unknowns[&id] as usize;
        self.detail = Detail::Coarse;
        let closure = self.views[self.detail as usize].closure_of_unknown(&self.problem, unknown);
        self.widen_closure(tools, &closure, 1)?;
        if self.view().plans[unknown].is_cut() {
            return Ok(self.inferred[&unknown].conjunction.term(tools.outline));
        }
        let mut conjunction = Conjunction::new(tools.outline, &mut self.problem, unknown);
        let (qualifiers, parameters) = (self.qualifiers_of_tier(tools.outline, 0), conjunction.parameters());
        conjunction.add(tools.outline, &mut self.problem, &qualifiers);
        let problem::Unknown { scope, level, .. } = self.problem.unknowns[unknown];
        let op = Op::Unknown { index: unknown as u32, level };
        let applied = self.problem.formulas.intern(op, Type::Bool, &parameters);
        let mut context = self.context(scope);
        context.push(Hypothesis { formula: self.expander().hypothesis(applied), opens_scope: true });
        tools.prover.enter(&self.problem.formulas, &context);
        conjunction.reopen();
        conjunction.screen(&mut self.expander(), tools.prover, &parameters)?;
        conjunction.sift(&mut self.expander(), tools.prover, &parameters)?;
        Ok(conjunction.term(tools.outline))
    }

    pub fn add_statistics(&self, statistics: &mut Statistics) {
        for plan in self.views.last().into_iter().flat_map(|view| &view.plans) {
            *match plan.method {
                Method::Eliminated => &mut statistics.eliminated,
                Method::CycleCut => &mut statistics.cycle_cuts,
                Method::BudgetCut => &mut statistics.budget_cuts,
            } += 1;
        }
        let counts = self.inferred.values().map(|inferred| inferred.conjunction.candidates().len() as u64);
        statistics.candidates += counts.sum::<u64>();
    }

    /// Tries the first tier of qualifiers in each view, then the others.
    fn prove_by_all_means(&mut self, tools: &mut Tools<'a, '_>, place: usize, goal: Id) -> Result<Answer, Stop> {
        let mut answer = Answer::Invalid;
        for tiers in [1, usize::MAX] {
            self.detail = Detail::Coarse;
            answer = self.prove(tools, place, goal, tiers)?;
            if answer != Answer::Valid && self.refine(tools.outline, place) {
                answer = self.prove(tools, place, goal, tiers)?;
            }
            if answer == Answer::Valid {
                break;
            }
        }
        self.conclude(tools, place, goal, answer)
    }

    /// Tries the goal, and again after each of the first `tiers` tiers of qualifiers that is still untried.
    fn prove(&mut self, tools: &mut Tools<'a, '_>, place: usize, goal: Id, tiers: usize) -> Result<Answer, Stop> {
        let mut answer = self.ask(tools, place, goal, Theory::Linear)?;
        while answer != Answer::Valid && self.widen(tools, place, tiers)? {
            answer = self.ask(tools, place, goal, Theory::Linear)?;
        }
        Ok(answer)
    }

    /// The last word on a goal that has this answer in linear arithmetic.
    fn conclude(&mut self, tools: &mut Tools, place: usize, goal: Id, mut answer: Answer) -> Result<Answer, Stop> {
        if answer != Answer::Valid && tools.prover.is_nonlinear && self.is_nonlinear(place, goal) {
            answer = self.ask(tools, place, goal, Theory::Nonlinear)?;
        }
        Ok(if answer == Answer::Invalid && self.lost_candidates(place) { Answer::Unknown } else { answer })
    }

    /// Changes from the coarse view to the fine one, if that may tell more at the place. Says whether it did.
    fn refine(&mut self, outline: &Outline, place: usize) -> bool {
        let closure = self.closure(place);
        if closure.iter().all(|unknown| self.view().plans[*unknown].method != Method::BudgetCut) {
            return false;
        }
        if self.views.len() == 1 {
            self.views.push(View::new(outline, &self.problem, self.budget));
        }
        self.fine_places.insert(place);
        self.detail = Detail::Fine;
        true
    }

    /// Takes the view for questions at the node, and gives its place.
    fn look_at(&mut self, node: NodeId) -> usize {
        let place = self.problem.place(node);
        self.detail = if self.fine_places.contains(&place) { Detail::Fine } else { Detail::Coarse };
        if self.detail == Detail::Fine && !self.is_within(LARGEST_QUESTIONED, [place]) {
            self.detail = Detail::Coarse;
        }
        place
    }

    /// Whether the hypotheses at the places have no more than so many subformulas in all.
    fn is_within(&mut self, limit: usize, places: impl IntoIterator<Item = usize>) -> bool {
        let mut size = 0;
        places.into_iter().all(|place| {
            let context = self.context(place);
            self.problem.formulas.visit(context.iter().map(|hypothesis| hypothesis.formula), |_| {
                size += 1;
                size <= limit
            });
            size <= limit
        })
    }

    fn view(&self) -> &View {
        &self.views[self.detail as usize]
    }

    fn closure(&mut self, place: usize) -> Vec<usize> {
        self.views[self.detail as usize].closure_of_place(&self.problem, place)
    }

    fn ask(&mut self, tools: &mut Tools, place: usize, goal: Id, theory: Theory) -> Result<Answer, Stop> {
        if goal == Id::TRUE {
            return Ok(Answer::Valid);
        }
        let key = Digest::of((self.state, self.view().digest, place, self.problem.formulas.digest(goal), theory));
        if let Some(&[valid]) = tools.cache.get(key).as_deref() {
            return Ok(if valid { Answer::Valid } else { Answer::Invalid });
        }
        self.enter(tools.prover, place);
        let answer = match theory {
            Theory::Linear if tools.prover.refutes(&mut self.problem.formulas, goal)? => Answer::Invalid,
            Theory::Linear => tools.prover.prove(&mut self.problem.formulas, goal)?,
            Theory::Nonlinear => tools.prover.prove_nonlinear(&mut self.problem.formulas, goal)?,
        };
        if answer != Answer::Unknown {
            tools.cache.put(key, vec![answer == Answer::Valid]);
        }
        Ok(answer)
    }

    fn is_nonlinear(&mut self, place: usize, goal: Id) -> bool {
        let context = self.context(place);
        let formulas = context.iter().map(|hypothesis| hypothesis.formula);
        formulas.chain([goal]).any(|formula| self.problem.formulas.has(formula, Contents::NONLINEAR))
    }

    fn predicate(&mut self, outline: &Outline, node: NodeId, term: &Term) -> Result<Id, Stop> {
        if self.problem.before_definitions.contains(&node) {
            return Err(malformed(node, "a question stands between a binder and its definition"));
        }
        self.problem.lowering(outline, node, &[]).predicate(term).map_err(|fault| malformed(node, fault))
    }

    fn enter(&mut self, prover: &mut Prover, place: usize) {
        let context = self.context(place);
        prover.enter(&self.problem.formulas, &context);
    }

    /// The hypotheses at a place, from the root down, under the current solutions.
    fn context(&mut self, place: usize) -> Vec<Hypothesis> {
        let path: Vec<usize> = self.problem.path(place).collect();
        let mut expander = self.expander();
        let hypothesis = |place: &usize| {
            let place = &expander.problem.places[*place];
            let forks = place.parent == 0 || expander.problem.places[place.parent].branches > 1;
            let opens_scope = forks || !place.unknowns.is_empty();
            Hypothesis { formula: expander.hypothesis(place.hypothesis), opens_scope }
        };
        path.iter().rev().map(hypothesis).collect()
    }

    fn expander(&mut self) -> Expander<'_> {
        Expander::new(&mut self.problem, &mut self.views[self.detail as usize], &self.solutions)
    }
}
