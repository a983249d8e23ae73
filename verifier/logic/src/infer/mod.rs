//! Solves one component. Cut unknowns start as `true`, and are solved only when a question fails without them.

mod expand;
mod fixpoint;
mod plan;
mod problem;
mod qualify;

use crate::cache::Cache;
use crate::digest::Digest;
use crate::formula::{Contents, Id, Op, Type};
use crate::outline::Outline;
use crate::smt::{Hypothesis, Prover, Theory};
use crate::{Answer, Cause, Failure, NodeId, Statistics, Stop, Term, UnknownId, Value};
use expand::{Expander, Expansions};
use fixpoint::Inferred;
use plan::{Method, Plan};
use problem::{Problem, malformed};
use qualify::{Candidate, Choices};
use rustc_hash::FxHashMap;

/// What questions about any component draw on.
pub(crate) struct Tools<'a, 'c> {
    pub outline: &'c Outline<'a>,
    pub prover: &'c mut Prover,
    pub cache: &'c Cache,
}

pub(crate) struct Inference<'a> {
    component: usize,
    problem: Problem,
    plans: Vec<Plan>,
    expansions: Expansions,
    /// The current solution of each cut unknown.
    solutions: Vec<Id>,
    inferred: FxHashMap<usize, Inferred<'a>>,
    /// The cut unknowns that the hypotheses above a place apply, once expanded.
    cuts_above: FxHashMap<usize, Vec<usize>>,
    qualifiers: Option<Vec<usize>>,
    /// Stands for the problem and the current solutions, and so decides the answer to every question.
    state: Digest,
}

impl<'a> Inference<'a> {
    pub fn new(outline: &Outline<'a>, component: usize, budget: usize) -> Result<Self, Stop> {
        let problem = Problem::new(outline, &outline.components[component].groups)?;
        let plans = plan::plan(outline, &problem, budget);
        let methods: Vec<Method> = plans.iter().map(|plan| plan.method).collect();
        Ok(Self {
            component,
            state: Digest::of((problem.digest(), methods)),
            solutions: vec![Id::TRUE; plans.len()],
            problem,
            plans,
            expansions: Expansions::default(),
            inferred: FxHashMap::default(),
            cuts_above: FxHashMap::default(),
            qualifiers: None,
        })
    }

    pub fn failures(&mut self, tools: &mut Tools<'a, '_>) -> Result<Vec<Failure>, Stop> {
        let mut failures = Vec::new();
        for obligation in self.problem.obligations.clone() {
            let cause = match self.prove(tools, obligation.place, obligation.goal, usize::MAX)? {
                Answer::Valid => continue,
                Answer::Invalid => Cause::Invalid,
                Answer::Unknown => Cause::Undecided,
            };
            failures.push(Failure { node: obligation.node, cause });
        }
        Ok(failures)
    }

    pub fn holds(&mut self, tools: &mut Tools<'a, '_>, node: NodeId, term: &Term) -> Result<Answer, Stop> {
        let goal = self.predicate(tools.outline, node, term)?;
        self.prove(tools, self.problem.place(node), goal, 1)
    }

    pub fn strengthen(&mut self, tools: &mut Tools<'a, '_>, node: NodeId) -> Result<bool, Stop> {
        let place = self.problem.place(node);
        self.widen(tools, place, 1)?;
        self.widen(tools, place, usize::MAX)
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
        let place = self.problem.place(node);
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
        if self.plans[unknown].is_cut() {
            self.widen_from(tools, vec![unknown], 1)?;
            return Ok(self.inferred[&unknown].term(tools.outline));
        }
        let reads = self.reads(unknown);
        self.widen_from(tools, reads, 1)?;
        let choices = Choices::new(tools.outline, &mut self.problem, id);
        let mut candidates = vec![Candidate::FALSE];
        let qualifiers = self.qualifiers_of_tier(tools.outline, 0);
        choices.instantiate(tools.outline, &mut self.problem, qualifiers.into_iter(), &mut candidates);
        let problem::Unknown { scope, level, .. } = self.problem.unknowns[unknown];
        let op = Op::Unknown { index: unknown as u32, level };
        let applied = self.problem.formulas.intern(op, Type::Bool, &choices.parameters());
        let mut context = self.context(scope);
        context.push(Hypothesis { formula: self.expander().hypothesis(applied), opens_scope: true });
        tools.prover.enter(&self.problem.formulas, &context);
        let goals: Vec<Id> = candidates.iter().map(|candidate| candidate.formula).collect();
        let answers = tools.prover.sift(&mut self.problem.formulas, &goals)?;
        let implied = candidates.iter().zip(answers).filter(|(_, answer)| *answer == Answer::Valid);
        Ok(Term::and(implied.map(|(candidate, _)| choices.term(tools.outline, candidate))))
    }

    pub fn add_statistics(&self, statistics: &mut Statistics) {
        for plan in &self.plans {
            *match plan.method {
                Method::Eliminated => &mut statistics.eliminated,
                Method::CycleCut => &mut statistics.cycle_cuts,
                Method::BudgetCut => &mut statistics.budget_cuts,
            } += 1;
        }
        statistics.candidates += self.inferred.values().map(|inferred| inferred.candidates() as u64).sum::<u64>();
    }

    /// Tries the goal, and again after each of the first `tiers` tiers of qualifiers that is still untried.
    fn prove(&mut self, tools: &mut Tools<'a, '_>, place: usize, goal: Id, tiers: usize) -> Result<Answer, Stop> {
        let mut answer = self.ask(tools, place, goal, Theory::Linear)?;
        while answer != Answer::Valid && self.widen(tools, place, tiers)? {
            answer = self.ask(tools, place, goal, Theory::Linear)?;
        }
        if answer != Answer::Valid && tools.prover.is_nonlinear && self.is_nonlinear(place, goal) {
            answer = self.ask(tools, place, goal, Theory::Nonlinear)?;
        }
        Ok(if answer == Answer::Invalid && self.lost_candidates(place) { Answer::Unknown } else { answer })
    }

    fn ask(&mut self, tools: &mut Tools, place: usize, goal: Id, theory: Theory) -> Result<Answer, Stop> {
        if goal == Id::TRUE {
            return Ok(Answer::Valid);
        }
        let key = Digest::of((self.state, place, self.problem.formulas.digest(goal), theory));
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
        let Self { problem, plans, solutions, expansions, .. } = self;
        Expander { problem, plans, solutions, known: expansions }
    }
}
