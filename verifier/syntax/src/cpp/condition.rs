//! The integer expressions of `#if`.

use super::macros::{Macros, identifier_length, piece};
use super::{first_word, predefined};
use crate::error::Result;
use crate::limits::{Depth, with_stack};
use crate::{Error, Span};

/// With their precedences; one that starts with another stands before it.
const OPERATORS: &[(&str, u8)] = &[
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("==", 6),
    ("!=", 6),
    ("<<", 8),
    (">>", 8),
    ("<=", 7),
    (">=", 7),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];
const PREFIX: u8 = 11;

pub fn holds(condition: &str, macros: &mut Macros, span: Span) -> Result<bool> {
    let expanded = macros.expand(&replace_defined(condition, macros, span)?, span)?;
    let compiler = macros.expand("__GLASGOW_HASKELL__", span)?.trim().parse().unwrap_or(0);
    let mut evaluator = Evaluator { rest: &expanded, compiler, span, depth: Depth::default() };
    let value = evaluator.expression(0)?;
    if !evaluator.rest.trim().is_empty() {
        return Err(evaluator.expected("an operator"));
    }
    value.map(|value| value != 0).ok_or_else(|| Error::parse(span, "the condition divides by zero"))
}

pub fn is_defined(name: &str, macros: &Macros) -> bool {
    macros.is_defined(name)
        || name.strip_prefix("MIN_VERSION_").is_some_and(|package| predefined::version(package, 0).is_some())
}

fn replace_defined(mut rest: &str, macros: &Macros, span: Span) -> Result<String> {
    let mut output = String::new();
    while !rest.is_empty() {
        let word;
        (word, rest) = rest.split_at(piece(rest).1);
        if word != "defined" {
            output.push_str(word);
            continue;
        }
        let inner = rest.trim_start().strip_prefix('(');
        let (name, after) = first_word(inner.unwrap_or(rest));
        let after = if inner.is_some() { after.trim_start().strip_prefix(')') } else { Some(after) };
        rest = after.filter(|_| !name.is_empty()).ok_or_else(|| Error::parse(span, "`defined` needs a name"))?;
        output.push_str(if is_defined(name, macros) { " 1 " } else { " 0 " });
    }
    Ok(output)
}

/// Absent after a division by zero, which is an error only if the result depends on it.
type Value = Option<i64>;

struct Evaluator<'a> {
    rest: &'a str,
    compiler: i64,
    span: Span,
    depth: Depth,
}

impl Evaluator<'_> {
    fn expression(&mut self, weakest: u8) -> Result<Value> {
        let outer = self.depth.enter(self.span)?;
        let mut left = with_stack(|| self.operand())?;
        while let Some(&(operator, precedence)) =
            OPERATORS.iter().find(|(operator, _)| self.rest.trim_start().starts_with(operator))
            && precedence >= weakest
        {
            self.eat(operator);
            let right = self.expression(precedence + 1)?;
            left = left.and_then(|left| apply(operator, left, right));
        }
        if weakest == 0 && self.eat("?") {
            let then = with_stack(|| self.expression(0))?;
            self.expect(":")?;
            let otherwise = with_stack(|| self.expression(0))?;
            left = left.and_then(|test| if test != 0 { then } else { otherwise });
        }
        self.depth.leave(outer);
        Ok(left)
    }

    fn operand(&mut self) -> Result<Value> {
        if self.eat("(") {
            let value = self.expression(0)?;
            return self.expect(")").map(|()| value);
        }
        if let Some(prefix) = ["!", "-", "~", "+"].into_iter().find(|prefix| self.eat(prefix)) {
            return Ok(self.expression(PREFIX)?.map(|value| match prefix {
                "!" => i64::from(value == 0),
                "-" => value.wrapping_neg(),
                "~" => !value,
                _ => value,
            }));
        }
        let (word, rest) = self.rest.split_at(identifier_length(self.rest));
        if word.is_empty() {
            return Err(self.expected("a number or a name"));
        }
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            let value = number(word).ok_or_else(|| self.expected("a number"))?;
            self.rest = rest;
            return Ok(Some(value));
        }
        self.rest = rest;
        if self.eat("(") { self.version_test(word) } else { Ok(Some(0)) }
    }

    /// `MIN_VERSION_base(4,8,0)`, after the parenthesis.
    fn version_test(&mut self, name: &str) -> Result<Value> {
        let version = name.strip_prefix("MIN_VERSION_").and_then(|package| predefined::version(package, self.compiler));
        let undefined = || Error::parse(self.span, format!("the macro `{name}` is not defined; define it with `-D`"));
        let version = version.ok_or_else(undefined)?;
        let mut wanted = [None; 3];
        for (component, separator) in wanted.iter_mut().zip([",", ",", ")"]) {
            *component = self.expression(0)?;
            self.expect(separator)?;
        }
        Ok(Some(i64::from(version.map(Some) >= wanted)))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match self.rest.trim() {
            "" => "its end".to_owned(),
            rest => format!("`{}`", rest.chars().take(20).collect::<String>()),
        };
        Error::parse(self.span, format!("expected {what} in the condition, found {found}"))
    }
}

fn number(word: &str) -> Option<i64> {
    let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hexadecimal) => i64::from_str_radix(hexadecimal, 16).ok(),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn apply(operator: &str, left: i64, right: Value) -> Value {
    Some(match operator {
        "||" => i64::from(left != 0 || right? != 0),
        "&&" => i64::from(left != 0 && right? != 0),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "==" => i64::from(left == right?),
        "!=" => i64::from(left != right?),
        "<=" => i64::from(left <= right?),
        ">=" => i64::from(left >= right?),
        "<" => i64::from(left < right?),
        ">" => i64::from(left > right?),
        "<<" => left.unbounded_shl(u32::try_from(right?).unwrap_or(u32::MAX)),
        ">>" => left.unbounded_shr(u32::try_from(right?).unwrap_or(u32::MAX)),
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        _ => left.checked_rem(right?)?,
    })
}
