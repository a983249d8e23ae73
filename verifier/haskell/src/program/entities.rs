//! What modules declare.

use crate::core::Code;
use crate::types::{ClassConstraint, Scheme, TyVar, Type};
use ebb_syntax::annotation::Annotation;
use ebb_syntax::{FileId, Span, Symbol};
use std::path::PathBuf;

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

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Symbol,
    pub kind: ModuleKind,
    /// Absent for a built-in library's.
    pub path: Option<PathBuf>,
    pub file: Option<FileId>,
    pub annotations: Vec<Annotation>,
    /// All the code of the root. That of an import is typed on demand, by [`super::Program::definition`].
    pub code: Option<Code>,
    /// What it imports directly: `Prelude` too where that is implicit, and what `import` annotations name.
    pub imports: Vec<ModuleId>,
    pub has_export_list: bool,
    /// The module whose names a spec file speaks of, if there is one.
    pub specifies: Option<ModuleId>,
    /// What a source module declares, in source order.
    pub declared: Declared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleKind {
    Source,
    Library,
    /// Annotations without code: a `.spec` file, or the source of a library module that an annotation imports.
    SpecFile,
    /// A `.hquals` file.
    Qualifiers,
}

#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// Values, methods, selectors and foreign imports.
    pub globals: Vec<GlobalId>,
    pub tycons: Vec<TyConId>,
    pub classes: Vec<ClassId>,
    pub instances: Vec<InstanceId>,
    /// Where each top-level declaration stands.
    pub extents: Vec<Span>,
}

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
    /// Functional dependencies, as places in `parameters`: the first determine the second.
    pub dependencies: Vec<(Vec<usize>, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub module: ModuleId,
    pub variables: Vec<TyVar>,
    pub context: Vec<ClassConstraint>,
    pub head: ClassConstraint,
    /// Made by a `deriving` clause or declaration in a source module.
    pub derived: bool,
    /// The methods that a source instance defines.
    pub methods: Vec<GlobalId>,
    /// The whole declaration; absent for a built-in library's.
    pub span: Option<Span>,
}

/// The entities that the language itself refers to.
#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub list: TyConId,
    pub nil: ConId,
    pub cons: ConId,
    pub bool: TyConId,
    pub true_: ConId,
    pub false_: ConId,
    pub int: TyConId,
    pub integer: TyConId,
    pub char: TyConId,
    pub double: TyConId,
    pub float: TyConId,
    pub unit: TyConId,
    pub unit_value: ConId,
    /// `(->)`, which is a head only while it lacks arguments.
    pub arrow: TyConId,
    /// `(~)`
    pub equality: ClassId,
}

impl ClassId {
    pub(crate) fn as_tycon(self) -> TyConId {
        TyConId(self.0)
    }
}

impl Constructor {
    /// The type of the constructor as a function.
    pub fn scheme(&self) -> Scheme {
        let body =
            self.fields.iter().rfold(self.result.clone(), |result, field| Type::function(field.ty.clone(), result));
        Scheme { variables: self.variables.clone(), context: self.context.clone(), body }
    }

    /// One with lazy fields that have no labels.
    pub(crate) fn plain(origin: Origin, tycon: TyConId, index: usize, variables: &[TyVar], fields: Vec<Type>) -> Self {
        Self {
            origin,
            tycon,
            index,
            variables: variables.to_vec(),
            context: Vec::new(),
            fields: fields.into_iter().map(|ty| Field { label: None, strict: false, ty }).collect(),
            result: Type::applied_to_variables(tycon, variables),
        }
    }
}

impl Class {
    pub(crate) fn empty(origin: Origin, parameters: Vec<TyVar>) -> Self {
        Self {
            origin,
            parameters,
            superclasses: Vec::new(),
            methods: Vec::new(),
            defaults: Vec::new(),
            dependencies: Vec::new(),
        }
    }
}
