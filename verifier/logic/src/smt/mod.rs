//! Decides whether hypotheses imply goals. Z3 is started by the first question that needs it.

mod heap;
mod session;
mod z3;

pub use z3::z3_version;

use crate::formula::{Contents, Evaluator, Formulas, Id, Ids, Op};
use crate::scout::{CounterModel, Finding, Scout};
use crate::{Answer, Limits, Statistics, Stop, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use session::Session;
use std::time::Instant;
use z3::{Engine, Model, Satisfiable};

/// How many counter-models are kept for the same hypotheses.
const COUNTER_MODELS: usize = 48;
/// A unit of resource takes far longer in non-linear arithmetic, so such a query gets this many times fewer.
const NONLINEAR_DEARNESS: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Theory {
    /// Products and quotients of variables are uninterpreted.
    Linear,
    Nonlinear,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hypothesis {
    pub formula: Id,
    /// It is likely to be retracted while those before it stay.
    pub opens_scope: bool,
}

pub(crate) struct Prover {
    limits: Limits,
    /// Products and quotients of variables may be given their real meaning.
    pub is_nonlinear: bool,
    session: Option<Session>,
    /// Whose formulas these are: here, and in the session.
    component: Option<u64>,
    session_component: Option<u64>,
    stack: Vec<Entry>,
    /// The conjuncts of the hypotheses, as a set and in order.
    facts: FxHashSet<Id>,
    trail: Vec<Id>,
    /// Numbers each sequence of hypotheses, by the number of the sequence before its last. The empty one is 0.
    contexts: FxHashMap<(u32, Id), u32>,
    answers: FxHashMap<(u32, Id), Answer>,
    /// How many hypotheses Z3 has, and the first of each of its scopes.
    asserted: usize,
    scopes: Vec<usize>,
    queries: u64,
    /// With the number of hypotheses that it has.
    scout: Option<(Scout, usize)>,
    /// By context, the most useful first.
    counter_models: FxHashMap<u32, Vec<CounterModel>>,
}

struct Entry {
    hypothesis: Hypothesis,
    context: u32,
    facts_before: usize,
}

enum Outcome {
    Valid,
    /// With a model, if one was asked for.
    Refuted(Option<Model>),
    Unknown,
}

impl Outcome {
    fn answer(&self) -> Answer {
        match self {
            Outcome::Valid => Answer::Valid,
            Outcome::Refuted(_) => Answer::Invalid,
            Outcome::Unknown => Answer::Unknown,
        }
    }
}

/// A check of the hypotheses together with one more formula.
#[derive(Clone, Copy)]
struct Query<'a> {
    formula: Id,
    /// Present if a model is wanted: terms, beyond those asserted, whose axioms it must obey.
    observed: Option<&'a [Id]>,
}

impl Prover {
    pub fn new(limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            is_nonlinear: true,
            session: None,
            component: None,
            session_component: None,
            stack: Vec::new(),
            facts: FxHashSet::default(),
            trail: Vec::new(),
            contexts: FxHashMap::default(),
            answers: FxHashMap::default(),
            asserted: 0,
            scopes: Vec::new(),
            queries: 0,
            scout: None,
            counter_models: FxHashMap::default(),
        }
    }

    pub fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.queries += self.queries;
        statistics.resources += self.session.as_ref().map_or(0, Session::resources);
    }

    /// Sets the hypotheses for the questions that follow. Those in common with the last ones stay asserted.
    pub fn enter(&mut self, formulas: &Formulas, hypotheses: &[Hypothesis]) {
        if self.component.replace(formulas.identity()) != Some(formulas.identity()) {
            self.retract(0);
            self.scout = None;
            self.counter_models.clear();
            self.contexts.clear();
            self.answers.clear();
        }
        let kept = self.stack.iter().zip(hypotheses).take_while(|(old, new)| old.hypothesis == **new).count();
        self.retract(kept);
        for hypothesis in &hypotheses[kept..] {
            let (before, next) = (self.context(), self.contexts.len() as u32 + 1);
            let context = *self.contexts.entry((before, hypothesis.formula)).or_insert(next);
            self.stack.push(Entry { hypothesis: *hypothesis, context, facts_before: self.trail.len() });
            let mut pending = Ids::from_slice(&[hypothesis.formula]);
            while let Some(fact) = pending.pop() {
                if self.facts.insert(fact) {
                    self.trail.push(fact);
                    if formulas.op(fact) == Op::And {
                        pending.extend_from_slice(formulas.operands(fact));
                    }
                }
            }
        }
    }

    pub fn prove(&mut self, formulas: &mut Formulas, goal: Id) -> Result<Answer, Stop> {
        let mut open = formulas.conjuncts(goal);
        open.retain(|conjunct| self.recall(*conjunct) != Some(Answer::Valid));
        let goal = formulas.and(&open);
        if let Some(answer) = self.recall(goal) {
            return Ok(answer);
        }
        let query = Query { formula: formulas.not(goal), observed: None };
        let answer = self.check_patiently(formulas, query)?.answer();
        self.answers.insert((self.context(), goal), answer);
        Ok(answer)
    }

    /// Whether the goal can be refuted without Z3. A search for a metric asks about many goals under the same
    /// hypotheses, and most are false in a model that refuted an earlier one.
    pub fn refutes(&mut self, formulas: &mut Formulas, goal: Id) -> Result<bool, Stop> {
        in_time(&self.limits)?;
        if let Some(answer) = self.recall(goal) {
            return Ok(answer == Answer::Invalid);
        }
        let models = self.counter_models.entry(self.context()).or_default();
        if let Some(position) = models.iter().position(|model| Evaluator::new(formulas, model, 0).refutes(goal)) {
            models[..=position].rotate_right(1);
            return Ok(true);
        }
        let scout = briefed(&mut self.scout, &self.stack, formulas);
        let refuted = scout.refute(formulas, goal) == Finding::CounterModel;
        if refuted {
            models.truncate(COUNTER_MODELS - 1);
            models.insert(0, scout.counter_model(formulas));
        }
        Ok(refuted)
    }

    /// Looks for a counter-model without Z3. A goal that has none is likely to be valid, but is not proved.
    pub fn scout(&mut self, formulas: &mut Formulas, goal: Id) -> Result<Finding, Stop> {
        in_time(&self.limits)?;
        if self.recall(goal) == Some(Answer::Valid) {
            return Ok(Finding::Nothing);
        }
        Ok(briefed(&mut self.scout, &self.stack, formulas).refute(formulas, goal))
    }

    /// Evaluates in the counter-model that [`Self::scout`] has just found.
    pub fn scouted<'a>(&'a mut self, formulas: &'a mut Formulas, seed: u64) -> Evaluator<'a, &'a Scout> {
        let scout = briefed(&mut self.scout, &self.stack, formulas);
        let mut evaluator = Evaluator::new(formulas, &*scout, seed);
        debug_assert!(!self.stack.iter().any(|entry| evaluator.refutes(entry.hypothesis.formula)));
        evaluator
    }

    /// Like [`Self::prove`], with the real meaning of products and quotients.
    pub fn prove_nonlinear(&mut self, formulas: &mut Formulas, goal: Id) -> Result<Answer, Stop> {
        let query = Query { formula: formulas.not(goal), observed: None };
        Ok(self.check_nonlinear(formulas, query)?.answer())
    }

    /// Answers many goals by few queries: it asks for a conjunction, and drops all that a counter-model refutes.
    pub fn sift(&mut self, formulas: &mut Formulas, goals: &[Id]) -> Result<Vec<Answer>, Stop> {
        let mut seen = FxHashSet::default();
        let mut open: Vec<Id> = goals.iter().copied().filter(|goal| seen.insert(*goal)).collect();
        let mut batch = usize::MAX;
        loop {
            open.retain(|goal| self.recall(*goal).is_none());
            if open.is_empty() {
                return Ok(goals.iter().map(|goal| self.recall(*goal).unwrap_or(Answer::Unknown)).collect());
            }
            let asked = if open.contains(&Id::FALSE) { &[Id::FALSE] } else { &open[..batch.min(open.len())] };
            let all = formulas.and(asked);
            let query = Query { formula: formulas.not(all), observed: (open.len() > 1).then_some(&[]) };
            let (outcome, context) = (self.check_patiently(formulas, query)?, self.context());
            if asked.len() == 1 || matches!(outcome, Outcome::Valid) {
                self.answers.extend(asked.iter().map(|goal| ((context, *goal), outcome.answer())));
            }
            if let (Outcome::Refuted(Some(model)), Some(session)) = (outcome, &self.session) {
                let mut evaluator = Evaluator::new(formulas, session.interpretation(model), self.queries);
                for goal in open.iter().filter(|goal| evaluator.refutes(**goal)) {
                    self.answers.entry((context, *goal)).or_insert(Answer::Invalid);
                }
            }
            if asked.iter().all(|goal| self.recall(*goal).is_none()) {
                batch = 1;
            }
        }
    }

    /// The values of the terms in a model of the hypotheses and the assumption.
    pub fn witness(
        &mut self,
        formulas: &mut Formulas,
        assumption: Id,
        terms: &[Id],
    ) -> Result<Option<Vec<Value>>, Stop> {
        let query = Query { formula: assumption, observed: Some(terms) };
        let mut asserted = self.stack.iter().map(|entry| entry.hypothesis.formula).chain([assumption]);
        let outcome = if self.is_nonlinear && asserted.any(|formula| formulas.has(formula, Contents::NONLINEAR)) {
            self.check_nonlinear(formulas, query)?
        } else {
            self.check_patiently(formulas, query)?
        };
        let (Outcome::Refuted(Some(model)), Some(session)) = (outcome, &mut self.session) else { return Ok(None) };
        terms
            .iter()
            .map(|term| Ok(Some(model.value(session.translate(formulas, *term)?, formulas.ty(*term)))))
            .collect()
    }

    fn context(&self) -> u32 {
        self.stack.last().map_or(0, |entry| entry.context)
    }

    fn recall(&self, goal: Id) -> Option<Answer> {
        let known = |goal: Id| self.answers.get(&(self.context(), goal)).copied();
        let absurd = || self.facts.contains(&Id::FALSE) || known(Id::FALSE) == Some(Answer::Valid);
        if goal == Id::TRUE || self.facts.contains(&goal) || absurd() { Some(Answer::Valid) } else { known(goal) }
    }

    /// Keeps only so many hypotheses. Z3 follows at the next check.
    fn retract(&mut self, kept: usize) {
        if let Some(first) = self.stack.get(kept) {
            for fact in self.trail.drain(first.facts_before..) {
                self.facts.remove(&fact);
            }
            self.stack.truncate(kept);
        }
        self.scout.take_if(|(_, assumed)| *assumed > kept);
        while self.asserted > kept {
            self.asserted = self.scopes.pop().unwrap_or(0);
        }
    }

    /// A solver's past can make a query far dearer, so one that gives up is replaced and asked again.
    fn check_patiently(&mut self, formulas: &mut Formulas, query: Query) -> Result<Outcome, Stop> {
        match self.check(formulas, query, Theory::Linear)? {
            Outcome::Unknown => self.check_afresh(formulas, query, Theory::Linear, Engine::Newer),
            outcome => Ok(outcome),
        }
    }

    fn check_nonlinear(&mut self, formulas: &mut Formulas, query: Query) -> Result<Outcome, Stop> {
        match self.check_afresh(formulas, query, Theory::Nonlinear, Engine::Older)? {
            Outcome::Unknown => self.check_afresh(formulas, query, Theory::Nonlinear, Engine::Newer),
            outcome => Ok(outcome),
        }
    }

    fn check_afresh(
        &mut self,
        formulas: &mut Formulas,
        query: Query,
        theory: Theory,
        engine: Engine,
    ) -> Result<Outcome, Stop> {
        self.restart(engine, self.limits.resources / if theory == Theory::Linear { 1 } else { NONLINEAR_DEARNESS })?;
        let outcome = self.check(formulas, query, theory)?;
        self.restart(Engine::Older, self.limits.resources)?;
        Ok(outcome)
    }

    fn restart(&mut self, engine: Engine, resources: u32) -> Result<(), Stop> {
        self.asserted = 0;
        self.scopes.clear();
        started(&mut self.session, &self.limits)?.restart(engine, resources)
    }

    fn check(&mut self, formulas: &mut Formulas, query: Query, theory: Theory) -> Result<Outcome, Stop> {
        in_time(&self.limits)?;
        let session = started(&mut self.session, &self.limits)?;
        if std::mem::replace(&mut self.session_component, self.component) != self.component {
            session.change_component()?;
        }
        session.pop_to(self.scopes.len())?;
        for (index, entry) in self.stack.iter().enumerate().skip(self.asserted) {
            if index == self.asserted || entry.hypothesis.opens_scope {
                self.scopes.push(index);
                session.push()?;
            }
            session.assert(formulas, entry.hypothesis.formula)?;
        }
        self.asserted = self.stack.len();
        session.push()?;
        session.assert(formulas, query.formula)?;
        query.observed.unwrap_or_default().iter().try_for_each(|term| session.assert_axioms(formulas, *term))?;
        if theory == Theory::Nonlinear {
            session.assert_meanings(formulas)?;
        }
        self.queries += 1;
        Ok(match session.check()? {
            Satisfiable::No => Outcome::Valid,
            Satisfiable::Yes => Outcome::Refuted(query.observed.map(|_| session.model()).transpose()?),
            Satisfiable::Unknown => in_time(&self.limits).map(|()| Outcome::Unknown)?,
        })
    }
}

pub(crate) fn in_time(limits: &Limits) -> Result<(), Stop> {
    if limits.deadline.is_some_and(|deadline| Instant::now() >= deadline) { Err(Stop::Timeout) } else { Ok(()) }
}

/// The scout, once it has all the hypotheses.
fn briefed<'a>(scout: &'a mut Option<(Scout, usize)>, stack: &[Entry], formulas: &mut Formulas) -> &'a mut Scout {
    let (scout, assumed) = scout.get_or_insert_with(|| (Scout::new(), 0));
    for entry in &stack[std::mem::replace(assumed, stack.len())..] {
        scout.assume(formulas, entry.hypothesis.formula);
    }
    scout
}

fn started<'a>(session: &'a mut Option<Session>, limits: &Limits) -> Result<&'a mut Session, Stop> {
    Ok(match session {
        Some(session) => session,
        None => session.insert(Session::new(limits)?),
    })
}
