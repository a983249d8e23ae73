//! Finite values: the results of runs, the arguments that a search tries, and the values of the logic.

use ebb_haskell::Program;
use ebb_haskell::program::{ConId, GlobalId};
use ebb_syntax::Symbol;
use num_bigint::BigInt;
use num_traits::Signed;
use std::cmp::Ordering;

/// The names by which `show` escapes the first characters.
const CONTROL_NAMES: &str =
    "NUL SOH STX ETX EOT ENQ ACK a b t n v f r SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tree {
    Integer(BigInt),
    Real(f64),
    Char(u32),
    Data(ConId, Vec<Tree>),
    List(Vec<Tree>),
    String(Vec<Tree>),
    /// The elements of a set, or the entries of a map, ascending.
    Collection(Vec<Tree>),
    /// A function that always gives this.
    Constant(Box<Tree>),
    /// The result of a function of the checked module, which may not be finite.
    Call(GlobalId, Vec<Tree>),
    /// A function, or something not evaluated.
    Unknown,
}

impl Tree {
    pub fn boolean(program: &Program, holds: bool) -> Tree {
        Tree::Data(if holds { program.known().true_ } else { program.known().false_ }, Vec::new())
    }

    /// A set of these, if they can be ordered.
    pub fn set(program: &Program, mut elements: Vec<Tree>) -> Option<Tree> {
        elements.iter().try_for_each(|element| element.compare(program, element).map(drop))?;
        elements.sort_by(|a, b| a.compare(program, b).unwrap_or(Ordering::Equal));
        elements.dedup();
        Some(Tree::Collection(elements))
    }

    pub fn parts(&self) -> &[Tree] {
        match self {
            Tree::Data(_, parts) | Tree::List(parts) | Tree::String(parts) => parts,
            Tree::Collection(parts) | Tree::Call(_, parts) => parts,
            Tree::Constant(result) => std::slice::from_ref(result),
            _ => &[],
        }
    }

    /// Its outermost constructor, with the fields.
    pub fn view(&self, program: &Program) -> Option<(ConId, Vec<Tree>)> {
        match self {
            Tree::Data(id, fields) => Some((*id, fields.clone())),
            Tree::List(elements) | Tree::String(elements) => Some(match elements.split_first() {
                Some((first, rest)) => (program.known().cons, vec![first.clone(), Tree::List(rest.to_vec())]),
                None => (program.known().nil, Vec::new()),
            }),
            _ => None,
        }
    }

    /// The derived order; absent where a function, a NaN or an unknown part decides.
    pub fn compare(&self, program: &Program, other: &Tree) -> Option<Ordering> {
        match (self, other) {
            (Tree::Integer(a), Tree::Integer(b)) => Some(a.cmp(b)),
            (Tree::Char(a), Tree::Char(b)) => Some(a.cmp(b)),
            (Tree::Real(_), _) | (_, Tree::Real(_)) => self.as_real()?.partial_cmp(&other.as_real()?),
            (Tree::Data(a, _), Tree::Data(b, _)) if a != b => {
                Some(program.constructor(*a).index.cmp(&program.constructor(*b).index))
            }
            (Tree::Data(_, a), Tree::Data(_, b))
            | (Tree::List(a) | Tree::String(a), Tree::List(b) | Tree::String(b))
            | (Tree::Collection(a), Tree::Collection(b)) => {
                let mut orders = a.iter().zip(b).map(|(a, b)| a.compare(program, b));
                orders.find(|order| *order != Some(Ordering::Equal)).unwrap_or(Some(a.len().cmp(&b.len())))
            }
            _ => None,
        }
    }

    pub fn as_real(&self) -> Option<f64> {
        match self {
            Tree::Real(number) => Some(*number),
            Tree::Integer(number) => num_traits::ToPrimitive::to_f64(number),
            _ => None,
        }
    }

