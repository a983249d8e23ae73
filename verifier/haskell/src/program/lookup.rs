//! Resolves the names in annotations, which are looser than Haskell's.

use super::{ClassId, ConId, Entity, GlobalId, ModuleId, ModuleKind, Program, TyConId};
use crate::scope::Found;
use ebb_library::Namespace;
use ebb_syntax::{Name, Symbol};

impl Program {
    /// Looks in the module's own scope, then in the module that the qualifier names, and then everywhere.
    pub fn lookup_value(&self, scope: ModuleId, name: Name) -> Option<GlobalId> {
        self.lookup_loosely(scope, Namespace::Value, name, Entity::as_global)
    }

    /// Like [`Self::lookup_value`], but does not look everywhere, so it never takes a namesake for the entity.
    pub fn lookup_value_in_scope(&self, scope: ModuleId, name: Name) -> Option<GlobalId> {
        self.in_scope(scope, Namespace::Value, name).or_else(|| self.by_qualifier(Namespace::Value, name))?.as_global()
    }

    pub fn lookup_constructor(&self, scope: ModuleId, name: Name) -> Option<ConId> {
        self.lookup_loosely(scope, Namespace::Value, name, Entity::as_constructor)
    }

    pub fn lookup_tycon(&self, scope: ModuleId, name: Name) -> Option<TyConId> {
        self.lookup_loosely(scope, Namespace::Type, name, |entity| self.as_tycon(entity))
    }

    pub fn lookup_class(&self, scope: ModuleId, name: Name) -> Option<ClassId> {
        self.lookup_loosely(scope, Namespace::Type, name, |entity| self.as_class(entity))
    }

    fn lookup_loosely<T>(
        &self,
        scope: ModuleId,
        namespace: Namespace,
        name: Name,
        select: impl Fn(Entity) -> Option<T>,
    ) -> Option<T> {
        // A name in scope hides the others even if it is of the wrong sort: a class is no type.
        let near = self.in_scope(scope, namespace, name).or_else(|| self.by_qualifier(namespace, name));
        let under_any_qualifier = || self.visible(scope, namespace, name.base).next();
        if let Some(entity) = near.or_else(|| name.qualifier.is_none().then(under_any_qualifier)?) {
            return select(entity);
        }
        let sources = self.loaded.iter().rev().filter(|module| self.sources.contains_key(module));
        let in_sources = sources.filter_map(|&module| self.defined_in(module, namespace, name.base));
        let imported = self.imported_library.iter().filter_map(|&module| self.export(module, namespace, name.base));
        let anywhere = std::iter::once_with(|| self.library.search(namespace, name.base.as_str()));
        let mut all = in_sources.chain(imported).chain(anywhere.flatten().map(|entity| self.library_entity(entity)));
        let Some(qualifier) = name.qualifier else { return all.find_map(select) };
        // Entities move between the modules of a package, so the qualifier only has to be the nearest.
        let distance = |entity: &Entity| {
            let module = self.module(self.origin(*entity).module);
            let shared = module.name.as_str().split('.').zip(qualifier.as_str().split('.')).take_while(|(a, b)| a == b);
            (std::cmp::Reverse(shared.count()), module.kind == ModuleKind::Source)
        };
        select(all.filter(|&entity| select(entity).is_some()).min_by_key(distance)?)
    }

    fn in_scope(&self, scope: ModuleId, namespace: Namespace, name: Name) -> Option<Entity> {
        let module = self.module(scope).specifies.unwrap_or(scope);
        if let Some(entity) = self.builtin(namespace, name.base) {
            return Some(entity);
        }
        if self.sources.contains_key(&module) {
            return match self.resolve(module, namespace, name) {
                Found::One(entity) | Found::Ambiguous(entity, _) => Some(entity),
                Found::Nothing => None,
            };
        }
        if name.qualifier.is_some() {
            return None;
        }
        let imports = self.module(scope).imports.iter().copied();
        let mut others = imports.chain(self.library_module("Prelude"));
        (self.defined_or_exported(module, namespace, name.base))
            .or_else(|| others.find_map(|import| self.export(import, namespace, name.base)))
    }

    fn by_qualifier(&self, namespace: Namespace, name: Name) -> Option<Entity> {
        let qualifier = name.qualifier?;
        let sources = self.loaded.iter().filter(|module| self.sources.contains_key(module));
        let mut named = sources.filter(|&&module| self.module(module).name == qualifier);
        (named.find_map(|&module| self.defined_or_exported(module, namespace, name.base)))
            .or_else(|| self.library_lookup(qualifier.as_str(), namespace, name.base.as_str()))
    }

    fn defined_or_exported(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> Option<Entity> {
        self.defined_in(module, namespace, name).or_else(|| self.export(module, namespace, name))
    }
}
