//! The typed core: what is left of a module's code after desugaring.
//!
//! There are no dictionaries and no type abstractions or applications. Instead each expression carries the type
//! that it has where it stands, instantiated or skolemised, so that its outermost form is never a `Forall`.

use crate::program::{ConId, GlobalId, InstanceId};
use crate::types::{ClassConstraint, Scheme, Type};
use ebb_syntax::{Span, Symbol};
use num_bigint::BigInt;

/// The code of one source module.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// Top-level values, instance methods and class defaults, in source order.
    pub definitions: Vec<Definition>,
    /// Indexed by [`LocalId`].
    pub locals: Vec<Local>,
    /// Every constraint that a signature, an instance head, a generalisation or a match gives to a rigid variable.
    pub givens: Vec<ClassConstraint>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub owner: Owner,
    /// Its rigid variables are the very ones that occur in `body`.
    pub scheme: Scheme,
    pub body: Expr,
    /// All its equations, with their `where` clauses.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Value(GlobalId),
    InstanceMethod(InstanceId, GlobalId),
    DefaultMethod(GlobalId),
}

/// Bound at exactly one place in its module's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

#[derive(Clone, Debug)]
pub struct Local {
    /// Absent for a variable that desugaring made.
    pub name: Option<Symbol>,
    /// A `Forall` for a polymorphic binder, over the very variables that occur in its right-hand side.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// With the instantiated constraints of its type.
    Local(LocalId, Vec<ClassConstraint>),
    /// With the instantiated constraints of its type; a method's own class comes first.
    Global(GlobalId, Vec<ClassConstraint>),
    Constructor(ConId),
    /// An overloaded literal stays a literal, at whatever type it has. `-1` is one literal, unless its type
    /// is one of a source module.
    Literal(Literal),
    /// The function is never itself an `Apply`. `f $ x` is `f x`.
    Apply(Box<Expr>, Vec<Expr>),
    Lambda(LocalId, Box<Expr>),
    Let(Box<Bindings>, Box<Expr>),
    /// Forces the scrutinee, unless the one arm is a newtype's. With no arms it is `seq` or a bang.
    /// `default` is absent exactly if the arms cover the type. `if` and guards are matches on `False` and `True`;
    /// a literal pattern is a guard with `==`, and a string pattern at `String` is a list pattern.
    Case {
        scrutinee: Box<Expr>,
        arms: Vec<Arm>,
        default: Option<Box<Expr>>,
    },
    /// The first, or the second if the first reaches `Fail`. The first has at least one `Fail` of its own.
    Try(Box<Expr>, Box<Expr>),
    /// Goes on with the second part of the nearest `Try` whose first part holds it. It stands only in tail
    /// position there: beneath `Let` bodies, `Case` arms and `Try` parts, never in an argument or a lambda.
    Fail,
    /// A run-time error that the compiler inserts. Its span is the whole function, `case` or construction.
    Missing(Missing),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub constructor: ConId,
    pub fields: Vec<LocalId>,
    pub body: Expr,
}

/// One strongly connected group of a `let` or `where`; groups nest in dependency order.
#[derive(Clone, Debug)]
pub enum Bindings {
    /// Also how a variable pattern names what it matched: `x = Local(scrutinee)`.
    Single(Binding),
    Recursive(Vec<Binding>),
    /// A lazy match that is not recursive: a pattern binding or `~p`. Others become one binding a variable.
    Pattern(Pattern, Expr),
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub local: LocalId,
    pub value: Expr,
    /// All its equations, with their `where` clauses.
    pub span: Span,
}

/// Names the value, and perhaps takes it apart.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub local: LocalId,
    pub parts: Option<(ConId, Vec<Pattern>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(BigInt),
    /// A numerator and a positive denominator.
    Fraction(BigInt, BigInt),
    Char(u32),
    /// Code points, or the bytes of an `Addr#` literal.
    String(Vec<u32>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Missing {
    /// No equation, alternative or guard matches. Holds an example such as `[]`, if patterns alone leave one out.
    Pattern(Option<String>),
    /// A record construction leaves this field out.
    Field(Symbol),
    /// A record update meets a constructor without the field.
    Update,
}
