//! Declarations.

use super::{Expr, Ident, Pattern, Statement, Type, TypeBinder};
use crate::Span;
use crate::fixity::Fixity;

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub span: Span,
}

/// Only the first four kinds occur in `let` and `where`.
#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// `f, g :: T`, also for methods in classes and instances.
    Signature(Vec<Ident>, Type),
    /// Adjacent equations of one name, which all have equally many patterns. `x = e` is one clause with none.
    Function(Ident, Vec<Clause>),
    /// `(a, b) = e`, `!x = e`, `x :: T = e`
    Pattern(Pattern, Rhs),
    Fixity(Fixity, Vec<Ident>),
    Data(Box<Data>),
    /// `type T a = U`
    Synonym(Head, Type),
    /// `type T :: Kind`
    KindSignature(Ident, Type),
    Class(Box<Class>),
    Instance(Box<Instance>),
    /// `deriving instance C a => C (T a)`. The body is empty.
    Deriving(Option<Strategy>, Box<Instance>),
    /// `type family F a`, `data family D a`, and `type F a` or `data D a` in a class.
    Family(Box<Family>),
    /// `type instance F Int = Bool`, the same in an instance, or a default in a class.
    TypeInstance(Box<FamilyEquation>),
    /// `data instance D Int = …`, or the same in an instance. The type is `D Int`; `Data::head` names `D` and has
    /// no parameters.
    DataInstance(Type, Box<Data>),
    /// `default m :: T` in a class.
    DefaultSignature(Vec<Ident>, Type),
    /// `pattern P :: T`, which only [`crate::parse_declarations`] reads.
    PatternSignature(Ident, Type),
    /// `default (Int, Double)`
    Default(Vec<Type>),
    /// `foreign import ccall "f" f :: T`
    ForeignImport(Ident, Type),
    /// `foreign export ccall f :: T`
    ForeignExport(Ident, Type),
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub rhs: Rhs,
    pub span: Span,
}

/// What follows the patterns of an equation or of a `case` alternative.
#[derive(Clone, Debug)]
pub struct Rhs {
    /// A plain `= e` is one entry with no guards.
    pub bodies: Vec<Guarded>,
    /// The `where` block.
    pub bindings: Vec<Declaration>,
}

/// `| guard, p <- e, let x = y = body`
#[derive(Clone, Debug)]
pub struct Guarded {
    pub guards: Vec<Statement>,
    pub body: Expr,
    pub span: Span,
}

/// `T a (b :: Kind)`, or `a :+: b`
#[derive(Clone, Debug)]
pub struct Head {
    pub name: Ident,
    pub parameters: Vec<TypeBinder>,
}

#[derive(Clone, Debug)]
pub struct Data {
    pub newtype: bool,
    pub context: Vec<Type>,
    pub head: Head,
    /// `data T :: Type -> Type where`: each arrow is one more parameter.
    pub kind: Option<Type>,
    pub constructors: Vec<Constructor>,
    pub deriving: Vec<Deriving>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Ident,
    /// Those of an explicit `forall`.
    pub variables: Vec<TypeBinder>,
    pub context: Vec<Type>,
    /// `a, b :: Int` gives two fields.
    pub fields: Vec<Field>,
    /// The result type of a constructor in GADT style.
    pub result: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub label: Option<Ident>,
    pub strictness: Strictness,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    /// No mark: lazy, unless `StrictData` is on.
    Unmarked,
    Strict,
    Lazy,
}

/// One class of a `deriving` clause.
#[derive(Clone, Debug)]
pub struct Deriving {
    pub strategy: Option<Strategy>,
    pub class: Type,
}

#[derive(Clone, Debug)]
pub enum Strategy {
    Stock,
    Newtype,
    Anyclass,
    Via(Type),
}

#[derive(Clone, Debug)]
pub struct Class {
    pub context: Vec<Type>,
    pub head: Head,
    pub dependencies: Vec<Dependency>,
    pub body: Vec<Declaration>,
}

/// `a b -> c`
#[derive(Clone, Debug)]
pub struct Dependency {
    pub from: Vec<Ident>,
    pub to: Vec<Ident>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    /// Those of an explicit `forall`.
    pub variables: Vec<TypeBinder>,
    pub context: Vec<Type>,
    pub class: Ident,
    pub arguments: Vec<Type>,
    pub body: Vec<Declaration>,
}

#[derive(Clone, Debug)]
pub struct Family {
    /// A data family, not a type family.
    pub data: bool,
    pub head: Head,
    pub kind: Option<Type>,
    /// Present for a closed family.
    pub equations: Option<Vec<FamilyEquation>>,
}

/// `F Int b = T`
#[derive(Clone, Debug)]
pub struct FamilyEquation {
    pub family: Ident,
    pub arguments: Vec<Type>,
    pub result: Type,
}
