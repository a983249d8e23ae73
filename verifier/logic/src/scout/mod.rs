//! A small search for counter-models over integers and functions, many times quicker than a call of Z3.
//!
//! It is not trusted: nothing counts as proved because the scout found no model. It only spares Z3 the questions
//! whose answer is no.

mod arithmetic;
mod search;
mod simplex;

use crate::formula::{Formulas, Id, Ids, Interpretation, Op, Point, Symbol, Type};
use rustc_hash::FxHashMap;
use search::{Clause, Literal, Outcome, Search};
use simplex::{COEFFICIENT_LIMIT, Form, VALUE_LIMIT, combine, gcd, is_small};
use smallvec::SmallVec;
use std::collections::hash_map::Entry;

/// What one goal may use, in conflicts.
const FUEL: u32 = 600;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Finding {
    /// Until the next call, the scout is an [`Interpretation`] that satisfies the hypotheses and not the goal.
    CounterModel,
    Nothing,
    GaveUp,
}

#[derive(Clone, Default)]
struct Linear {
    form: Form,
    constant: i128,
}

struct Application {
    symbol: Symbol,
    arguments: SmallVec<[Linear; 1]>,
    result: u32,
}

pub(crate) struct Scout {
    search: Search,
    literals: FxHashMap<Id, Literal>,
    /// A Boolean is 0 or 1. None for what involves reals, sets or huge numbers.
    numbers: FxHashMap<Id, Option<Linear>>,
    applications: Vec<Application>,
    /// The first application at each point, under the current values.
    points: FxHashMap<(Symbol, SmallVec<[i128; 2]>), usize>,
    /// Variables start at scattered values, so that they are rarely equal by accident.
    scatter: u64,
}

impl Scout {
    pub fn new() -> Self {
        Self {
            search: Search::new(),
            literals: FxHashMap::default(),
            numbers: FxHashMap::default(),
            applications: Vec::new(),
            points: FxHashMap::default(),
            scatter: 1,
        }
    }

    pub fn assume(&mut self, formulas: &mut Formulas, id: Id) {
        self.search.restart();
        let operands = Ids::from_slice(formulas.operands(id));
        match (formulas.op(id), &operands[..]) {
            _ if self.literals.contains_key(&id) => self.search.require(Clause::from_slice(&[self.literals[&id]])),
            (Op::And, _) => operands.iter().for_each(|operand| self.assume(formulas, *operand)),
            (Op::Or, _) => {
                let clause = operands.iter().map(|operand| self.literal(formulas, *operand)).collect();
                self.search.require(clause);
            }
            (Op::Equal, &[a, b]) if formulas.ty(a) == Type::Int => {
                let bounds = self.difference(formulas, a, b).map(|difference| self.zero(&difference));
                let bounds = bounds.unwrap_or_else(|| [self.literal(formulas, id); 2]);
                self.require_all(&bounds);
            }
            _ => {
                let literal = self.literal(formulas, id);
                self.require_all(&[literal]);
            }
        }
        self.literals.insert(id, Literal::TRUE);
    }

    pub fn refute(&mut self, formulas: &mut Formulas, goal: Id) -> Finding {
        self.search.restart();
        self.search.arithmetic.tidy();
        let (goal, mut fuel) = (self.literal(formulas, goal), FUEL);
        loop {
            let finding = match self.search.solve(!goal, &mut fuel) {
                Outcome::Impossible => return Finding::Nothing,
                Outcome::TooHard => return Finding::GaveUp,
                Outcome::Doubtful => Finding::GaveUp,
                Outcome::Model => Finding::CounterModel,
            };
            let clashes = self.clashes();
            if clashes.is_empty() {
                return finding;
            }
            fuel = fuel.saturating_sub(4);
            self.search.restart();
            if clashes.into_iter().try_for_each(|(a, b)| self.require_congruence(a, b)).is_none() {
                return Finding::GaveUp;
            }
        }
    }

