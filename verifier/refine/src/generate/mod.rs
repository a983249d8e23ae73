//! Walks the core and builds the tree of constraints.
//!
//! Checking is bidirectional: `check` pushes a refinement type into an expression, and `infer` gives a [`Value`],
//! whose facts are then hypotheses on the path to [`Generator::at`].

mod apply;
mod bindings;
mod construct;
mod definitions;
mod dictionaries;
mod endless;
mod expression;
mod globals;
mod holes;
mod inhabited;
mod instantiate;
mod matching;
mod obligation;
mod observe;
mod recursion;
mod seriousness;
mod sizes;
mod special;
mod subtype;
mod taint;
mod template;
mod values;
mod weaken;

pub use obligation::{Obligation, Purpose, Question, Reason};
pub use observe::Observation;
pub use recursion::RecursiveGroup;

use crate::rtype::RType;
use crate::specs::{Scope, Specs};
use crate::uses::Uses;
use ebb_haskell::Program;
use ebb_haskell::core::{Expr, LocalId};
use ebb_haskell::program::{ConId, GlobalId};
use ebb_haskell::types::{Substitution, Type};
use ebb_logic::{NodeId, NodeKind, Sort, Term, Var};
use ebb_syntax::Span;
use ebb_termination::{Analysis, Binder};
use obligation::Blame;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// What earlier rounds have found out.
#[derive(Clone, Default, PartialEq)]
pub struct Plan {
    /// The binders that may diverge by their own recursion.
    pub serious: FxHashSet<Binder>,
    /// How often an obligation in each local binding has failed. Such a binding is checked where it is demanded.
    pub failures: FxHashMap<LocalId, u8>,
    /// The top-level binders that `--trust-lazy` lets believe `false` of an `undefined` argument or binding.
    pub credulous: FxHashSet<Binder>,
    /// Whether to infer how the elements of each list relate, although no spec speaks of that.
    pub orders_lists: bool,
    /// No binding is moved, whatever fails.
    pub keeps_bindings: bool,
}

pub struct Constraints {
    pub obligations: FxHashMap<NodeId, Obligation>,
    pub questions: Vec<Question>,
    pub groups: Vec<RecursiveGroup>,
    /// Stands for "no serious term diverges". It guards every fact that laziness withholds, and is never assumed.
    pub convergence: Var,
    pub is_too_large: bool,
    /// Both are empty unless types are asked for.
    pub observations: Vec<Observation>,
    pub serious: FxHashSet<ebb_syntax::Span>,
}

/// An expression's value. Its own refinement is already a hypothesis, so `ty` refines only its parts.
#[derive(Clone)]
struct Value {
    term: Term,
    ty: RType,
    /// What holds once it has been evaluated.
    if_forced: Term,
}

#[derive(Clone)]
struct Goal {
    ty: RType,
    reason: Reason,
    /// The result's facts will be believed only once it is evaluated, so the proof may suppose that it is.
    is_forced: bool,
}

struct Generator<'g, 'p> {
    specs: &'g mut Specs<'p>,
    program: &'p Program,
    analysis: &'g Analysis,
    plan: &'g Plan,
    output: Constraints,
    at: NodeId,
    /// The binders around the expression in hand, the outermost first.
    within: Rc<[Binder]>,
    /// The locals that a local signature may mention.
    scope: Scope<'p>,
    /// The instance of its Haskell type at which the definition in hand is checked.
    instance: Substitution,
    locals: FxHashMap<LocalId, bindings::Slot<'p>>,
    has_deferred: bool,
    /// How many parameters the definition of each local function has.
    lambdas: FxHashMap<LocalId, usize>,
    /// The locals that are lists without end.
    endless: FxHashSet<LocalId>,
    /// What evaluating each field releases, of the values that are built in view.
    field_evaluations: FxHashMap<(Term, ConId), Vec<Term>>,
    /// The last match of each list with `:`.
    matched_cells: FxHashMap<Term, matching::MatchedCell>,
    tops: FxHashMap<GlobalId, RType>,
    fallbacks: Vec<matching::Fallback<'p>>,
    recursion: recursion::Frames,
    taint: taint::Taint,
}