    /// As a derived `show` gives it, but for the precedence of operators.
    pub fn show(&self, program: &Program) -> String {
        let listed = |parts: &[Tree]| parts.iter().map(|part| part.show(program)).collect::<Vec<_>>().join(",");
        match self {
            Tree::Integer(number) => number.to_string(),
            Tree::Real(number) => show_real(*number),
            Tree::Char(_) => quote('\'', std::slice::from_ref(self)),
            Tree::String(points) => quote('"', points),
            Tree::List(elements) => format!("[{}]", listed(elements)),
            Tree::Collection(elements) => format!("fromList [{}]", listed(elements)),
            Tree::Constant(result) => format!("\\_ -> {}", result.show_source(program)),
            Tree::Call(global, arguments) => show_call(program, program.global(*global).origin.name, arguments),
            Tree::Unknown => "_".to_owned(),
            Tree::Data(id, parts) => {
                let constructor = program.constructor(*id);
                let name = constructor.origin.name;
                let labelled = constructor.fields.iter().zip(parts);
                let labelled = labelled.map(|(field, part)| Some(format!("{} = {}", field.label?, part.show(program))));
                match (labelled.collect::<Option<Vec<_>>>(), &parts[..]) {
                    _ if name.as_str().starts_with("(,") => format!("({})", listed(parts)),
                    (Some(fields), [_, ..]) => format!("{name} {{{}}}", fields.join(", ")),
                    (_, [a, b]) if is_operator(name) => {
                        format!("{} {name} {}", a.show_argument(program), b.show_argument(program))
                    }
                    _ => show_call(program, name, parts),
                }
            }
        }
    }

    /// As an expression, which `NaN` and `Infinity` are not.
    pub fn show_source(&self, program: &Program) -> String {
        match self {
            Tree::Real(number) if number.is_nan() => "0 / 0".to_owned(),
            Tree::Real(number) if number.is_infinite() => format!("{} / 0", number.signum()),
            _ => self.show(program),
        }
    }

    pub fn show_argument(&self, program: &Program) -> String {
        let text = self.show_source(program);
        let is_atom = match self {
            Tree::Integer(number) => !number.is_negative(),
            Tree::Real(number) => number.is_finite() && number.is_sign_positive(),
            Tree::Data(id, parts) => parts.is_empty() || program.constructor(*id).origin.name.as_str().starts_with('('),
            Tree::Call(_, arguments) => arguments.is_empty(),
            Tree::Collection(_) | Tree::Constant(_) => false,
            _ => true,
        };
        if is_atom { text } else { format!("({text})") }
    }
}

pub(crate) fn show_call(program: &Program, name: Symbol, arguments: &[Tree]) -> String {
    arguments.iter().fold(show_name(name), |call, argument| format!("{call} {}", argument.show_argument(program)))
}

pub(crate) fn show_name(name: Symbol) -> String {
    if is_operator(name) { format!("({name})") } else { name.to_string() }
}

fn is_operator(name: Symbol) -> bool {
    !name.as_str().starts_with(|first: char| first.is_alphabetic() || matches!(first, '_' | '(' | '['))
}

fn show_real(number: f64) -> String {
    match number.abs() {
        f64::INFINITY => if number < 0.0 { "-Infinity" } else { "Infinity" }.to_owned(),
        size if size == 0.0 || size.is_nan() || (0.1..1e7).contains(&size) => format!("{number:?}"),
        _ => match format!("{number:e}") {
            text if text.contains('.') => text,
            text => text.replace('e', ".0e"),
        },
    }
}

fn quote(mark: char, points: &[Tree]) -> String {
    let mut text = String::from(mark);
    let mut escape = String::new();
    for point in points {
        let point = if let Tree::Char(point) = point { *point } else { u32::from('_') };
        let plain = char::from_u32(point).filter(|plain| (' '..='~').contains(plain));
        let after_digits = escape.ends_with(|last: char| last.is_ascii_digit()) && !escape.starts_with("DC");
        if plain.is_some_and(|plain| after_digits && plain.is_ascii_digit() || escape == "SO" && plain == 'H') {
            text.push_str("\\&");
        }
        escape = match (plain, CONTROL_NAMES.split(' ').nth(point as usize)) {
            (Some(plain), _) if plain == mark || plain == '\\' => plain.to_string(),
            (Some(_), _) => String::new(),
            (None, Some(name)) => name.to_owned(),
            (None, None) if point == 127 => "DEL".to_owned(),
            (None, None) => point.to_string(),
        };
        match plain {
            Some(plain) if escape.is_empty() => text.push(plain),
            _ => text.extend(["\\", &escape]),
        }
    }
    text.push(mark);
    text
}
