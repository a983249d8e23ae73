//! Expressions and patterns.

use super::{Clause, Declaration, Guarded, Ident, Type};
use crate::Span;
use crate::fixity::Element;
use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Var(Ident),
    /// Also `()`, `[]`, `(,)` and `(:)`.
    Con(Ident),
    Literal(Literal),
    /// A function and one or more arguments.
    Apply(Box<Expr>, Vec<Expr>),
    /// `f @T`
    TypeApply(Box<Expr>, Box<Type>),
    /// Operands with at least one operator or prefix minus.
    Infix(Vec<Element<Expr>>),
    /// `(e +)`
    LeftSection(Box<Expr>, Ident),
    /// `(+ e)`
    RightSection(Ident, Box<Expr>),
    Paren(Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// `\case`, whose clauses have one pattern, or `\cases`.
    LambdaCase(Vec<Clause>),
    Let(Vec<Declaration>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    MultiIf(Vec<Guarded>),
    /// Each clause has one pattern. There may be no clause.
    Case(Box<Expr>, Vec<Clause>),
    /// The last statement is an expression.
    Do(Vec<Statement>),
    /// A missing component makes it a section. Only an unboxed tuple has fewer than two.
    Tuple(Boxity, Vec<Option<Expr>>),
    /// One or more elements.
    List(Vec<Expr>),
    /// `[from, then .. to]`
    Range {
        from: Box<Expr>,
        then: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    Comprehension(Box<Expr>, Vec<Statement>),
    /// `C { a = e, b, .. }`. A pun `b` is given as `b = b`.
    Record {
        constructor: Ident,
        fields: Vec<(Ident, Expr)>,
        wildcard: bool,
    },
    /// `e { a = e' }`
    Update(Box<Expr>, Vec<(Ident, Expr)>),
    /// `e :: T`
    Typed(Box<Expr>, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boxity {
    Boxed,
    Unboxed,
}

/// In a pattern, a number may be negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Integer(BigInt),
    /// A numerator and a positive denominator, not reduced.
    Fraction(BigInt, BigInt),
    /// A surrogate, which Rust's `char` cannot hold, is an `unsupported` error.
    Char(char),
    String(String),
    /// `1#`
    PrimInt(BigInt),
    /// `1##`
    PrimWord(BigInt),
    /// `1.0#`
    PrimFloat(BigInt, BigInt),
    /// `1.0##`
    PrimDouble(BigInt, BigInt),
    /// `'a'#`
    PrimChar(char),
    /// `"a"#`
    PrimString(String),
}

/// A step of a `do` block or a comprehension, or a guard.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Bind(Pattern, Expr),
    Let(Vec<Declaration>),
    Expr(Expr),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Var(Ident),
    Literal(Literal),
    /// Also `()` and `[]`.
    Con(Ident, Vec<Pattern>),
    /// Operands and constructor operators; no [`Element::Negate`].
    Infix(Vec<Element<Pattern>>),
    /// `C { a = p, b, .. }`. A pun `b` is given as `b = b`.
    Record {
        constructor: Ident,
        fields: Vec<(Ident, Pattern)>,
        wildcard: bool,
    },
    Tuple(Boxity, Vec<Pattern>),
    /// One or more elements.
    List(Vec<Pattern>),
    /// `x@p`
    As(Ident, Box<Pattern>),
    /// `~p`
    Lazy(Box<Pattern>),
    /// `!p`
    Bang(Box<Pattern>),
    /// `(f -> p)`
    View(Box<Expr>, Box<Pattern>),
    /// `p :: T`
    Typed(Box<Pattern>, Box<Type>),
}
