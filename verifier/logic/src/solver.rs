//! The solver's public face: shares the components out among threads, and routes later questions to them.

use crate::cache::Cache;
use crate::formula::{Formulas, Id, Lowering, Symbols};
use crate::infer::{Inference, Tools};
use crate::outline::Outline;
use crate::smt::{Prover, in_time};
use crate::{Answer, Failure, Limits, NodeId, Sort, Statistics, Stop, System, Term, UnknownId, Value, Var};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A lane pays for a Z3 context of its own, so it gets at least this many nodes.
const LANE_NODES: usize = 10_000;
const LANES: usize = 8;
/// Formulas are walked recursively, here and in Z3. Untouched stack costs no memory.
const STACK_BYTES: usize = 512 << 20;

/// Solves a [`System`], then answers questions against its solution. Deep systems need a large stack.
///
/// Once it has [stopped](Self::stopped), it proves nothing more.
pub struct Solver<'a> {
    limits: Limits,
    outline: Result<Outline<'a>, Stop>,
    inferences: Vec<Option<Inference<'a>>>,
    /// Serves the first lane and all later questions.
    prover: Prover,
    cache: Cache,
    /// What the other lanes' provers spent.
    spent: Statistics,
    stop: Option<Stop>,
}

/// A run of components that one prover solves in order. Lanes do not depend on the number of threads, so neither
/// does anything that Z3 answers or counts.
struct Lane<'a> {
    first: usize,
    solved: Result<(Vec<Inference<'a>>, Vec<Failure>), Stop>,
    spent: Statistics,
}

impl<'a> Solver<'a> {
    pub fn new(system: &'a System, limits: Limits) -> Self {
        let outline = Outline::new(system);
        let components = outline.as_ref().map_or(0, |outline| outline.components.len());
        Self {
            stop: outline.as_ref().err().cloned(),
            outline,
            inferences: std::iter::repeat_with(|| None).take(components).collect(),
            prover: Prover::new(&limits),
            cache: Cache::default(),
            spent: Statistics::default(),
            limits,
        }
    }

    /// Reuses the answers in what [`Self::saved_cache`] gave in an earlier run, and records this run's.
    /// Any other bytes count as an empty cache.
    pub fn load_cache(&mut self, bytes: &[u8]) {
        self.cache = Cache::load(bytes, &self.limits);
    }

    /// The answers that were used or found since [`Self::load_cache`].
    pub fn saved_cache(&self) -> Vec<u8> {
        self.cache.save()
    }

    /// The heads that fail, in the order of their nodes.
    pub fn solve(&mut self) -> Result<Vec<Failure>, Stop> {
        if let Some(stop) = &self.stop {
            return Err(stop.clone());
        }
        let mut failures = Vec::new();
        for lane in self.run_lanes()? {
            self.spent.queries += lane.spent.queries;
            self.spent.resources += lane.spent.resources;
            let (inferences, failed) = lane.solved.inspect_err(|stop| self.stop = Some(stop.clone()))?;
            self.inferences[lane.first..].iter_mut().zip(inferences).for_each(|(slot, new)| *slot = Some(new));
            failures.extend(failed);
        }
        failures.sort_by_key(|failure| failure.node);
        Ok(failures)
    }

    /// Whether the term follows from the hypotheses at a head or probe. The unknowns are solved with the first tier of
    /// qualifiers, or with more where a head or [`Self::strengthen`] called for them.
    pub fn holds(&mut self, node: NodeId, term: &Term) -> Answer {
        if node == NodeId::ROOT {
            let answer = self.standalone(None, term, &[], |prover, formulas, goal, _| prover.prove(formulas, goal));
            return answer.unwrap_or(Answer::Unknown);
        }
        self.at(node, |inference, tools| inference.holds(tools, node, term)).unwrap_or(Answer::Unknown)
    }

    /// Whether [`Self::holds`] and [`Self::model`] may use non-linear arithmetic, as they do at first.
    pub fn set_nonlinear(&mut self, is_allowed: bool) {
        self.prover.is_nonlinear = is_allowed;
    }

    /// Solves the unknowns that the node depends on with further qualifiers. False if none is left that helps.
    pub fn strengthen(&mut self, node: NodeId) -> bool {
        self.at(node, |inference, tools| inference.strengthen(tools, node)).unwrap_or(false)
    }

    /// Values of the terms that agree with the hypotheses at the node and with the assumption.
    pub fn model(&mut self, node: NodeId, assumption: &Term, terms: &[Term]) -> Option<Vec<Value>> {
        if node == NodeId::ROOT {
            return self.standalone(None, assumption, terms, Prover::witness)?;
        }
        self.at(node, |inference, tools| inference.model(tools, node, assumption, terms))?
    }

    /// What qualifiers can say of an unknown, over its parameters and the variables in its scope.
    pub fn solution(&mut self, unknown: UnknownId) -> Term {
        let mentions = |slot: &Option<Inference>| slot.as_ref().is_some_and(|inference| inference.has_unknown(unknown));
        let component = self.inferences.iter().position(mentions);
        let solve = |component| self.with(component, |inference, tools| inference.solution(tools, unknown));
        component.and_then(solve).unwrap_or_else(|| Term::bool(true))
    }

    /// Like [`satisfy`], within this solver's limits and without starting Z3 again.
    pub fn satisfy(&mut self, sorts: &[Sort], term: &Term) -> Option<Vec<Value>> {
        let mut system = System::new();
        let variables: Vec<Var> = sorts.iter().map(|sort| system.add_variable(None, sort.clone())).collect();
        let variables: Vec<Term> = variables.into_iter().map(Term::var).collect();
        self.standalone(Some(&Outline::new(&system).ok()?), term, &variables, Prover::witness)?
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.spent;
        self.prover.add_statistics(&mut statistics);
        self.inferences.iter().flatten().for_each(|inference| inference.add_statistics(&mut statistics));
        statistics
    }

