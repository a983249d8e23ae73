//! What the root's core shows of its recursion, without a solver.

mod dispatch;
mod endless;
mod ghosts;
mod knots;
mod labels;
mod polarity;
mod recursion;
mod shapes;
mod smuggling;
mod walk;

use ebb_haskell::Program;
use ebb_haskell::core::{Expr, ExprKind, LocalId, Owner};
use ebb_haskell::program::{ConId, GlobalId, ModuleKind};
use ebb_syntax::{Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
pub struct Analysis {
    groups: Vec<Vec<Binder>>,
    group_of: FxHashMap<Binder, usize>,
    callees: FxHashMap<Address, Vec<Callee>>,
    loops: Vec<Loop>,
    assumptions: Vec<(Option<Span>, String)>,
    looping: FxHashSet<Address>,
    negative_fields: FxHashSet<(ConId, usize)>,
    ghosts: FxHashMap<Binder, Vec<usize>>,
    endless: FxHashSet<Binder>,
    holders: FxHashSet<Binder>,
    behaviours: FxHashMap<GlobalId, Rc<[Behaviour]>>,
}

/// The binders that the user lets diverge, of the root or of an import.
pub struct Marks<'a> {
    pub is_lazy: &'a dyn Fn(Binder) -> bool,
    /// Its own recursion is not proved to end.
    pub is_serious: &'a dyn Fn(Binder) -> bool,
}

/// An occurrence that is given a value which may be endless because of a `lazy` mark.
pub struct Consumption {
    pub found: Loop,
    /// The recursive binders that the value reaches, each with a parameter from 0. All is well if they terminate
    /// whatever those parameters' sizes. `None` if the occurrence may need all of the value in any case.
    pub reached: Option<Vec<(Binder, usize)>>,
    /// The recursive functions of other modules that it reaches, and that another argument may bring to an end.
    pub imports: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Top(Owner),
    Local(LocalId),
}

/// What a library name does that its type does not say.
#[derive(Clone, Debug)]
pub struct Behaviour {
    pub word: Symbol,
    /// Of arguments, from 1.
    pub positions: Vec<usize>,
    pub callees: Vec<GlobalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    pub binder: Binder,
    /// The occurrence's arguments are the callee's, in order. Otherwise other code calls it, on any arguments.
    pub direct: bool,
}

/// A way to diverge that has no metric to try.
#[derive(Clone, Debug)]
pub struct Loop {
    pub span: Span,
    /// The binders that enclose it, the outermost first.
    pub within: Vec<Binder>,
    /// The innermost of them that has a name.
    pub name: String,
    pub message: String,
    pub kind: LoopKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    /// Class defaults, or a method and a literal or constructor, call each other.
    Methods,
    /// A library function such as `fix`.
    Library,
    /// An infinite library value meets a consumer that may need all of it.
    Endless,
    NegativeField,
    /// A function or action goes through a mutable reference, an exception or a cast.
    Smuggled,
}

impl Analysis {
    pub fn of(program: &Program, behaviours: &mut dyn FnMut(GlobalId) -> Vec<Behaviour>) -> Analysis {
        let context = Context { program, look_up: RefCell::new(behaviours), known: RefCell::default() };
        let mut analysis = Analysis { ghosts: ghosts::find(program.code()), ..Analysis::default() };
        recursion::find(&context, &mut analysis);
        knots::find(&context, &mut analysis);
        smuggling::find(&context, &mut analysis);
        let found = endless::find(&context, &analysis, None);
        (analysis.endless, analysis.holders) = (found.endless, found.holders);
        for (at, consumption) in found.consumers {
            analysis.loops.extend(analysis.looping.insert(at).then_some(consumption.found));
        }
        analysis.behaviours = context.known.into_inner();
        analysis.loops.sort_by_key(|found| found.span);
        analysis
    }

    /// Follows the results of `lazy` binders, as [`Analysis::of`] follows infinite library values.
    pub fn consumptions(&self, program: &Program, marks: &Marks) -> Vec<Consumption> {
        let found = self.follow_marks(program, marks).consumers.into_iter();
        let mut all: Vec<_> = found.filter(|(at, _)| !self.looping.contains(at)).map(|(_, it)| it).collect();
        all.sort_by_key(|consumption| consumption.found.span);
        all
    }

    /// The top-level binders that may be endless, or in which a variable may be. No size of such a value is a metric.
    pub fn holders_of_endless(&self, program: &Program, marks: Option<&Marks>) -> FxHashSet<Binder> {
        marks.map_or_else(|| self.holders.clone(), |marks| &self.follow_marks(program, marks).holders | &self.holders)
    }

    fn follow_marks(&self, program: &Program, marks: &Marks) -> endless::Found {
        let known = RefCell::new(self.behaviours.clone());
        let mut no_more = |_| Vec::new();
        let context = Context { program, look_up: RefCell::new(&mut no_more), known };
        endless::find(&context, self, Some(marks))
    }

