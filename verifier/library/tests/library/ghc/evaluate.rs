//! Whether a value has a refinement type.

use super::sample::BLOCK_BYTES;
use super::value::Value;
use crate::logic::Specs;
use ebb_syntax::Symbol;
use ebb_syntax::annotation::{Expr, ExprKind, Operator, PredicateArgument, Type, TypeKind};

/// Stands for the length of an endless list.
const INFINITY: i128 = 1 << 40;

#[derive(Clone)]
pub struct Environment<'a> {
    specs: &'a Specs,
    bindings: Vec<(Symbol, Value)>,
}

impl<'a> Environment<'a> {
    pub fn new(specs: &'a Specs) -> Self {
        Self { specs, bindings: Vec::new() }
    }

    pub fn with(&self, names: &[Symbol], values: &[Value]) -> Self {
        let added = names.iter().copied().zip(values.iter().cloned());
        Self { specs: self.specs, bindings: self.bindings.iter().cloned().chain(added).collect() }
    }

    /// Of a function, only what it is called with is known, and that is checked apart.
    pub fn admits(&self, ty: &Type, value: &Value) -> bool {
        match &ty.kind {
            TypeKind::Refined { binder, base, predicate } => {
                self.admits(base, value) && self.with(binder.as_slice(), std::slice::from_ref(value)).is_true(predicate)
            }
            TypeKind::Con { name, predicates, arguments } => match self.specs.aliases.get(name.base.as_str()) {
                Some(body) => self.admits(body, value),
                None => {
                    self.admits_parts(arguments, value.parts())
                        && predicates.iter().all(|predicate| self.relates(predicate, value.parts()))
                }
            },
            TypeKind::Var(_, arguments) => self.admits_parts(arguments, value.parts()),
            _ => true,
        }
    }

    /// A container's items have its one argument's type, and a tuple's fields one each.
    fn admits_parts(&self, arguments: &[Type], parts: &[Value]) -> bool {
        arguments.iter().cycle().zip(parts).all(|(argument, part)| self.admits(argument, part))
    }

    /// The abstract refinement of a list or a pair holds of each part and every later one.
    fn relates(&self, predicate: &PredicateArgument, parts: &[Value]) -> bool {
        let PredicateArgument::Lambda(names, body) = predicate else { return true };
        let parts = &parts[..parts.len().min(12)];
        parts.iter().enumerate().all(|(index, earlier)| {
            parts[index + 1..].iter().all(|later| self.with(names, &[earlier.clone(), later.clone()]).is_true(body))
        })
    }

    fn is_true(&self, expr: &Expr) -> bool {
        self.value(expr) == Value::boolean(true)
    }

    fn number(&self, expr: &Expr) -> i128 {
        number(&self.value(expr))
    }

    fn value(&self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Name(name) => self.bindings.iter().rfind(|(bound, _)| *bound == name.base).unwrap().1.clone(),
            ExprKind::Bool(truth) => Value::boolean(*truth),
            ExprKind::Integer(literal) => Value::Number(literal.try_into().unwrap()),
            ExprKind::Char(literal) => Value::Number(u32::from(*literal).into()),
            ExprKind::Not(operand) => Value::boolean(!self.is_true(operand)),
            ExprKind::Negate(operand) => Value::Number(-self.number(operand)),
            ExprKind::If(test, yes, no) => self.value(if self.is_true(test) { yes } else { no }),
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Apply(name, arguments) => self
                .apply(name.base.as_str(), &arguments.iter().map(|argument| self.value(argument)).collect::<Vec<_>>()),
            other => panic!("built-in specs do not use the form {other:?}"),
        }
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Value {
        let arithmetic =
            |combine: fn(i128, i128) -> i128| Value::Number(combine(self.number(left), self.number(right)));
        Value::boolean(match operator {
            Operator::Add => return arithmetic(|x, y| x + y),
            Operator::Subtract => return arithmetic(|x, y| x - y),
            Operator::Multiply => return arithmetic(|x, y| x * y),
            Operator::Divide => return arithmetic(i128::div_euclid),
            Operator::Modulo => return arithmetic(i128::rem_euclid),
            Operator::Equal | Operator::Iff => self.value(left) == self.value(right),
            Operator::NotEqual => self.value(left) != self.value(right),
            Operator::Less => self.number(left) < self.number(right),
            Operator::LessOrEqual => self.number(left) <= self.number(right),
            Operator::Greater => self.number(left) > self.number(right),
            Operator::GreaterOrEqual => self.number(left) >= self.number(right),
            Operator::And => self.is_true(left) && self.is_true(right),
            Operator::Or => self.is_true(left) || self.is_true(right),
            Operator::Implies => !self.is_true(left) || self.is_true(right),
        })
    }

