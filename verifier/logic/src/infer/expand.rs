//! Puts solutions in place of unknowns (Cosman and Jhala, "Local Refinement Typing").
//!
//! An eliminated unknown's solution is the disjunction, over its heads, of the hypotheses between its scope and the
//! head. It is only ever assumed, so the variables bound on the way become fresh constants, one set for each use.

use super::plan::Plan;
use super::problem::Problem;
use super::view::View;
use crate::formula::{Contents, Id, Ids, Op, Type};
use rustc_hash::FxHashMap;

/// An application of an unknown. Equal ones share their expansion.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Use {
    unknown: usize,
    arguments: Ids,
    /// The use whose expansion copied the binders above this unknown's scope.
    within: Frame,
}

/// The innermost use whose expansion is being built.
type Frame = Option<u32>;

#[derive(Default)]
pub(crate) struct Expansions {
    uses: Vec<Use>,
    numbers: FxHashMap<Use, u32>,
    expanded: FxHashMap<u32, Id>,
    copies: FxHashMap<(Id, Frame), Id>,
    witnesses: u32,
    /// For each use of a cut unknown, the solution last seen and its instance.
    instances: FxHashMap<u32, (Id, Id)>,
    /// Valid until a solution changes.
    resolved: FxHashMap<Id, Id>,
}

pub(super) struct Expander<'a> {
    pub problem: &'a mut Problem,
    plans: &'a [Plan],
    /// The current solution of each cut unknown, over its parameters.
    solutions: &'a [Id],
    known: &'a mut Expansions,
}

impl Expansions {
    pub fn solutions_changed(&mut self) {
        self.resolved.clear();
    }
}

impl<'a> Expander<'a> {
    pub fn new(problem: &'a mut Problem, view: &'a mut View, solutions: &'a [Id]) -> Self {
        Self { problem, plans: &view.plans, solutions, known: &mut view.expansions }
    }

    /// A hypothesis with the current solutions in it.
    pub fn hypothesis(&mut self, hypothesis: Id) -> Id {
        let expanded = self.copy(hypothesis, None);
        self.resolve(expanded)
    }

    /// A candidate of an unknown, said of these arguments.
    pub fn instance(&mut self, unknown: usize, arguments: &[Id], candidate: Id) -> Id {
        let frame = Some(self.number(Use { unknown, arguments: Ids::from_slice(arguments), within: None }));
        self.copy(candidate, frame)
    }

    fn number(&mut self, new: Use) -> u32 {
        let uses = &mut self.known.uses;
        *self.known.numbers.entry(new).or_insert_with_key(|new| {
            uses.push(new.clone());
            uses.len() as u32 - 1
        })
    }

    /// The innermost use that copies the binder of this level.
    fn owner(&self, mut frame: Frame, level: u32) -> Frame {
        while let Some(current) = frame.map(|number| &self.known.uses[number as usize]) {
            if self.problem.unknowns[current.unknown].level < level {
                break;
            }
            frame = current.within;
        }
        frame
    }

    /// A formula of the problem as it reads inside a use's expansion, with its eliminated unknowns expanded.
    fn copy(&mut self, id: Id, frame: Frame) -> Id {
        let formulas = &self.problem.formulas;
        let frame = if formulas.has(id, Contents::PARAMETER) { frame } else { self.owner(frame, formulas.level(id)) };
        if frame.is_none() && !formulas.has(id, Contents::UNKNOWN) {
            return id;
        }
        if let Some(copy) = self.known.copies.get(&(id, frame)) {
            return *copy;
        }
        let (op, ty, mut operands) = (formulas.op(id), formulas.ty(id), Ids::from_slice(formulas.operands(id)));
        operands.iter_mut().for_each(|operand| *operand = self.copy(*operand, frame));
        let copy = match (op, frame.map(|number| &self.known.uses[number as usize])) {
            (Op::Parameter(position), Some(current)) => current.arguments[position as usize],
            (Op::Var { .. }, Some(current)) => match self.plans[current.unknown].aliases.get(&id) {
                Some(position) => current.arguments[*position],
                None => {
                    self.known.witnesses += 1;
                    self.problem.formulas.intern(Op::Fresh(self.known.witnesses), ty, &[])
                }
            },
            (Op::Unknown { index, level }, _) => {
                let (unknown, within) = (index as usize, self.owner(frame, level));
                let number = self.number(Use { unknown, arguments: operands, within });
                if self.plans[unknown].is_cut() {
                    self.problem.formulas.intern(Op::Cut(number), Type::Bool, &[])
                } else {
                    self.expand(number)
                }
            }
            _ => self.problem.formulas.remake(id, &operands),
        };
        self.known.copies.insert((id, frame), copy);
        copy
    }

    fn expand(&mut self, number: u32) -> Id {
        if let Some(expansion) = self.known.expanded.get(&number) {
            return *expansion;
        }
        let Use { unknown, arguments, .. } = self.known.uses[number as usize].clone();
        let (plan, frame) = (&self.plans[unknown], Some(number));
        // For each place, the ways from it down to a head, each a conjunction.
        let mut ways: FxHashMap<usize, Vec<Vec<Id>>> = FxHashMap::default();
        for index in 0..self.problem.unknowns[unknown].heads.len() {
            let head = &self.problem.unknowns[unknown].heads[index];
            let (place, passed) = (head.place, head.arguments.clone());
            let equations = passed.iter().zip(&arguments).map(|(passed, argument)| {
                let passed = self.copy(*passed, frame);
                self.problem.formulas.equal(passed, *argument)
            });
            ways.entry(place).or_default().push(equations.collect());
        }
        for place in &plan.private {
            let mut way = self.join(ways.remove(place).unwrap_or_default());
            way.push(self.copy(self.problem.places[*place].hypothesis, frame));
            ways.entry(self.problem.places[*place].parent).or_default().push(way);
        }
        let mut way = self.join(ways.remove(&plan.common).unwrap_or_default());
        way.extend(plan.shared.iter().map(|place| self.copy(self.problem.places[*place].hypothesis, frame)));
        let expansion = self.problem.formulas.and(&way);
        self.known.expanded.insert(number, expansion);
        expansion
    }

    fn join(&mut self, mut ways: Vec<Vec<Id>>) -> Vec<Id> {
        if ways.len() == 1 {
            return ways.swap_remove(0);
        }
        let disjuncts: Ids = ways.iter().map(|way| self.problem.formulas.and(way)).collect();
        vec![self.problem.formulas.or(&disjuncts)]
    }

    fn resolve(&mut self, id: Id) -> Id {
        if !self.problem.formulas.has(id, Contents::CUT) {
            return id;
        }
        if let Some(resolved) = self.known.resolved.get(&id) {
            return *resolved;
        }
        let resolved = if let Op::Cut(number) = self.problem.formulas.op(id) {
            let solution = self.solutions[self.known.uses[number as usize].unknown];
            match self.known.instances.get(&number) {
                Some((seen, instance)) if *seen == solution => *instance,
                _ => {
                    let instance = self.copy(solution, Some(number));
                    self.known.instances.insert(number, (solution, instance));
                    instance
                }
            }
        } else {
            let mut operands = Ids::from_slice(self.problem.formulas.operands(id));
            operands.iter_mut().for_each(|operand| *operand = self.resolve(*operand));
            self.problem.formulas.remake(id, &operands)
        };
        self.known.resolved.insert(id, resolved);
        resolved
    }
}
