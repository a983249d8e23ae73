//! Everything that the checked module and its imports declare.

mod entities;

pub use entities::*;

use crate::core::{Code, Definition, Owner};
use crate::types::{ClassConstraint, Substitution, TyVar, Type};
use crate::{LoadError, SourceFile};
use ebb_syntax::{Name, Symbol};
use std::time::Duration;

pub(crate) const ARROW: TyConId = TyConId(0);

#[derive(Clone, Copy, Debug, Default)]
pub struct Timings {
    pub parse: Duration,
    pub infer: Duration,
}

/// The root module with all that it reaches. Library entities are read when they are first asked for.
pub struct Program {
    never: std::convert::Infallible,
}

impl Program {
    pub fn root(&self) -> ModuleId {
        match self.never {}
    }
    /// The root's code.
    pub fn code(&self) -> &Code {
        match self.never {}
    }
    /// Indexed by [`ebb_syntax::FileId`].
    pub fn files(&self) -> &[SourceFile] {
        match self.never {}
    }
    pub fn timings(&self) -> Timings {
        match self.never {}
    }
    /// Source modules, spec files and qualifier files, dependencies first; the root is last.
    pub fn loaded_modules(&self) -> &[ModuleId] {
        match self.never {}
    }
    /// The library modules that the loaded ones import.
    pub fn imported_library_modules(&self) -> &[ModuleId] {
        match self.never {}
    }
    pub fn module(&self, _: ModuleId) -> &Module {
        match self.never {}
    }
    pub fn global(&self, _: GlobalId) -> &Global {
        match self.never {}
    }
    pub fn constructor(&self, _: ConId) -> &Constructor {
        match self.never {}
    }
    pub fn tycon(&self, _: TyConId) -> &TyCon {
        match self.never {}
    }
    pub fn class(&self, _: ClassId) -> &Class {
        match self.never {}
    }
    pub fn instance(&self, _: InstanceId) -> &Instance {
        match self.never {}
    }
    /// Whether its own module exports it.
    pub fn is_exported(&self, _: GlobalId) -> bool {
        match self.never {}
    }
    /// The selector of a record field.
    pub fn selector(&self, _: TyConId, _label: Symbol) -> Option<GlobalId> {
        match self.never {}
    }
    /// A definition in any source module, with the code that holds its locals and givens.
    pub fn definition(&self, _: Owner) -> Result<Option<(&Code, &Definition)>, LoadError> {
        match self.never {}
    }
    /// The instances whose heads match, the most specific first.
    pub fn instances_for(&self, _: &ClassConstraint) -> Vec<InstanceId> {
        match self.never {}
    }
    /// The types for an instance's variables that make its head the constraint.
    pub fn match_instance(&self, _: InstanceId, _: &ClassConstraint) -> Option<Substitution> {
        match self.never {}
    }
    pub fn source_instances(&self) -> &[InstanceId] {
        match self.never {}
    }
    pub fn known(&self) -> &Known {
        match self.never {}
    }
    pub fn tuple(&self, _arity: usize) -> (TyConId, ConId) {
        match self.never {}
    }
    pub fn unboxed_tuple(&self, _arity: usize) -> (TyConId, ConId) {
        match self.never {}
    }
    pub fn fresh_tyvar(&self, _: Symbol) -> TyVar {
        match self.never {}
    }
    /// Expands synonyms and reduces families.
    pub fn normalise(&self, _: &Type) -> Type {
        match self.never {}
    }
    pub fn show_type(&self, _: &Type) -> String {
        match self.never {}
    }
    pub fn show_code(&self, _: &Code) -> String {
        match self.never {}
    }
    pub fn lookup_value(&self, _scope: ModuleId, _: Name) -> Option<GlobalId> {
        match self.never {}
    }
    pub fn lookup_constructor(&self, _scope: ModuleId, _: Name) -> Option<ConId> {
        match self.never {}
    }
    pub fn lookup_tycon(&self, _scope: ModuleId, _: Name) -> Option<TyConId> {
        match self.never {}
    }
    pub fn lookup_class(&self, _scope: ModuleId, _: Name) -> Option<ClassId> {
        match self.never {}
    }
    pub fn library_module(&self, _name: &str) -> Option<ModuleId> {
        match self.never {}
    }
    pub fn library_global(&self, _module: &str, _name: &str) -> Option<GlobalId> {
        match self.never {}
    }
    pub fn library_constructor(&self, _module: &str, _name: &str) -> Option<ConId> {
        match self.never {}
    }
    pub fn library_tycon(&self, _module: &str, _name: &str) -> Option<TyConId> {
        match self.never {}
    }
    pub fn library_class(&self, _module: &str, _name: &str) -> Option<ClassId> {
        match self.never {}
    }
}
