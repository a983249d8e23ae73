//! Everything that the checked module and its imports declare.

use crate::types::{ClassConstraint, Scheme, TyVar, Type};
use ebb_syntax::{Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GlobalId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyConId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

/// Where an entity is defined.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub module: ModuleId,
    pub name: Symbol,
    /// Absent for a built-in library's.
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Global {
    pub origin: Origin,
    pub role: Role,
    /// A method's has its class's variables and constraint first.
    pub scheme: Scheme,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Value,
    Method(ClassId),
    Selector(TyConId),
    Foreign,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub origin: Origin,
    pub tycon: TyConId,
    /// Its place among its type's constructors, from 0.
    pub index: usize,
    /// The variables of `fields` and `result`: unless in GADT style, the type's own parameters, then existentials.
    pub variables: Vec<TyVar>,
    pub context: Vec<ClassConstraint>,
    pub fields: Vec<Field>,
    pub result: Type,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub label: Option<Symbol>,
    pub strict: bool,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct TyCon {
    pub origin: Origin,
    pub parameters: Vec<TyVar>,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    Data(Vec<ConId>),
    Newtype(ConId),
    Synonym(Type),
    /// A type or data family.
    Family,
    /// A primitive type, or one whose constructors are not known.
    Opaque,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub origin: Origin,
    pub parameters: Vec<TyVar>,
    pub superclasses: Vec<ClassConstraint>,
    pub methods: Vec<GlobalId>,
    /// The methods that have a default.
    pub defaults: Vec<GlobalId>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub module: ModuleId,
    pub variables: Vec<TyVar>,
    pub context: Vec<ClassConstraint>,
    pub head: ClassConstraint,
    /// Made by a `deriving` clause or declaration in a source module.
    pub derived: bool,
    /// The whole declaration; absent for a built-in library's.
    pub span: Option<Span>,
}
