//! Predicates and expressions of the logic.

use super::Parser;
use super::cursor::{name, tuple_name};
use crate::annotation::{Expr, ExprKind, Operator};
use crate::ast::Literal;
use crate::error::Result;
use crate::fixity::{Associativity, Fixity};
use crate::lexer::literal::LiteralReader;
use crate::{Error, Name, Symbol};
use Associativity::{Left, Right};
use rustc_hash::FxHashSet;

/// Levels of precedence. Haskell's 0 to 9 lie above them, from `TERM`.
const IFF: u8 = 1;
const IMPLIES: u8 = 2;
const OR: u8 = 3;
const AND: u8 = 4;
const COMPARISON: u8 = 5;
const TERM: u8 = 6;
const NEGATION: u8 = TERM + 9;

/// As in LiquidHaskell, an infix `mod` binds less tightly than `+`.
const OPERATORS: &[(&[&str], Operator, u8, Associativity)] = &[
    (&["<=>", "⇔"], Operator::Iff, IFF, Right),
    (&["=>", "==>", "⇒"], Operator::Implies, IMPLIES, Right),
    (&["||", "∨"], Operator::Or, OR, Right),
    (&["&&", "∧"], Operator::And, AND, Right),
    (&["=", "==", "~~"], Operator::Equal, COMPARISON, Associativity::None),
    (&["!=", "/=", "!~", "≠"], Operator::NotEqual, COMPARISON, Associativity::None),
    (&["<"], Operator::Less, COMPARISON, Associativity::None),
    (&["<=", "≤"], Operator::LessOrEqual, COMPARISON, Associativity::None),
    (&[">"], Operator::Greater, COMPARISON, Associativity::None),
    (&[">=", "≥"], Operator::GreaterOrEqual, COMPARISON, Associativity::None),
    (&["mod"], Operator::Modulo, TERM + 5, Left),
    (&["+"], Operator::Add, TERM + 6, Left),
    (&["-"], Operator::Subtract, TERM + 6, Left),
    (&["*"], Operator::Multiply, TERM + 7, Left),
    (&["/"], Operator::Divide, TERM + 7, Left),
];

/// Symbols that end an expression.
const DELIMITERS: &[&str] = &["|", "?", "::", "∷", "->", "→", "|-", "<:", "@", "\\"];

/// What a qualifier's body may use beyond the logic.
#[derive(Default)]
pub struct Template {
    /// The parameters that are written `~A`.
    pub wildcards: FxHashSet<Symbol>,
    /// Which combination of alternatives to read.
    pub choice: usize,
    /// The number of combinations so far, or 0 outside a qualifier.
    pub choices: usize,
}

struct Infix {
    meaning: std::result::Result<Operator, Name>,
    level: u8,
    associativity: Associativity,
}

