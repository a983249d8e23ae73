//! What names mean at the top level of a module: its own, its imports and its exports.
//!
//! No list of names is ever built. Each name is followed through the imports when it is first asked for.

use crate::input::{ErrorKind, LoadError, Outcome};
use crate::program::{ConId, Entity, GlobalId, ModuleId, ModuleKind, Origin, Program, TyConId};
use ebb_library::Namespace;
use ebb_syntax::ast::{self, Ident};
use ebb_syntax::fixity::{Associativity, Fixity};
use ebb_syntax::{Name, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Scope {
    pub own: FxHashMap<(Namespace, Symbol), Entity>,
    pub fixities: FxHashMap<Symbol, Fixity>,
    pub imports: Vec<Import>,
    /// Absent if the module exports just what it defines.
    pub exports: Option<Exports>,
}

pub(crate) struct Import {
    module: ModuleId,
    qualified: bool,
    alias: Symbol,
    /// Whether the listed names are left out, not taken.
    hiding: bool,
    names: FxHashSet<(Namespace, Symbol)>,
    /// Those listed as `T(..)`.
    parents: Vec<TyConId>,
}

#[derive(Default)]
pub(crate) struct Exports {
    names: FxHashMap<(Namespace, Symbol), Entity>,
    parents: Vec<TyConId>,
    modules: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Nothing,
    One(Entity),
    Ambiguous(Entity, Entity),
}

impl Import {
    /// A name that a library module lacks is an error only where it is used, since versions of libraries differ.
    pub fn new(program: &Program, module: ModuleId, import: &ast::Import) -> Outcome<Self> {
        let (hiding, items) = match &import.list {
            ast::ImportList::All => (true, [].as_slice()),
            ast::ImportList::Hiding(items) => (true, items.as_slice()),
            ast::ImportList::Only(items) => (false, items.as_slice()),
        };
        let (mut names, mut parents) = (FxHashSet::default(), Vec::new());
        for item in items {
            let (namespace, ident) = match item {
                ast::Item::Value(ident) => (Namespace::Value, ident),
                ast::Item::Type { name, all, members } => {
                    let parent = all.then(|| program.export(module, Namespace::Type, name.name.base)?.as_type());
                    parents.extend(parent.flatten());
                    for member in members {
                        names.extend([Namespace::Value, Namespace::Type].map(|space| (space, member.name.base)));
                    }
                    names.extend((hiding && members.is_empty()).then_some((Namespace::Value, name.name.base)));
                    (Namespace::Type, name)
                }
            };
            let is_checked = !hiding && program.module(module).kind == ModuleKind::Source;
            if is_checked && program.export(module, namespace, ident.name.base).is_none() {
                let message = format!("module `{}` does not export `{}`", import.module, ident.name);
                return Err(LoadError::new(ErrorKind::Import, ident.span, message));
            }
            names.insert((namespace, ident.name.base));
        }
        let alias = import.alias.unwrap_or(import.module);
        Ok(Self { module, qualified: import.qualified, alias, hiding, names, parents })
    }

    fn provides(&self, program: &Program, namespace: Namespace, name: Symbol) -> Option<Entity> {
        let named = self.names.contains(&(namespace, name));
        if !self.hiding && !named && self.parents.is_empty() {
            return None;
        }
        let entity = program.export(self.module, namespace, name)?;
        let listed = named || program.parent(entity).is_some_and(|parent| self.parents.contains(&parent));
        (listed != self.hiding).then_some(entity)
    }
}

impl Exports {
    pub fn new(program: &Program, module: ModuleId, list: &[ast::Export]) -> Outcome<Self> {
        let mut exports = Self::default();
        for export in list {
            match export {
                ast::Export::Module(name, _) => exports.modules.push(*name),
                ast::Export::Item(ast::Item::Value(ident)) => {
                    let entity = program.entity(module, Namespace::Value, *ident)?;
                    exports.names.insert((Namespace::Value, ident.name.base), entity);
                }
                ast::Export::Item(ast::Item::Type { name, all, members }) => {
                    let parent = program.resolve_type(module, *name)?;
                    exports.names.insert((Namespace::Type, name.name.base), Entity::Type(parent));
                    exports.parents.extend(all.then_some(parent));
                    for member in members {
                        let spaces = [Namespace::Value, Namespace::Type].into_iter();
                        let mut visible = spaces.flat_map(|space| program.visible(module, space, member.name.base));
                        let entity =
                            visible.find(|&entity| program.parent(entity) == Some(parent)).ok_or_else(|| {
                                LoadError::typing(
                                    member.span,
                                    format!("`{}` is no part of `{}`", member.name, name.name),
                                )
                            })?;
                        exports.names.insert((entity.namespace(), member.name.base), entity);
                    }
                }
            }
        }
        Ok(exports)
    }
}

impl Program {
    pub(crate) fn resolve_global(&self, module: ModuleId, ident: Ident) -> Outcome<GlobalId> {
        self.entity(module, Namespace::Value, ident)?.as_global().ok_or_else(|| not_in_scope(ident))
    }

    pub(crate) fn resolve_constructor(&self, module: ModuleId, ident: Ident) -> Outcome<ConId> {
        let id = self.entity(module, Namespace::Value, ident)?.as_constructor().ok_or_else(|| not_in_scope(ident))?;
        self.constructor(id);
        self.check_readable(Entity::Constructor(id), ident).map(|()| id)
    }

    pub(crate) fn resolve_type(&self, module: ModuleId, ident: Ident) -> Outcome<TyConId> {
        self.entity(module, Namespace::Type, ident)?.as_type().ok_or_else(|| not_in_scope(ident))
    }

    /// Fails if reading the entity's declaration from the library has failed.
    pub(crate) fn check_readable(&self, entity: Entity, ident: Ident) -> Outcome<()> {
        self.caches().faults.get(&entity).map_or(Ok(()), |fault| {
            Err(LoadError::unsupported(ident.span, format!("the library's `{}` cannot be used: {fault}", ident.name)))
        })
    }

    pub(crate) fn resolve(&self, module: ModuleId, namespace: Namespace, name: Name) -> Found {
        if let Some(entity) = self.builtin(namespace, name.base) {
            return Found::One(entity);
        }
        let Some(source) = self.sources.get(&module) else {
            // A library declaration qualifies each name of another module by the module that defines it.
            let module = name.qualifier.unwrap_or(self.module(module).name).as_str();
            return Found::One(self.library_entity(ebb_library::Entity {
                module,
                namespace,
                name: name.base.as_str(),
            }));
        };
        let may_be_own = name.qualifier.is_none_or(|qualifier| qualifier == self.module(module).name);
        if may_be_own && let Some(entity) = source.scope.own.get(&(namespace, name.base)) {
            return Found::One(*entity);
        }
        if let Some(found) = self.caches().imported.get(&(module, namespace, name)) {
            return *found;
        }
        let found = self.search_imports(&source.scope, namespace, name);
        self.caches().imported.insert((module, namespace, name), found);
        found
    }

    /// The entities of that name which are in scope under any qualifier.
    pub(crate) fn visible(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> impl Iterator<Item = Entity> {
        self.sources.get(&module).into_iter().flat_map(move |source| {
            let imported = source.scope.imports.iter().filter_map(move |import| import.provides(self, namespace, name));
            source.scope.own.get(&(namespace, name)).copied().into_iter().chain(imported)
        })
    }

    pub(crate) fn defined_in(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> Option<Entity> {
        if let Some(source) = self.sources.get(&module) {
            return source.scope.own.get(&(namespace, name)).copied();
        }
        let key = self.library_key(Origin { module, name, span: None }, namespace);
        self.library.declaration(key).map(|_| self.library_entity(key))
    }

    pub(crate) fn export(&self, module: ModuleId, namespace: Namespace, name: Symbol) -> Option<Entity> {
        if let Some(known) = self.caches().exports.get(&(module, namespace, name)) {
            return *known;
        }
        let found = match self.sources.get(&module) {
            Some(source) => self.source_export(module, &source.scope, namespace, name),
            None => (self.library.export(self.module(module).name.as_str(), namespace, name.as_str()))
                .map(|export| self.library_entity(export.entity)),
        };
        self.caches().exports.insert((module, namespace, name), found);
        found
    }

    pub(crate) fn fixity(&self, module: ModuleId, namespace: Namespace, operator: Name) -> Fixity {
        match operator.base.as_str() {
            ":" => return Fixity { associativity: Associativity::Right, precedence: 5 },
            "~" | "~~" => return Fixity { associativity: Associativity::None, precedence: 4 },
            _ => {}
        }
        let Found::One(entity) = self.resolve(module, namespace, operator) else { return Fixity::DEFAULT };
        let origin = self.origin(entity);
        if let Some(source) = self.sources.get(&origin.module) {
            return source.scope.fixities.get(&origin.name).copied().unwrap_or(Fixity::DEFAULT);
        }
        self.library.fixity(self.library_key(origin, namespace)).map_or(Fixity::DEFAULT, |fixity| {
            let associativity = match fixity.associativity {
                ebb_library::Associativity::Left => Associativity::Left,
                ebb_library::Associativity::Right => Associativity::Right,
                ebb_library::Associativity::None => Associativity::None,
            };
            Fixity { associativity, precedence: fixity.precedence }
        })
    }

    fn entity(&self, module: ModuleId, namespace: Namespace, ident: Ident) -> Outcome<Entity> {
        match self.resolve(module, namespace, ident.name) {
            Found::One(entity) => Ok(entity),
            Found::Nothing => Err(not_in_scope(ident)),
            Found::Ambiguous(first, second) => {
                let [first, second] = [first, second].map(|entity| self.module(self.origin(entity).module).name);
                let message = format!("`{}` is ambiguous: both `{first}` and `{second}` define it", ident.name);
                Err(LoadError::typing(ident.span, message))
            }
        }
    }

    /// A library module may export more than the version that the program was written for. So a name that comes
    /// from an open import of one gives way to a name that is certainly in scope.
    fn search_imports(&self, scope: &Scope, namespace: Namespace, name: Name) -> Found {
        let admits = |import: &&Import| name.qualifier.map_or(!import.qualified, |qualifier| qualifier == import.alias);
        let is_certain = |import: &Import| !import.hiding || self.sources.contains_key(&import.module);
        for certain in [true, false] {
            let imports = scope.imports.iter().filter(admits).filter(|import| is_certain(import) == certain);
            let mut entities = imports.filter_map(|import| import.provides(self, namespace, name.base));
            if let Some(first) = entities.next() {
                let other = entities.find(|&other| other != first);
                return other.map_or(Found::One(first), |other| Found::Ambiguous(first, other));
            }
        }
        Found::Nothing
    }

    fn source_export(&self, module: ModuleId, scope: &Scope, namespace: Namespace, name: Symbol) -> Option<Entity> {
        let own = scope.own.get(&(namespace, name)).copied();
        let Some(exports) = &scope.exports else { return own };
        let is_member = |entity: &Entity| self.parent(*entity).is_some_and(|parent| exports.parents.contains(&parent));
        let mut whole = scope.imports.iter().filter(|import| exports.modules.contains(&import.alias));
        let is_unqualified = |entity| self.resolve(module, namespace, Name::unqualified(name)) == Found::One(entity);
        (exports.names.get(&(namespace, name)).copied())
            .or_else(|| own.filter(|_| exports.modules.contains(&self.module(module).name)))
            .or_else(|| (!exports.parents.is_empty()).then(|| self.visible(module, namespace, name).find(is_member))?)
            .or_else(|| {
                whole.find_map(|import| {
                    import.provides(self, namespace, name).filter(|&entity| !import.qualified || is_unqualified(entity))
                })
            })
    }
}

fn not_in_scope(ident: Ident) -> LoadError {
    LoadError::typing(ident.span, format!("`{}` is not in scope", ident.name))
}