    /// After [`Finding::CounterModel`].
    pub fn counter_model(&self, formulas: &Formulas) -> CounterModel {
        let variables = self.numbers.iter().filter(|(id, _)| formulas.operands(**id).is_empty());
        CounterModel {
            variables: variables.filter_map(|(id, number)| Some((*id, self.value(number.as_ref()?)))).collect(),
            points: self.points.iter().map(|(point, index)| (point.clone(), self.result(*index))).collect(),
        }
    }

    fn result(&self, application: usize) -> i128 {
        self.search.arithmetic.simplex.integer(self.applications[application].result)
    }

    /// Pairs of applications whose arguments have equal values, and whose results do not.
    fn clashes(&mut self) -> Vec<(usize, usize)> {
        let mut points = std::mem::take(&mut self.points);
        points.clear();
        let mut clashes = Vec::new();
        for (index, application) in self.applications.iter().enumerate() {
            let arguments = application.arguments.iter().map(|argument| self.value(argument)).collect();
            match points.entry((application.symbol, arguments)) {
                Entry::Vacant(entry) => drop(entry.insert(index)),
                Entry::Occupied(first) => {
                    if self.result(*first.get()) != self.result(index) {
                        clashes.push((*first.get(), index));
                    }
                }
            }
        }
        self.points = points;
        clashes
    }

    fn require_congruence(&mut self, a: usize, b: usize) -> Option<()> {
        let (a, b) = (&self.applications[a], &self.applications[b]);
        let arguments = a.arguments.iter().zip(&b.arguments).map(|(a, b)| a.plus(-1, b));
        let arguments: Vec<Linear> = arguments.collect::<Option<_>>()?;
        let results = Linear::variable(a.result).plus(-1, &Linear::variable(b.result))?;
        let mut clause = Clause::from_slice(&[self.is_zero(&results)]);
        clause.extend(arguments.iter().flat_map(|difference| self.zero(difference).map(|bound| !bound)));
        self.search.require(clause);
        Some(())
    }

    fn value(&self, linear: &Linear) -> i128 {
        self.search.arithmetic.simplex.estimate(&linear.form).saturating_add(linear.constant)
    }

    fn require_all(&mut self, literals: &[Literal]) {
        literals.iter().for_each(|literal| self.search.require(Clause::from_slice(&[*literal])));
    }

    fn literal(&mut self, formulas: &mut Formulas, id: Id) -> Literal {
        if let Some(literal) = self.literals.get(&id) {
            return *literal;
        }
        let literal = self.encode_predicate(formulas, id).unwrap_or_else(|| self.search.opaque());
        self.literals.insert(id, literal);
        literal
    }

    fn encode_predicate(&mut self, formulas: &mut Formulas, id: Id) -> Option<Literal> {
        let operands = Ids::from_slice(formulas.operands(id));
        Some(match (formulas.op(id), &operands[..]) {
            (Op::True, _) => Literal::TRUE,
            (Op::False, _) => Literal::FALSE,
            (Op::Not, &[a]) => !self.literal(formulas, a),
            (Op::And, _) => {
                let inputs = operands.iter().map(|operand| self.literal(formulas, *operand)).collect();
                self.search.and(inputs)
            }
            (Op::Or, _) => {
                let inputs = operands.iter().map(|operand| !self.literal(formulas, *operand)).collect();
                !self.search.and(inputs)
            }
            (Op::If, &[condition, a, b]) => {
                let [condition, a, b] = [condition, a, b].map(|operand| self.literal(formulas, operand));
                self.either(condition, a, b)
            }
            (Op::Equal, &[a, b]) if formulas.ty(a) == Type::Bool => {
                let [a, b] = [a, b].map(|operand| self.literal(formulas, operand));
                self.either(a, b, !b)
            }
            (Op::Equal, &[a, b]) => {
                let difference = self.difference(formulas, a, b)?;
                self.is_zero(&difference)
            }
            (Op::AtMost, &[a, b]) => {
                let difference = self.difference(formulas, a, b)?;
                self.at_most(&difference, 0)
            }
            (Op::Var { .. } | Op::Fresh(_) | Op::Parameter(_) | Op::Apply(_), _) => {
                let bit = self.number(formulas, id)?;
                !self.at_most(&bit, 0)
            }
            _ => return None,
        })
    }