/// Whether a bare `:` is the list constructor, or ends the middle of `c ? a : b`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Colon {
    Cons,
    Ends,
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        self.operators(IFF, Colon::Cons)
    }

    /// The atoms that a function is applied to.
    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        let mut arguments = Vec::new();
        while self.starts_argument() {
            arguments.push(self.nested(Self::atom)?);
        }
        Ok(arguments)
    }

    pub(super) fn atom(&mut self) -> Result<Expr> {
        let start = self.at;
        let kind = self.atom_kind()?;
        Ok(Expr { kind, span: self.since(start) })
    }

    pub(super) fn literal<T>(&mut self, read: fn(&mut LiteralReader<'a>) -> Result<T>) -> Result<T> {
        let mut reader = LiteralReader::new(self.text, self.at, self.end);
        let literal = read(&mut reader)?;
        self.advance(reader.at - self.at);
        Ok(literal)
    }

    fn operators(&mut self, weakest: u8, colon: Colon) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.at;
            let mut left = parser.operand(weakest, colon)?;
            let mut unchainable = None;
            while let Some(infix) = parser.eat_infix(weakest, colon)? {
                if unchainable == Some(infix.level) {
                    return Err(Error::parse(parser.since(start), "these operators need parentheses"));
                }
                unchainable = (infix.associativity == Associativity::None).then_some(infix.level);
                parser.depth.wrap(left.span)?;
                let right = parser.operators(infix.level + u8::from(infix.associativity != Right), colon)?;
                let kind = match infix.meaning {
                    Ok(operator) => ExprKind::Binary(operator, Box::new(left), Box::new(right)),
                    Err(function) => apply(function, vec![left, right]),
                };
                left = Expr { kind, span: parser.since(start) };
            }
            Ok(left)
        })
    }

    fn eat_infix(&mut self, weakest: u8, colon: Colon) -> Result<Option<Infix>> {
        if self.starts_alternatives() {
            return self.eat_alternative(weakest);
        }
        if (colon == Colon::Ends && self.sees(":")) || self.at_boundary() {
            return Ok(None);
        }
        Ok(self.optional(|parser| parser.eat_any_infix().filter(|infix| infix.level >= weakest)))
    }

    fn eat_any_infix(&mut self) -> Option<Infix> {
        if self.eat("`") {
            return self.eat_name().filter(|_| self.eat("`")).map(|function| self.named_infix(function));
        }
        let written = if self.word() == "mod" { "mod" } else { self.operator() };
        // In `x>=-1` and `p&&~q` the last symbol is a prefix.
        let candidates = [Some(written), written.strip_suffix(['-', '~'])].into_iter().flatten();
        if written.is_empty() || DELIMITERS.contains(&written) {
            return None;
        }
        for spelling in candidates {
            if let Some(&(_, operator, level, associativity)) =
                OPERATORS.iter().find(|(spellings, ..)| spellings.contains(&spelling))
            {
                self.advance(spelling.len());
                return Some(Infix { meaning: Ok(operator), level, associativity });
            }
        }
        self.eat_operator_name().map(|function| self.named_infix(function))
    }

    fn named_infix(&self, function: Name) -> Infix {
        let Fixity { associativity, precedence } =
            match (self.module.fixities.get(&function.base), function.base.as_str()) {
                (Some(declared), _) => *declared,
                (None, ":" | "++") => Fixity { associativity: Right, precedence: 5 },
                (None, "div" | "mod" | "quot" | "rem") => Fixity { associativity: Left, precedence: 7 },
                (None, "^") => Fixity { associativity: Right, precedence: 8 },
                (None, ".") => Fixity { associativity: Right, precedence: 9 },
                (None, _) => Fixity::DEFAULT,
            };
        Infix { meaning: Err(function), level: TERM + precedence, associativity }
    }

    fn starts_alternatives(&mut self) -> bool {
        self.template.choices > 0
            && self.looks_like(|parser| {
                parser.eat("[") && parser.eat_operator_name().is_some() && (parser.sees(";") || parser.sees("]"))
            })
    }

    /// `[ < ; > ]`
    fn eat_alternative(&mut self, weakest: u8) -> Result<Option<Infix>> {
        let start = self.checkpoint();
        let operator = |parser: &mut Self| parser.eat_any_infix().ok_or_else(|| parser.expected("an operator"));
        let mut alternatives = self.between("[", "]", |parser| parser.separated(";", operator))?;
        let count = alternatives.len();
        let chosen = alternatives.swap_remove(self.template.choice / self.template.choices % count);
        if chosen.level < weakest {
            self.rewind(start);
            return Ok(None);
        }
        self.template.choices = self.template.choices.saturating_mul(count);
        Ok(Some(chosen))
    }

    fn operand(&mut self, weakest: u8, colon: Colon) -> Result<Expr> {
        let start = self.at;
        let kind = if self.eat_word("not") || self.eat("¬") || (!self.starts_wildcard() && self.eat("~")) {
            ExprKind::Not(Box::new(self.operators(weakest.max(COMPARISON), colon)?))
        } else if self.eat("-") {
            ExprKind::Negate(Box::new(self.operators(NEGATION, colon)?))
        } else if self.eat("?") {
            return self.operators(weakest.max(TERM), colon);
        } else if self.eat_word("if") {
            self.conditional(weakest, colon)?
        } else if self.sees("&&") || self.sees("||") {
            self.connective()?
        } else if self.sees("\\") {
            return Err(self.unsupported("lambda"));
        } else {
            return self.application();
        };
        Ok(Expr { kind, span: self.since(start) })
    }

    /// Where a term is wanted, the last branch is a term: `v = if c then 0 else 1 && p` is a conjunction.
    fn conditional(&mut self, weakest: u8, colon: Colon) -> Result<ExprKind> {
        let test = self.expression()?;
        self.expect_word("then")?;
        let then = self.expression()?;
        self.expect_word("else")?;
        let otherwise = self.operators(if weakest >= TERM { TERM } else { IFF }, colon)?;
        Ok(ExprKind::If(Box::new(test), Box::new(then), Box::new(otherwise)))
    }

    /// `&& [p; q]`
    fn connective(&mut self) -> Result<ExprKind> {
        let operator = if self.advance(2) == "&&" { Operator::And } else { Operator::Or };
        let mut members = self.between("[", "]", |parser| parser.separated(";", Self::expression))?;
        let mut right = members.remove(members.len() - 1);
        while let Some(left) = members.pop() {
            let span = left.span.to(right.span);
            self.depth.wrap(span)?;
            right = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
        }
        Ok(right.kind)
    }

    fn application(&mut self) -> Result<Expr> {
        let start = self.at;
        let head = self.atom()?;
        let (function, mut arguments) = match head.kind {
            ExprKind::Name(function) if self.starts_argument() => (function, self.call_arguments()?),
            ExprKind::Apply(function, arguments) if self.starts_argument() => (function, arguments),
            _ => return Ok(head),
        };
        arguments.extend(self.arguments()?);
        Ok(Expr { kind: apply(function, arguments), span: self.since(start) })
    }

    /// Those of `f(x, y)` and `f([x; y])`. With a space, `f (x, y)` is applied to one pair.
    fn call_arguments(&mut self) -> Result<Vec<Expr>> {
        let touches = self.touches();
        let bracketed = |parser: &mut Self| {
            parser
                .between("(", ")", |parser| parser.between("[", "]", |parser| parser.separated(";", Self::expression)))
        };
        if self.looks_like(|parser| parser.eat("(") && parser.eat("[")) {
            return self.either(bracketed, |_| Ok(Vec::new()));
        }
        if !touches || !self.sees("(") {
            return Ok(Vec::new());
        }
        let argument = self.nested(Self::atom)?;
        Ok(match argument.kind {
            ExprKind::Apply(tuple, components) if tuple == tuple_name(components.len()) => components,
            _ => vec![argument],
        })
    }

    fn starts_argument(&mut self) -> bool {
        let starts = match self.word() {
            "" if self.sees("[") => !self.starts_alternatives(),
            "" => {
                self.rest().starts_with(|next: char| next.is_ascii_digit() || "(\"'".contains(next))
                    || self.starts_wildcard()
            }
            word => !matches!(word, "then" | "else" | "mod" | "if"),
        };
        starts && !self.at_boundary()
    }

    fn starts_wildcard(&mut self) -> bool {
        self.sees("~")
            && self.looks_like(|parser| {
                parser.eat("~") && parser.eat_symbol().is_some_and(|symbol| parser.template.wildcards.contains(&symbol))
            })
    }

    fn atom_kind(&mut self) -> Result<ExprKind> {
        if self.starts_wildcard() {
            self.eat("~");
        }
        match self.word() {
            "true" | "false" => return Ok(ExprKind::Bool(self.advance(self.word().len()) == "true")),
            "then" | "else" => return Err(self.expected("an expression")),
            _ => {}
        }
        if let Some(name) = self.eat_name() {
            return Ok(ExprKind::Name(name));
        }
        match self.rest().chars().next() {
            Some('0'..='9') => Ok(match self.literal(LiteralReader::number)? {
                Literal::Fraction(above, below) => ExprKind::Decimal(above, below),
                Literal::Integer(value) => ExprKind::Integer(value),
                _ => return Err(self.expected("a number")),
            }),
            Some('"') => self.literal(LiteralReader::string).map(ExprKind::String),
            Some('\'') => self.literal(LiteralReader::character).map(ExprKind::Char),
            Some('(') => self.between("(", ")", Self::parenthesised),
            Some('[') => self.list_literal(),
            _ => Err(self.expected("an expression")),
        }
    }

    /// Between the parentheses.
    fn parenthesised(&mut self) -> Result<ExprKind> {
        let first = self.expression()?;
        if self.eat("?") {
            let then = self.operators(IFF, Colon::Ends)?;
            self.expect(":")?;
            return Ok(ExprKind::If(Box::new(first), Box::new(then), Box::new(self.expression()?)));
        }
        if self.eat_double_colon() {
            return Ok(ExprKind::Cast(Box::new(first), Box::new(self.ty()?)));
        }
        if !self.eat(",") {
            return Ok(first.kind);
        }
        let mut components = vec![first];
        components.extend(self.separated(",", Self::expression)?);
        Ok(ExprKind::Apply(tuple_name(components.len()), components))
    }

    /// `[x, y]` is `x : y : []`.
    fn list_literal(&mut self) -> Result<ExprKind> {
        let start = self.at;
        let elements = self.list("[", "]", Self::expression)?;
        let span = self.since(start);
        let mut list = ExprKind::Name(name("[]"));
        for element in elements.into_iter().rev() {
            self.depth.wrap(span)?;
            list = ExprKind::Apply(name(":"), vec![element, Expr { kind: list, span }]);
        }
        Ok(list)
    }
}

/// `mod x y` and `(+) x y` are the logic's own operators.
fn apply(function: Name, arguments: Vec<Expr>) -> ExprKind {
    let operator = OPERATORS
        .iter()
        .find(|(spellings, ..)| function.qualifier.is_none() && spellings.contains(&function.base.as_str()));
    match (operator, <[Expr; 2]>::try_from(arguments)) {
        (Some(&(_, operator, ..)), Ok([left, right])) => ExprKind::Binary(operator, Box::new(left), Box::new(right)),
        (None, Ok(two)) => ExprKind::Apply(function, two.into()),
        (_, Err(arguments)) => ExprKind::Apply(function, arguments),
    }
}