    /// The binder's recursive group, top-level or local.
    pub fn group(&self, binder: Binder) -> Option<usize> {
        self.group_of.get(&binder).copied()
    }

    /// In source order.
    pub fn members(&self, group: usize) -> &[Binder] {
        &self.groups[group]
    }

    /// What a `Local` or `Global` of the root's code may call in the group of a binder that encloses it.
    pub fn callees(&self, occurrence: &Expr) -> &[Callee] {
        self.callees.get(&address(occurrence)).map_or(&[], Vec::as_slice)
    }

    pub fn loops(&self) -> &[Loop] {
        &self.loops
    }

    /// What is taken on trust where a loop can be neither found nor ruled out.
    pub fn assumptions(&self) -> &[(Option<Span>, String)] {
        &self.assumptions
    }

    /// Whether one of the loops starts at this occurrence, `Case` or `Let`.
    pub fn is_looping(&self, occurrence: &Expr) -> bool {
        self.looping.contains(&address(occurrence))
    }

    /// Whether the field, of a constructor that the root's code uses, has its own data type left of an arrow.
    pub fn is_negative_field(&self, constructor: ConId, field: usize) -> bool {
        self.negative_fields.contains(&(constructor, field))
    }

    /// The parameters, from 0, that flow only into ghost arguments.
    pub fn ghosts(&self, binder: Binder) -> Vec<usize> {
        self.ghosts.get(&binder).cloned().unwrap_or_default()
    }

    /// Whether the binder's result may be, or hold, an infinite library value.
    pub fn is_endless(&self, binder: Binder) -> bool {
        self.endless.contains(&binder)
    }

    fn add_group(&mut self, members: Vec<Binder>) {
        self.group_of.extend(members.iter().map(|&member| (member, self.groups.len())));
        self.groups.push(members);
    }

    fn assume(&mut self, span: Option<Span>, what: String) {
        self.assumptions.push((span, what));
    }

    /// `cause` goes on from "`f` may not terminate: ".
    fn add_loop(&mut self, context: &Context, at: &Expr, within: &[Binder], kind: LoopKind, cause: &str) {
        if self.looping.insert(address(at)) {
            self.loops.push(context.loop_at(at.span, within, kind, cause));
        }
    }
}

/// An expression of the root's code, which stays where it is.
type Address = usize;

fn address(expr: &Expr) -> Address {
    std::ptr::from_ref(expr).addr()
}

struct Context<'a> {
    program: &'a Program,
    look_up: RefCell<&'a mut dyn FnMut(GlobalId) -> Vec<Behaviour>>,
    known: RefCell<FxHashMap<GlobalId, Rc<[Behaviour]>>>,
}

impl Context<'_> {
    fn behaviour(&self, global: GlobalId, word: &str) -> Option<Behaviour> {
        let mut known = self.known.borrow_mut();
        let all = known.entry(global).or_insert_with(|| self.look_up.borrow_mut()(global).into());
        all.iter().filter(|behaviour| behaviour.word == word).cloned().reduce(|mut merged, more| {
            merged.positions.extend(more.positions);
            merged.callees.extend(more.callees);
            merged
        })
    }

    fn is_source(&self, global: GlobalId) -> bool {
        self.program.module(self.program.global(global).origin.module).kind == ModuleKind::Source
    }

    fn name(&self, binder: Binder) -> Option<Symbol> {
        match binder {
            Binder::Top(Owner::Value(global) | Owner::InstanceMethod(_, global) | Owner::DefaultMethod(global)) => {
                Some(self.program.global(global).origin.name)
            }
            Binder::Local(local) => self.program.code().locals[local.0 as usize].name,
        }
    }

    /// An occurrence in the root's code, as a message names it.
    fn describe(&self, expr: &Expr) -> String {
        let name = match expr.kind {
            ExprKind::Global(global, _) => Some(self.program.global(global).origin.name),
            ExprKind::Local(local, _) => self.name(Binder::Local(local)),
            ExprKind::Constructor(constructor) => Some(self.program.constructor(constructor).origin.name),
            _ => None,
        };
        name.map_or_else(|| "this expression".to_owned(), |name| format!("`{name}`"))
    }

    fn loop_at(&self, span: Span, within: &[Binder], kind: LoopKind, cause: &str) -> Loop {
        let name = within.iter().rev().find_map(|&binder| self.name(binder)).map(|name| name.to_string());
        let subject = name.as_ref().map_or_else(|| "this".to_owned(), |name| format!("`{name}`"));
        let message = format!("{subject} may not terminate: {cause}");
        Loop { span, within: within.to_vec(), name: name.unwrap_or_default(), message, kind }
    }
}