/// The most nodes in one module's constraints.
pub const MOST_NODES: usize = 5_000_000;

pub fn generate<'p>(specs: &mut Specs<'p>, analysis: &Analysis, uses: &Uses, plan: &Plan) -> Constraints {
    specs.theory.system.nodes.truncate(1);
    specs.theory.system.unknowns.clear();
    let convergence = specs.theory.system.add_variable(Some("converges"), Sort::Bool);
    let output = Constraints {
        obligations: FxHashMap::default(),
        questions: Vec::new(),
        groups: Vec::new(),
        convergence,
        is_too_large: false,
        observations: Vec::new(),
        serious: FxHashSet::default(),
    };
    let mut generator = Generator {
        program: specs.theory.program,
        scope: specs.root_scope(),
        taint: taint::Taint::of(specs, analysis, plan),
        recursion: recursion::Frames::new(crate::leaning::holders_of_endless(specs, analysis, &plan.serious)),
        specs,
        analysis,
        plan,
        output,
        at: NodeId::ROOT,
        within: Rc::from([]),
        instance: Substitution::default(),
        locals: FxHashMap::default(),
        has_deferred: false,
        lambdas: FxHashMap::default(),
        endless: FxHashSet::default(),
        field_evaluations: FxHashMap::default(),
        matched_cells: FxHashMap::default(),
        tops: FxHashMap::default(),
        fallbacks: Vec::new(),
    };
    generator.module(uses);
    generator.observe_seriousness();
    generator.specs.complete_qualifiers();
    generator.output
}

impl Generator<'_, '_> {
    fn add(&mut self, kind: NodeKind) -> NodeId {
        let node = self.specs.theory.system.add_node(self.at, kind);
        self.output.is_too_large |= node.0 as usize > MOST_NODES;
        node
    }

    fn assume(&mut self, fact: Term) {
        if !fact.is_true() {
            self.at = self.add(NodeKind::Assume(fact));
        }
    }

    /// Whether the node is on the path to here.
    fn is_beneath(&self, ancestor: NodeId) -> bool {
        let mut node = self.at;
        while node > ancestor {
            node = self.specs.theory.system.node(node).parent;
        }
        node == ancestor
    }

    /// Works on a branch of its own, whose hypotheses and names end with it.
    fn branch<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (at, scope) = (self.at, self.scope.clone());
        let result = work(self);
        (self.at, self.scope) = (at, scope);
        result
    }

    fn inside<T>(&mut self, binder: Binder, work: impl FnOnce(&mut Self) -> T) -> T {
        let inner = self.within.iter().copied().chain([binder]).collect();
        let outer = std::mem::replace(&mut self.within, inner);
        let result = work(self);
        self.within = outer;
        result
    }

    fn specialised(&self, ty: &Type) -> Type {
        if self.instance.is_empty() { ty.clone() } else { self.program.normalise(&ty.substitute(&self.instance)) }
    }

    fn type_of(&self, expr: &Expr) -> Type {
        self.specialised(&expr.ty)
    }

    fn type_of_local(&self, local: LocalId) -> Type {
        self.specialised(&self.program.code().locals[local.0 as usize].ty)
    }
}

impl Value {
    fn new(term: Term, ty: &RType) -> Self {
        Self { term, ty: ty.with_refinement(Term::bool(true)), if_forced: Term::bool(true) }
    }
}

impl Goal {
    fn new(ty: RType, reason: Reason) -> Self {
        Self { ty, reason, is_forced: false }
    }

    fn with_type(&self, ty: RType) -> Self {
        Self { ty, reason: self.reason, is_forced: self.is_forced }
    }

    fn blame(&self, span: Span) -> Blame {
        Blame { span, reason: self.reason }
    }
}

/// What is left of a function's type after so many arguments.
fn result_after(ty: &Type, count: usize) -> Type {
    match ty {
        Type::Function(_, result) if count > 0 => result_after(result, count - 1),
        Type::Forall(scheme) if count > 0 => result_after(&scheme.body, count),
        _ => ty.clone(),
    }
}

fn arity_of(ty: &Type) -> usize {
    if let Type::Function(_, result) = ty { 1 + arity_of(result) } else { 0 }
}