    fn number(&mut self, formulas: &mut Formulas, id: Id) -> Option<Linear> {
        if let Op::Int(value) = formulas.op(id) {
            return Some(Linear { form: Form::new(), constant: value.into() });
        }
        if let Some(known) = self.numbers.get(&id) {
            return known.clone();
        }
        let number = self.encode_number(formulas, id);
        self.numbers.insert(id, number.clone());
        if number.is_some()
            && matches!(formulas.op(id), Op::Apply(Symbol::Product | Symbol::Quotient | Symbol::Remainder))
        {
            let axioms = formulas.axioms(id);
            self.assume(formulas, axioms);
        }
        number
    }

    fn encode_number(&mut self, formulas: &mut Formulas, id: Id) -> Option<Linear> {
        let operands = Ids::from_slice(formulas.operands(id));
        match (formulas.op(id), formulas.ty(id), &operands[..]) {
            (_, Type::Real | Type::Set, _) => None,
            (Op::Var { .. } | Op::Fresh(_) | Op::Parameter(_), ty, _) => Some(Linear::variable(self.variable(ty))),
            (Op::Apply(symbol), ty, _) => {
                let arguments =
                    operands.iter().map(|operand| self.number(formulas, *operand)).collect::<Option<_>>()?;
                let result = self.variable(ty);
                self.applications.push(Application { symbol, arguments, result });
                if let Symbol::Natural(_) = symbol {
                    let negative = self.at_most(&Linear::variable(result), -1);
                    self.require_all(&[!negative]);
                }
                Some(Linear::variable(result))
            }
            (_, Type::Bool, _) => {
                let condition = self.literal(formulas, id);
                self.choice(condition, &Linear { form: Form::new(), constant: 1 }, &Linear::default())
            }
            (Op::Numeral(index), ..) => {
                let constant = i128::try_from(&formulas.numeral_at(index).0).ok()?;
                (-VALUE_LIMIT..VALUE_LIMIT).contains(&constant).then_some(Linear { form: Form::new(), constant })
            }
            (Op::If, _, &[condition, a, b]) => {
                let (a, b) = (self.number(formulas, a)?, self.number(formulas, b)?);
                let condition = self.literal(formulas, condition);
                self.choice(condition, &a, &b)
            }
            (Op::Add, _, &[a, b]) => self.number(formulas, a)?.plus(1, &self.number(formulas, b)?),
            (Op::Subtract, _, &[a, b]) => self.difference(formulas, a, b),
            (Op::Multiply, _, &[a, b]) => Linear::default().plus(factor(formulas, a)?, &self.number(formulas, b)?),
            (Op::Divide, _, &[a, b]) => {
                let (divisor, quotient) = (factor(formulas, b)?, Linear::variable(self.variable(Type::Int)));
                let remainder = self.number(formulas, a)?.plus(-divisor, &quotient)?;
                let bounds = [!self.at_most(&remainder, -1), self.at_most(&remainder, i128::from(divisor.abs()) - 1)];
                self.require_all(&bounds);
                Some(quotient)
            }
            (Op::Modulo, _, &[a, b]) => {
                let quotient = formulas.intern(Op::Divide, Type::Int, &[a, b]);
                self.number(formulas, a)?.plus(-factor(formulas, b)?, &self.number(formulas, quotient)?)
            }
            _ => None,
        }
    }

    fn variable(&mut self, ty: Type) -> u32 {
        self.scatter = self.scatter * 48_271 % 0x7fff_ffff;
        let variable = self.search.arithmetic.simplex.add_variable((self.scatter % 60_000).into());
        if ty == Type::Bool {
            let bounds = [!self.at_most(&Linear::variable(variable), -1), self.at_most(&Linear::variable(variable), 1)];
            self.require_all(&bounds);
        }
        variable
    }

