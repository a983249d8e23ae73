//! Terms in the syntax of annotations.

use ebb_logic::{Binary, System, Term, TermKind, Unary};

const ATOM: u8 = 10;
const APPLICATION: u8 = 9;
const COMPARISON: u8 = 5;

/// A variable that has no name shows as `_`.
pub fn show(system: &System, term: &Term) -> String {
    Printer { system, name: &|_| None }.at(term, 0)
}

/// `name` may give a term a text of its own.
pub fn show_with(system: &System, term: &Term, name: &dyn Fn(&Term) -> Option<String>) -> String {
    Printer { system, name }.at(term, 0)
}

struct Printer<'a> {
    system: &'a System,
    name: &'a dyn Fn(&Term) -> Option<String>,
}

impl Printer<'_> {
    fn at(&self, term: &Term, outer: u8) -> String {
        let (text, level) = (self.name)(term).map_or_else(|| self.bare(term), |name| (name, ATOM));
        if level < outer { format!("({text})") } else { text }
    }

    fn call(&self, function: &str, arguments: &[&Term]) -> (String, u8) {
        let is_operator =
            function.starts_with(|first: char| !first.is_alphanumeric() && !matches!(first, '_' | '(' | '['));
        match arguments {
            [] => (function.to_owned(), ATOM),
            [left, right] if is_operator => self.infix(left, function, right, COMPARISON + 1),
            _ => (
                arguments.iter().fold(function.to_owned(), |text, each| format!("{text} {}", self.at(each, ATOM))),
                APPLICATION,
            ),
        }
    }

    fn infix(&self, left: &Term, operator: &str, right: &Term, level: u8) -> (String, u8) {
        let chains = matches!(operator, "+" | "-" | "*");
        (format!("{} {operator} {}", self.at(left, level + u8::from(!chains)), self.at(right, level + 1)), level)
    }

    fn bare(&self, term: &Term) -> (String, u8) {
        let joined = |parts: &[Term], operator: &str, level: u8| {
            (parts.iter().map(|part| self.at(part, level + 1)).collect::<Vec<_>>().join(operator), level)
        };
        match term.kind() {
            TermKind::Var(variable) => {
                (self.system.variables[variable.0 as usize].name.unwrap_or("_").to_owned(), ATOM)
            }
            TermKind::Bool(value) => (value.to_string(), ATOM),
            TermKind::Int(value) => (value.to_string(), if *value < 0.into() { COMPARISON + 1 } else { ATOM }),
            TermKind::Real(above, below) if *below == 1.into() => (format!("{above}.0"), COMPARISON + 1),
            TermKind::Real(above, below) => (format!("{above}.0 / {below}.0"), COMPARISON + 1),
            TermKind::EmptySet => ("Set_empty 0".to_owned(), APPLICATION),
            TermKind::Apply(function, arguments) => {
                self.call(&self.system.functions[function.0 as usize].name, &arguments.iter().collect::<Vec<_>>())
            }
            TermKind::Unknown(..) => ("…".to_owned(), ATOM),
            TermKind::Unary(Unary::Singleton, element) => self.call("Set_sng", &[element]),
            TermKind::Unary(Unary::Not, inner) => match inner.kind() {
                TermKind::Binary(Binary::Equal, left, right) => self.infix(left, "/=", right, COMPARISON),
                TermKind::Binary(Binary::Less, left, right) => self.infix(left, ">=", right, COMPARISON),
                TermKind::Binary(Binary::LessOrEqual, left, right) => self.infix(left, ">", right, COMPARISON),
                _ => self.call("not", &[inner]),
            },
            TermKind::And(parts) => joined(parts, " && ", 3),
            TermKind::Or(parts) => joined(parts, " || ", 2),
            TermKind::If(condition, then, otherwise) => {
                (format!("if {} then {} else {}", self.at(condition, 1), self.at(then, 1), self.at(otherwise, 1)), 0)
            }
            TermKind::Binary(operator, left, right) => match operator {
                Binary::Add => self.infix(left, "+", right, 7),
                Binary::Subtract => self.infix(left, "-", right, 7),
                Binary::Multiply => self.infix(left, "*", right, 8),
                Binary::Divide => self.infix(left, "/", right, 8),
                Binary::Modulo => {
                    (format!("{} mod {}", self.at(left, APPLICATION), self.at(right, APPLICATION)), COMPARISON + 1)
                }
                Binary::Equal => self.infix(left, "==", right, COMPARISON),
                Binary::Less if matches!(left.kind(), TermKind::Int(_)) => self.infix(right, ">", left, COMPARISON),
                Binary::LessOrEqual if matches!(left.kind(), TermKind::Int(_)) => {
                    self.infix(right, ">=", left, COMPARISON)
                }
                Binary::Less => self.infix(left, "<", right, COMPARISON),
                Binary::LessOrEqual => self.infix(left, "<=", right, COMPARISON),
                Binary::Implies => self.infix(left, "=>", right, 1),
                Binary::Union => self.call("Set_cup", &[left, right]),
                Binary::Intersection => self.call("Set_cap", &[left, right]),
                Binary::Difference => self.call("Set_dif", &[left, right]),
                Binary::Member => self.call("Set_mem", &[left, right]),
                Binary::Subset => self.call("Set_sub", &[left, right]),
            },
        }
    }
}
