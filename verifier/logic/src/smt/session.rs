//! One Z3 context and its incremental solver, spoken to in formulas.

use super::z3::{Ast, Context, Declaration, Engine, Model, Satisfiable, Solver};
use crate::formula::{Contents, Formulas, Id, Ids, Interpretation, Op, Point, Type};
use crate::{Limits, Stop};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::rc::Rc;

/// Names a Z3 symbol: the operator, its result, and its first operand, on which boxing is overloaded.
type SymbolKey = (Op, Type, Option<Type>);

pub(super) struct Session {
    context: Rc<Context>,
    solver: Solver,
    /// These two hold for the formulas of one component.
    translated: Vec<Option<Ast>>,
    declared: FxHashMap<SymbolKey, Declaration>,
    /// The subformulas whose axioms are asserted, in order, and how many there were when each open scope began.
    covered: FxHashSet<Id>,
    trail: Vec<Id>,
    scopes: Vec<usize>,
}

fn symbol_key(formulas: &Formulas, id: Id) -> SymbolKey {
    (formulas.op(id), formulas.ty(id), formulas.operands(id).first().map(|operand| formulas.ty(*operand)))
}

impl Session {
    pub fn new(limits: &Limits) -> Result<Self, Stop> {
        let context = Context::new(limits.deadline)?;
        Ok(Self {
            solver: Solver::new(&context, Engine::Older, limits.resources)?,
            context,
            translated: Vec::new(),
            declared: FxHashMap::default(),
            covered: FxHashSet::default(),
            trail: Vec::new(),
            scopes: Vec::new(),
        })
    }

    /// Forgets the assertions, and the formulas of the last component.
    pub fn change_component(&mut self) -> Result<(), Stop> {
        self.translated.clear();
        self.declared.clear();
        self.pop_to(0)
    }

    /// Replaces the solver by one with no assertions and no past.
    pub fn restart(&mut self, engine: Engine, resources: u32) -> Result<(), Stop> {
        self.solver = Solver::new(&self.context, engine, resources)?;
        self.covered.clear();
        self.trail.clear();
        self.scopes.clear();
        Ok(())
    }

    pub fn push(&mut self) -> Result<(), Stop> {
        self.scopes.push(self.trail.len());
        self.solver.push()
    }

    pub fn pop_to(&mut self, depth: usize) -> Result<(), Stop> {
        let Some(&length) = self.scopes.get(depth) else { return Ok(()) };
        for id in self.trail.drain(length..) {
            self.covered.remove(&id);
        }
        let scopes = self.scopes.drain(depth..).len();
        self.solver.pop(scopes)
    }

    pub fn assert(&mut self, formulas: &mut Formulas, id: Id) -> Result<(), Stop> {
        self.assert_axioms(formulas, id)?;
        self.assert_alone(formulas, id)
    }

    pub fn assert_axioms(&mut self, formulas: &mut Formulas, root: Id) -> Result<(), Stop> {
        let mut pending = Ids::from_slice(&[root]);
        while let Some(id) = pending.pop() {
            if formulas.has(id, Contents::AXIOM) && self.covered.insert(id) {
                self.trail.push(id);
                pending.extend_from_slice(formulas.operands(id));
                let axioms = formulas.axioms(id);
                self.assert_alone(formulas, axioms)?;
            }
        }
        Ok(())
    }

    /// Gives the non-linear terms asserted so far their meaning.
    pub fn assert_meanings(&mut self, formulas: &mut Formulas) -> Result<(), Stop> {
        let meanings: Vec<Id> = self.trail.iter().filter_map(|id| formulas.meaning(*id)).collect();
        meanings.into_iter().try_for_each(|meaning| self.assert_alone(formulas, meaning))
    }

    fn assert_alone(&mut self, formulas: &Formulas, id: Id) -> Result<(), Stop> {
        if id == Id::TRUE {
            return Ok(());
        }
        let ast = self.translate(formulas, id)?;
        self.solver.assert(ast)
    }

    pub fn check(&self) -> Result<Satisfiable, Stop> {
        self.solver.check()
    }

    pub fn model(&self) -> Result<Model, Stop> {
        self.solver.model()
    }

    pub fn interpretation(&self, model: Model) -> impl Interpretation {
        Tables { session: self, model, points: FxHashMap::default() }
    }

    pub fn resources(&self) -> u64 {
        self.solver.resources()
    }

    fn declaration(&self, key: &SymbolKey) -> Option<Declaration> {
        self.declared.get(key).copied()
    }

    pub fn translate(&mut self, formulas: &Formulas, id: Id) -> Result<Ast, Stop> {
        if let Some(Some(ast)) = self.translated.get(id.index()) {
            return Ok(*ast);
        }
        let operands = formulas.operands(id).iter().map(|operand| self.translate(formulas, *operand));
        let operands = operands.collect::<Result<SmallVec<[Ast; 4]>, Stop>>()?;
        let ast = match formulas.op(id) {
            Op::Var { .. } | Op::Fresh(_) | Op::Parameter(_) | Op::Apply(_) => {
                let declaration = self.declare(formulas, id)?;
                self.context.apply(declaration, &operands)?
            }
            Op::Numeral(index) => {
                let (numerator, denominator) = formulas.numeral_at(index);
                self.context.numeral(formulas.ty(id), numerator, denominator)?
            }
            op => self.context.operation(op, &operands)?,
        };
        if self.translated.len() <= id.index() {
            self.translated.resize(formulas.count(), None);
        }
        self.translated[id.index()] = Some(ast);
        Ok(ast)
    }

    fn declare(&mut self, formulas: &Formulas, id: Id) -> Result<Declaration, Stop> {
        let key = symbol_key(formulas, id);
        if let Some(declaration) = self.declaration(&key) {
            return Ok(declaration);
        }
        let parameters: SmallVec<[Type; 4]> =
            formulas.operands(id).iter().map(|operand| formulas.ty(*operand)).collect();
        let declaration = self.context.declare(self.declared.len() as u32, &parameters, formulas.ty(id))?;
        self.declared.insert(key, declaration);
        Ok(declaration)
    }
}

/// A model, read one symbol at a time.
struct Tables<'a> {
    session: &'a Session,
    model: Model,
    points: FxHashMap<SymbolKey, Option<Vec<i64>>>,
}

impl Interpretation for Tables<'_> {
    fn at(&mut self, formulas: &Formulas, id: Id, arguments: &[i64]) -> Point {
        let (key, arity) = (symbol_key(formulas, id), arguments.len());
        let Some(declaration) = self.session.declaration(&key) else { return Point::Free };
        let Some(points) = self.points.entry(key).or_insert_with(|| self.model.points(declaration, arity)) else {
            return Point::Opaque;
        };
        let point = points.chunks(arity + 1).find(|point| point[..arity] == *arguments);
        point.map_or(Point::Free, |point| Point::Fixed(point[arity]))
    }
}