    /// A new variable that equals one number or the other.
    fn choice(&mut self, condition: Literal, a: &Linear, b: &Linear) -> Option<Linear> {
        let chosen = Linear::variable(self.variable(Type::Int));
        let (is_a, is_b) = (self.is_zero(&chosen.plus(-1, a)?), self.is_zero(&chosen.plus(-1, b)?));
        self.search.require(Clause::from_slice(&[is_a, !condition]));
        self.search.require(Clause::from_slice(&[is_b, condition]));
        Some(chosen)
    }

    fn either(&mut self, condition: Literal, a: Literal, b: Literal) -> Literal {
        let failures = [[condition, !a], [!condition, !b]].map(|inputs| !self.search.and(Clause::from_slice(&inputs)));
        self.search.and(Clause::from_slice(&failures))
    }

    fn difference(&mut self, formulas: &mut Formulas, a: Id, b: Id) -> Option<Linear> {
        self.number(formulas, a)?.plus(-1, &self.number(formulas, b)?)
    }

    fn is_zero(&mut self, linear: &Linear) -> Literal {
        let bounds = self.zero(linear);
        self.search.and(Clause::from_slice(&bounds))
    }

    /// The two bounds that make it 0.
    fn zero(&mut self, linear: &Linear) -> [Literal; 2] {
        [self.at_most(linear, 0), !self.at_most(linear, -1)]
    }

    fn at_most(&mut self, linear: &Linear, limit: i128) -> Literal {
        let limit = limit - linear.constant;
        let Some((_, first)) = linear.form.first() else {
            return if limit >= 0 { Literal::TRUE } else { Literal::FALSE };
        };
        let divisor = linear.form.iter().fold(0, |divisor, (_, coefficient)| gcd(divisor, *coefficient));
        let limit = if divisor == 1 { limit } else { limit.div_euclid(divisor.into()) };
        let divisor = divisor * first.signum();
        let form = linear.form.iter().map(|(variable, coefficient)| (*variable, coefficient / divisor)).collect();
        if divisor > 0 { self.search.at_most(form, limit) } else { !self.search.at_most(form, -limit - 1) }
    }
}

/// The scout's values at one moment.
pub(crate) struct CounterModel {
    variables: FxHashMap<Id, i128>,
    points: FxHashMap<(Symbol, SmallVec<[i128; 2]>), i128>,
}

impl Interpretation for &CounterModel {
    fn at(&mut self, formulas: &Formulas, id: Id, arguments: &[i64]) -> Point {
        point(match formulas.op(id) {
            Op::Apply(symbol) => self.points.get(&(symbol, widened(arguments))).copied(),
            _ => self.variables.get(&id).copied(),
        })
    }
}

impl Interpretation for &Scout {
    fn at(&mut self, formulas: &Formulas, id: Id, arguments: &[i64]) -> Point {
        point(match formulas.op(id) {
            Op::Apply(symbol) => self.points.get(&(symbol, widened(arguments))).map(|index| self.result(*index)),
            _ => self.numbers.get(&id).and_then(|number| Some(self.value(number.as_ref()?))),
        })
    }
}

fn widened(arguments: &[i64]) -> SmallVec<[i128; 2]> {
    arguments.iter().map(|value| i128::from(*value)).collect()
}

fn point(value: Option<i128>) -> Point {
    value.map_or(Point::Free, |value| i64::try_from(value).map_or(Point::Opaque, Point::Fixed))
}

impl Linear {
    fn variable(variable: u32) -> Self {
        Self { form: Form::from_slice(&[(variable, 1)]), constant: 0 }
    }

    fn plus(&self, factor: i64, other: &Self) -> Option<Self> {
        let form = combine(&self.form, 1, &other.form, factor);
        let constant = self.constant + i128::from(factor) * other.constant;
        (is_small(&form) && constant.abs() <= VALUE_LIMIT).then_some(Self { form, constant })
    }
}

fn factor(formulas: &Formulas, id: Id) -> Option<i64> {
    let Op::Int(value) = formulas.op(id) else { return None };
    (-COEFFICIENT_LIMIT..=COEFFICIENT_LIMIT).contains(&value).then_some(value)
}