    fn apply(&self, function: &str, arguments: &[Value]) -> Value {
        if let Some((parameters, body)) = self.specs.expressions.get(function) {
            return Self::new(self.specs).with(parameters, arguments).value(body);
        }
        let equations = self.specs.measures.get(function).map_or(&[][..], Vec::as_slice);
        let (constructor, fields) = match &arguments[0] {
            _ if equations.is_empty() => return uninterpreted(function, arguments),
            Value::Endless(_) => return Value::Number(INFINITY),
            Value::Items(items) if function == "len" && items.len() > 12 => return uninterpreted(function, arguments),
            Value::Items(items) => match items.split_first() {
                Some((first, rest)) => (":", vec![first.clone(), Value::Items(rest.to_vec())]),
                None => ("[]", Vec::new()),
            },
            Value::Con(name, fields) => (name.as_str(), fields.clone()),
            other => panic!("{function} of {other}"),
        };
        // A non-empty list travels as a list.
        let matches = |name: &str| name.trim_end_matches('|') == constructor;
        let equation = equations.iter().find(|equation| matches(equation.constructor.base.as_str())).unwrap();
        Self::new(self.specs).with(&equation.fields, &fields).value(&equation.body)
    }
}

fn number(value: &Value) -> i128 {
    let Value::Number(number) = value else { panic!("{value} is no number") };
    *number
}

/// What the set operators and the measures without equations are meant to be.
fn uninterpreted(function: &str, arguments: &[Value]) -> Value {
    let (first, last) = (arguments[0].parts(), arguments[arguments.len() - 1].parts());
    let those = |wanted| first.iter().filter(|element| last.contains(element) == wanted).cloned().collect::<Vec<_>>();
    let room = || Some(number(&first[0])).filter(|room| (0..=BLOCK_BYTES).contains(room));
    match function {
        "Set_empty" => Value::set(Vec::new()),
        "Set_sng" => Value::set(arguments.to_vec()),
        "Set_cup" => Value::set([first, last].concat()),
        "Set_cap" => Value::set(those(true)),
        "Set_dif" => Value::set(those(false)),
        "Set_emp" => Value::boolean(first.is_empty()),
        "Set_mem" => Value::boolean(last.contains(&arguments[0])),
        "Set_sub" => Value::boolean(those(false).is_empty()),
        "intSetElts" => Value::set(first.to_vec()),
        "mapKeySet" | "intMapKeySet" => Value::set(first.iter().map(|pair| pair.parts()[0].clone()).collect()),
        "lowerBound" => first[0].parts()[0].clone(),
        "upperBound" => first[0].parts()[1].clone(),
        "inIxRange" => Value::boolean((&arguments[0]..=&arguments[1]).contains(&&arguments[2])),
        "plen" => Value::Number(room().unwrap_or(0)),
        "poffset" => Value::Number(room().map_or(0, |room| BLOCK_BYTES - room)),
        "pbase" => Value::Number(room().map_or(number(&first[0]), |_| 0)),
        "isNullPtr" => Value::boolean(room().is_none()),
        "elementSize" => first[1].clone(),
        size if size.to_lowercase().ends_with("len") || size.ends_with("Size") => match arguments[0] {
            Value::Endless(_) => Value::Number(INFINITY),
            _ => Value::Number(first.len() as i128),
        },
        _ => panic!("the tests give {function} no meaning"),
    }
}
