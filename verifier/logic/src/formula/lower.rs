//! From the client's terms to formulas: checks sorts and scopes, and converts between representations.

use super::{Formulas, Id, Ids, Op, Symbol, Type};
use crate::outline::Outline;
use crate::{Binary, FunctionId, NodeId, Representation, Term, TermKind, Unary, UnknownId, Var};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub(crate) type Lowered = (Id, Representation);

/// Numbers a component's symbols in order of appearance, so that its formulas do not depend on other components.
#[derive(Default)]
pub(crate) struct Symbols {
    /// A variable's formula is its definition, if it was inlined.
    pub variables: FxHashMap<Var, Id>,
    pub functions: FxHashMap<FunctionId, u32>,
    pub unknowns: FxHashMap<UnknownId, u32>,
}

pub(crate) struct Lowering<'a> {
    pub outline: &'a Outline<'a>,
    pub formulas: &'a mut Formulas,
    pub symbols: &'a mut Symbols,
    /// Where the term stands.
    pub node: NodeId,
    /// What a qualifier's parameters stand for.
    pub arguments: &'a [(Var, Lowered)],
}

type Checked<T> = Result<T, &'static str>;

impl Lowering<'_> {
    /// Lowers a predicate, in whose positive positions unknowns may stand.
    pub fn constraint(&mut self, term: &Term) -> Checked<Id> {
        match term.kind() {
            TermKind::And(parts) | TermKind::Or(parts) => {
                let parts = parts.iter().map(|part| self.constraint(part)).collect::<Checked<Ids>>()?;
                let op = if matches!(term.kind(), TermKind::And(_)) { Op::And } else { Op::Or };
                Ok(self.formulas.make(op, Type::Bool, &parts))
            }
            TermKind::Binary(Binary::Implies, premise, conclusion) => {
                let (premise, conclusion) = (self.predicate(premise)?, self.constraint(conclusion)?);
                Ok(self.formulas.implies(premise, conclusion))
            }
            TermKind::Unknown(unknown, arguments) => self.unknown(*unknown, arguments),
            _ => self.predicate(term),
        }
    }

    pub fn predicate(&mut self, term: &Term) -> Checked<Id> {
        self.term_as(term, Representation::Bool)
    }

    pub fn term(&mut self, term: &Term) -> Checked<Lowered> {
        use Representation::{Bool, Boxed, Int, Real, Set};
        Ok(match term.kind() {
            TermKind::Var(variable) => self.variable(*variable)?,
            TermKind::Bool(value) => (Formulas::bool(*value), Bool),
            TermKind::Int(value) => match i64::try_from(value) {
                Ok(small) => (self.formulas.int(small), Int),
                Err(_) => (self.formulas.numeral(Type::Int, value, &BigInt::from(1)), Int),
            },
            TermKind::Real(_, denominator) if *denominator <= BigInt::ZERO => {
                return Err("a denominator is not positive");
            }
            TermKind::Real(numerator, denominator) => (self.formulas.numeral(Type::Real, numerator, denominator), Real),
            TermKind::EmptySet => (self.formulas.intern(Op::Empty, Type::Set, &[]), Set),
            TermKind::Apply(function, arguments) => self.application(*function, arguments)?,
            TermKind::Unknown(..) => return Err("an unknown stands in a position that is not positive"),
            TermKind::Unary(Unary::Not, operand) => {
                let operand = self.predicate(operand)?;
                (self.formulas.not(operand), Bool)
            }
            TermKind::Unary(Unary::Singleton, element) => {
                let element = self.term_as(element, Boxed)?;
                (self.formulas.make(Op::Singleton, Type::Set, &[element]), Set)
            }
            TermKind::Binary(operator, left, right) => {
                let (left, right) = (self.term(left)?, self.term(right)?);
                self.binary(*operator, left, right)?
            }
            TermKind::And(parts) | TermKind::Or(parts) => {
                let parts = parts.iter().map(|part| self.predicate(part)).collect::<Checked<Ids>>()?;
                let op = if matches!(term.kind(), TermKind::And(_)) { Op::And } else { Op::Or };
                (self.formulas.make(op, Type::Bool, &parts), Bool)
            }
            TermKind::If(condition, then, otherwise) => {
                let (condition, then, otherwise) =
                    (self.predicate(condition)?, self.term(then)?, self.term(otherwise)?);
                let common = common(then.1, otherwise.1);
                let [then, otherwise] = self.both(then, otherwise, common)?;
                (self.formulas.ite(condition, then, otherwise), common)
            }
        })
    }

    fn term_as(&mut self, term: &Term, wanted: Representation) -> Checked<Id> {
        let lowered = self.term(term)?;
        self.convert(lowered, wanted)
    }

    fn variable(&mut self, variable: Var) -> Checked<Lowered> {
        if let Some((_, argument)) = self.arguments.iter().find(|(parameter, _)| *parameter == variable) {
            return Ok(*argument);
        }
        let declared = self.outline.system.variables.get(variable.0 as usize).ok_or("a variable is not declared")?;
        let binder = self.outline.binder(variable);
        if !self.outline.encloses(binder, self.node) {
            return Err("a variable is used outside its binder");
        }
        let representation = declared.sort.representation();
        let op = Op::Var { index: self.symbols.variables.len() as u32, level: self.outline.level(binder) };
        let entry = self.symbols.variables.entry(variable);
        Ok((*entry.or_insert_with(|| self.formulas.intern(op, representation.into(), &[])), representation))
    }

    fn application(&mut self, function: FunctionId, arguments: &[Term]) -> Checked<Lowered> {
        let declared = self.outline.system.functions.get(function.0 as usize).ok_or("a function is not declared")?;
        let operands = self.operands(arguments, declared.parameters.iter().copied())?;
        let next = self.symbols.functions.len() as u32;
        let number = *self.symbols.functions.entry(function).or_insert(next);
        let ty = Type::from(declared.result);
        let natural = declared.natural && matches!(ty, Type::Int | Type::Real);
        let symbol = if natural { Symbol::Natural(number) } else { Symbol::Function(number) };
        Ok((self.formulas.intern(Op::Apply(symbol), ty, &operands), declared.result))
    }

    fn unknown(&mut self, unknown: UnknownId, arguments: &[Term]) -> Checked<Id> {
        let system = self.outline.system;
        let declared = &system.unknowns[unknown.0 as usize];
        if declared.scope == self.node || !self.outline.encloses(declared.scope, self.node) {
            return Err("an unknown is used outside its scope");
        }
        let parameters = declared.parameters.iter().map(|parameter| system.sort(*parameter).representation());
        let operands = self.operands(arguments, parameters)?;
        let next = self.symbols.unknowns.len() as u32;
        let index = *self.symbols.unknowns.entry(unknown).or_insert(next);
        let op = Op::Unknown { index, level: self.outline.level(declared.scope) };
        Ok(self.formulas.intern(op, Type::Bool, &operands))
    }

    fn operands(
        &mut self,
        arguments: &[Term],
        parameters: impl ExactSizeIterator<Item = Representation>,
    ) -> Checked<Ids> {
        if arguments.len() != parameters.len() {
            return Err("the number of arguments is wrong");
        }
        arguments.iter().zip(parameters).map(|(argument, wanted)| self.term_as(argument, wanted)).collect()
    }

    fn binary(&mut self, operator: Binary, left: Lowered, right: Lowered) -> Checked<Lowered> {
        use Representation::{Bool, Boxed, Int, Real, Set};
        let number = if left.1 == Real || right.1 == Real { Real } else { Int };
        let operands = match operator {
            Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide => number,
            Binary::Modulo => Int,
            Binary::Equal => common(left.1, right.1),
            Binary::Less | Binary::LessOrEqual if matches!((left.1, right.1), (Bool, Bool | Boxed) | (Boxed, Bool)) => {
                Boxed
            }
            Binary::Less | Binary::LessOrEqual => number,
            Binary::Implies => Bool,
            Binary::Union | Binary::Intersection | Binary::Difference | Binary::Subset | Binary::Member => Set,
        };
        let a = self.convert(left, if operator == Binary::Member { Boxed } else { operands })?;
        let b = self.convert(right, operands)?;
        let formulas = &mut *self.formulas;
        let (op, result) = match operator {
            Binary::Less => return Ok((formulas.less(a, b), Bool)),
            Binary::Implies => return Ok((formulas.implies(a, b), Bool)),
            Binary::Subset => {
                let rest = formulas.make(Op::Difference, Type::Set, &[a, b]);
                let empty = formulas.intern(Op::Empty, Type::Set, &[]);
                return Ok((formulas.equal(rest, empty), Bool));
            }
            Binary::Add => (Op::Add, operands),
            Binary::Subtract => (Op::Subtract, operands),
            Binary::Multiply => (Op::Multiply, operands),
            Binary::Divide => (Op::Divide, operands),
            Binary::Modulo => (Op::Modulo, operands),
            Binary::Equal => (Op::Equal, Bool),
            Binary::LessOrEqual => (Op::AtMost, Bool),
            Binary::Union => (Op::Union, Set),
            Binary::Intersection => (Op::Intersection, Set),
            Binary::Difference => (Op::Difference, Set),
            Binary::Member => (Op::Member, Bool),
        };
        Ok((formulas.make(op, result.into(), &[a, b]), result))
    }

    fn both(&mut self, left: Lowered, right: Lowered, wanted: Representation) -> Checked<[Id; 2]> {
        Ok([self.convert(left, wanted)?, self.convert(right, wanted)?])
    }

    pub fn convert(&mut self, (id, found): Lowered, wanted: Representation) -> Checked<Id> {
        use Representation::{Bool, Boxed, Int, Real, Set};
        let formulas = &mut *self.formulas;
        Ok(match (found, wanted) {
            _ if Type::from(found) == Type::from(wanted) => id,
            (Int, Real) => formulas.make(Op::ToReal, Type::Real, &[id]),
            (Bool, Boxed) => {
                let (one, zero) = (formulas.int(1), formulas.int(0));
                formulas.ite(id, one, zero)
            }
            (Boxed, Bool) => {
                let one = formulas.int(1);
                formulas.equal(id, one)
            }
            (Real | Set, Boxed) => formulas.intern(Op::Apply(Symbol::Box), Type::Int, &[id]),
            (Boxed, Real | Set) => formulas.intern(Op::Apply(Symbol::Unbox), wanted.into(), &[id]),
            _ => return Err("the sorts do not fit"),
        })
    }
}

/// The representation in which two values are compared. A Boolean is boxed, since unboxing one is not injective.
fn common(left: Representation, right: Representation) -> Representation {
    use Representation::{Bool, Boxed, Int, Real};
    match (left, right) {
        (Boxed, Bool) | (Bool, Boxed) => Boxed,
        (Int, Real) | (Boxed, _) => right,
        _ => left,
    }
}
