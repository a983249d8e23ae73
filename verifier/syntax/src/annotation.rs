//! The syntax of `{-@ … @-}` annotations and of `.spec` and `.hquals` files, in both dialects.
//!
//! Names are not resolved here. Built-in type and data constructors are named `[]`, `:`, `()`, `(,)`, `(,,)`,
//! `(#,#)` and `->`.

use crate::{Name, Span, Symbol};
use num_bigint::BigInt;

/// A `.spec` or `.hquals` file.
#[derive(Clone, Debug)]
pub struct SpecFile {
    /// The name in `module spec M where`.
    pub module: Option<Symbol>,
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub struct Annotation {
    pub kind: AnnotationKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum AnnotationKind {
    /// `f, g :: T / [e]`, also after `assert`, `assume` or `local`.
    Signature(Signature),
    /// `type Below a N = T`
    TypeAlias { name: Symbol, parameters: Vec<Symbol>, body: Type },
    /// `predicate P X Y = e`, or `expression …`
    ExprAlias { name: Symbol, parameters: Vec<Symbol>, body: Expr },
    /// `measure m :: T` with equations, `class measure m :: T`, `instance measure m :: T`, `constant m : T`
    Measure(Measure),
    /// `measure f`, which lifts the Haskell definition.
    LiftMeasure(Name),
    /// `inline f`
    Inline(Name),
    /// `reflect f`
    Reflect(Name),
    /// `data` or `newtype`
    Data(Data),
    /// `data variance T covariant invariant`
    Variance { name: Name, variances: Vec<Variance> },
    /// `class C a where m :: T`
    Class { name: Name, parameters: Vec<Symbol>, methods: Vec<Signature> },
    /// `instance C T where m :: T`
    Instance { class: Name, arguments: Vec<Type>, methods: Vec<Signature> },
    /// `invariant T`
    Invariant(Type),
    /// `using T as T'`
    Using { target: Type, refined: Type },
    /// `qualif Name(v:int, x:a): e`. The first parameter is the refined value.
    Qualifier { name: Symbol, parameters: Vec<(Symbol, Type)>, body: Expr },
    /// `Decrease f 1 2`, positions from 1.
    Decrease { name: Name, positions: Vec<usize> },
    /// `decrease f / [e]`: a metric over the names that `f`'s definition gives its parameters.
    Metric { name: Name, metric: Vec<Expr> },
    /// `lazy f`, `Lazy f`, `Strict f`
    Lazy(Name),
    /// `lazyvar x`, `LAZYVAR x`
    LazyVar(Name),
    /// `fail f`
    Fail(Name),
    /// `ignore f`
    Ignore(Name),
    /// `autosize T`
    AutoSize(Name),
    /// `embed T as int`, `embed T * as Set_Set`
    Embed { name: Name, sort: Symbol },
    /// `include <Extra.hquals>`
    Include(String),
    /// `import M`
    Import(Symbol),
    /// `LIQUID "--flag --other"`
    Options(String),
    /// `behaviour f, g : infinite`, `behaviour zip : bounds 1 2`, `behaviour (/=) : calls (==)`: what a library
    /// name does that its type does not say.
    Behaviour { names: Vec<Name>, word: Symbol, positions: Vec<usize>, callees: Vec<Name> },
    /// A form that ebb knows of and cannot check, by its keyword: `ple`, `bound`, `rewrite` …
    Unsupported(Symbol),
}

#[derive(Clone, Debug)]
pub struct Signature {
    pub names: Vec<Name>,
    pub assumed: bool,
    pub ty: Type,
    pub metric: Option<Vec<Expr>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Measure {
    pub name: Name,
    pub role: MeasureRole,
    pub ty: Type,
    pub equations: Vec<Equation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeasureRole {
    Plain,
    Class,
    Instance,
}

/// `m (C x y) = e`. A body `{v | p}` has the binder `v`.
#[derive(Clone, Debug)]
pub struct Equation {
    pub constructor: Name,
    pub fields: Vec<Symbol>,
    pub binder: Option<Symbol>,
    pub body: Expr,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub name: Name,
    /// The measure in `data T [size]`.
    pub size: Option<Name>,
    pub parameters: Vec<Symbol>,
    pub predicates: Vec<PredicateBinder>,
    /// Empty if the annotation has no `=` or `where`.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<(Option<Symbol>, Type)>,
    /// The result type of a constructor in GADT style.
    pub result: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    Covariant,
    Contravariant,
    Invariant,
    Bivariant,
}

/// `p :: x:a -> b -> Bool`, without the final `Bool` or `Prop`.
#[derive(Clone, Debug)]
pub struct PredicateBinder {
    pub name: Symbol,
    pub parameters: Vec<(Option<Symbol>, Type)>,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `_`
    Hole,
    /// A type variable, perhaps applied. As an alias's argument it may turn out to be a value: `(len xs)`.
    Var(Symbol, Vec<Type>),
    /// A constructor or an alias, with its abstract refinement arguments: `T <p, q> a`, `[a]<p>`, `Int<p x>`.
    Con { name: Name, predicates: Vec<PredicateArgument>, arguments: Vec<Type> },
    /// `a<p x>` or `(T a)<p>`: the value itself satisfies the predicates.
    Satisfying(Box<Type>, Vec<PredicateArgument>),
    /// `{v:T | e}`. The short forms `{T | e}` and `{e}` have no binder, and `{e}` has a hole for `T`.
    /// As an alias's argument, `{e}` is the value `e`.
    Refined { binder: Option<Symbol>, base: Box<Type>, predicate: Expr },
    /// `x:T -> U`
    Function { binder: Option<Symbol>, parameter: Box<Type>, result: Box<Type> },
    /// `x:T` anywhere but before an arrow, as in the dependent pair `(x:Int, {v:Int | v > x})`.
    Named(Symbol, Box<Type>),
    /// `forall a <p :: …>. T`
    Forall { variables: Vec<Symbol>, predicates: Vec<PredicateBinder>, body: Box<Type> },
    /// `(C a, D b) => T`
    Context(Vec<Type>, Box<Type>),
    /// `exists [y:T]. U`
    Exists(Vec<(Symbol, Type)>, Box<Type>),
    /// An alias's argument that can only be a value: `0`, `(n + 1)`.
    Value(Expr),
}

#[derive(Clone, Debug)]
pub enum PredicateArgument {
    /// `p` or `p x y`
    Apply(Symbol, Vec<Expr>),
    /// `{\x v -> e}`: the last parameter is the refined value.
    Lambda(Vec<Symbol>, Expr),
    /// `\x -> {v:T | e}`, or a type alone.
    Typed(Vec<Symbol>, Type),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// `_`, for a whole refinement.
    pub fn is_hole(&self) -> bool {
        matches!(self.kind, ExprKind::Name(name) if name.base == "_")
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A variable, a constructor, a measure or an alias. `true` and `false` are `Bool`; `True` is a name.
    Name(Name),
    Bool(bool),
    Integer(BigInt),
    /// A numerator and a positive denominator.
    Decimal(BigInt, BigInt),
    Char(char),
    String(String),
    /// `f x y`, `f(x, y)`, `f([x; y])`, and any infix operator that [`Operator`] lacks, tuples and list literals.
    Apply(Name, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// `if c then a else b`, `(c ? a : b)`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `(e :: int)`
    Cast(Box<Expr>, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    Implies,
    Iff,
}
