//! Turns a flat sequence of operands and operators into a tree (Haskell 2010, section 10.6).

use crate::ast::Ident;
use crate::{Error, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug)]
pub enum Element<T> {
    Operand(T),
    /// Symbolic or in backquotes; [`crate::Name::is_constructor`] tells which namespace it is in.
    Operator(Ident),
    /// A prefix minus.
    Negate(Span),
}

/// One step in building the tree.
#[derive(Debug)]
pub enum Node<'a, T, R> {
    Operand(&'a T),
    Binary(R, Ident, R),
    Negate(Span, R),
}

impl Fixity {
    /// That of an operator with no declaration.
    pub const DEFAULT: Self = Self { associativity: Associativity::Left, precedence: 9 };
    const NEGATE: Self = Self { associativity: Associativity::Left, precedence: 6 };
}

/// Builds the tree from its leaves up, without recursion. Operands reach `build` from left to right.
pub fn resolve<'a, T, R, E: From<Error>>(
    elements: &'a [Element<T>],
    mut fixity_of: impl FnMut(Ident) -> Fixity,
    mut build: impl FnMut(Node<'a, T, R>) -> Result<R, E>,
) -> Result<R, E> {
    let mut pending: Vec<(Fixity, Pending<R>)> = Vec::new();
    let mut operand = None;
    for element in elements {
        match element {
            Element::Operand(value) => operand = Some(build(Node::Operand(value))?),
            Element::Negate(span) => match pending.last() {
                Some((before, left)) if before.precedence >= Fixity::NEGATE.precedence => {
                    return Err(ambiguous(left, "prefix `-`", *span).into());
                }
                _ => pending.push((Fixity::NEGATE, Pending::Negate(*span))),
            },
            Element::Operator(operator) => {
                let fixity = fixity_of(*operator);
                let mut right = operand.take().ok_or_else(|| missing_operand(operator.span))?;
                while let Some((before, left)) = pending.pop_if(|(before, _)| !binds_first(fixity, *before)) {
                    let both_left = [before, fixity].iter().all(|f| f.associativity == Associativity::Left);
                    if before.precedence == fixity.precedence && !both_left {
                        return Err(ambiguous(&left, &format!("`{}`", operator.name), operator.span).into());
                    }
                    right = build(left.complete(right))?;
                }
                pending.push((fixity, Pending::Binary(right, *operator)));
            }
        }
    }
    let mut right = operand.ok_or_else(|| missing_operand(Span::default()))?;
    while let Some((_, left)) = pending.pop() {
        right = build(left.complete(right))?;
    }
    Ok(right)
}

/// An operator that waits for its right operand.
enum Pending<R> {
    Binary(R, Ident),
    Negate(Span),
}

impl<R> Pending<R> {
    fn complete<'a, T>(self, right: R) -> Node<'a, T, R> {
        match self {
            Self::Binary(left, operator) => Node::Binary(left, operator, right),
            Self::Negate(span) => Node::Negate(span, right),
        }
    }
}

fn binds_first(next: Fixity, before: Fixity) -> bool {
    let both_right = next.associativity == Associativity::Right && before.associativity == Associativity::Right;
    next.precedence > before.precedence || (next.precedence == before.precedence && both_right)
}

fn ambiguous<R>(left: &Pending<R>, right: &str, span: Span) -> Error {
    let left = match left {
        Pending::Binary(_, operator) => format!("`{}`", operator.name),
        Pending::Negate(_) => "prefix `-`".to_owned(),
    };
    Error::parse(span, format!("cannot mix {left} and {right} without parentheses"))
}

fn missing_operand(span: Span) -> Error {
    Error::parse(span, "an operator lacks its operand")
}