    /// Why questions are no longer answered.
    pub fn stopped(&self) -> Option<Stop> {
        self.stop.clone()
    }

    fn run_lanes(&mut self) -> Result<Vec<Lane<'a>>, Stop> {
        let (outline, cache, limits) = (self.outline.as_ref().map_err(Stop::clone)?, &self.cache, &self.limits);
        let ranges = lanes(outline);
        let run = |range: &Range<usize>, prover: &mut Prover| {
            let solved = solve_in_order(&mut Tools { outline, prover, cache }, range.clone(), limits);
            Lane { first: range.start, solved, spent: Statistics::default() }
        };
        let next = AtomicUsize::new(1);
        let take_lanes = || {
            let run_apart = |range| {
                let mut prover = Prover::new(limits);
                let mut lane = run(range, &mut prover);
                prover.add_statistics(&mut lane.spent);
                lane
            };
            std::iter::from_fn(|| ranges.get(next.fetch_add(1, Ordering::Relaxed))).map(run_apart).collect::<Vec<_>>()
        };
        let mut lanes = std::thread::scope(|scope| {
            // A thread that cannot be started leaves its lanes to the others.
            let spawn = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, take_lanes).ok();
            let workers: Vec<_> = (1..limits.jobs.min(ranges.len())).filter_map(spawn).collect();
            let mut lanes = vec![run(&ranges[0], &mut self.prover)];
            lanes.extend(take_lanes());
            for worker in workers {
                lanes.extend(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            lanes
        });
        lanes.sort_by_key(|lane| lane.first);
        Ok(lanes)
    }

    fn at<T>(
        &mut self,
        node: NodeId,
        ask: impl FnOnce(&mut Inference<'a>, &mut Tools<'a, '_>) -> Result<T, Stop>,
    ) -> Option<T> {
        self.with(self.outline.as_ref().ok()?.component(node)?, ask)
    }

    fn with<T>(
        &mut self,
        component: usize,
        ask: impl FnOnce(&mut Inference<'a>, &mut Tools<'a, '_>) -> Result<T, Stop>,
    ) -> Option<T> {
        let outline = self.outline.as_ref().ok().filter(|_| self.stop.is_none())?;
        let attempt = || {
            let inference = match &mut self.inferences[component] {
                Some(inference) => inference,
                slot => slot.insert(Inference::new(outline, component, self.limits.expansion)?),
            };
            ask(inference, &mut Tools { outline, prover: &mut self.prover, cache: &self.cache })
        };
        attempt().map_err(|stop| self.stop = Some(stop)).ok()
    }

    /// Asks about a predicate and some terms under no hypotheses, in this system or in another.
    fn standalone<T>(
        &mut self,
        other: Option<&Outline>,
        predicate: &Term,
        terms: &[Term],
        ask: impl FnOnce(&mut Prover, &mut Formulas, Id, &[Id]) -> Result<T, Stop>,
    ) -> Option<T> {
        let outline = other.or(self.outline.as_ref().ok()).filter(|_| self.stop.is_none())?;
        let (mut formulas, mut symbols) = (Formulas::new(), Symbols::default());
        let mut lowering =
            Lowering { outline, formulas: &mut formulas, symbols: &mut symbols, node: NodeId::ROOT, arguments: &[] };
        let terms: Result<Vec<Id>, _> = terms.iter().map(|term| lowering.term(term).map(|(id, _)| id)).collect();
        let lowered = terms.and_then(|terms| Ok((lowering.predicate(predicate)?, terms)));
        let answer = lowered.map_err(|fault| Stop::Internal(format!("a question is malformed: {fault}")));
        let answer = answer.and_then(|(predicate, terms)| {
            self.prover.enter(&formulas, &[]);
            ask(&mut self.prover, &mut formulas, predicate, &terms)
        });
        answer.map_err(|stop| self.stop = Some(stop)).ok()
    }
}

/// Values for `Var(0)`, `Var(1)`, … of the given sorts that make the term true.
pub fn satisfy(sorts: &[Sort], term: &Term) -> Option<Vec<Value>> {
    Solver::new(&System::new(), Limits::default()).satisfy(sorts, term)
}

/// Divides the components into at least one run, of similar sizes.
fn lanes(outline: &Outline) -> Vec<Range<usize>> {
    let total = outline.system.nodes.len();
    let share = total / (total / LANE_NODES).clamp(1, LANES);
    let (mut lanes, mut start, mut nodes) = (Vec::new(), 0, 0);
    for (index, component) in outline.components.iter().enumerate() {
        if nodes >= share {
            lanes.push(start..index);
            (start, nodes) = (index, 0);
        }
        nodes += component.nodes;
    }
    lanes.push(start..outline.components.len());
    lanes
}

fn solve_in_order<'a>(
    tools: &mut Tools<'a, '_>,
    components: Range<usize>,
    limits: &Limits,
) -> Result<(Vec<Inference<'a>>, Vec<Failure>), Stop> {
    let (mut inferences, mut failures) = (Vec::new(), Vec::new());
    for component in components {
        in_time(limits)?;
        let mut inference = Inference::new(tools.outline, component, limits.expansion)?;
        failures.extend(inference.failures(tools)?);
        inferences.push(inference);
    }
    Ok((inferences, failures))
}
