//! Reads library entities from their one-line declarations.

use super::{
    Class, ClassId, ConId, Constructor, Entity, Form, Global, GlobalId, ModuleId, ModuleKind, Origin, Program, Role,
    Sort, TyCon, TyConId, variable_name,
};
use crate::convert::Converter;
use crate::declare::{class, data};
use crate::input::{ErrorKind, LoadError, Outcome};
use crate::types::Type;
use ebb_library::Namespace;
use ebb_syntax::ast::{Declaration, DeclarationKind};
use ebb_syntax::{FileId, Name, Symbol};
use std::sync::Arc;

impl Program {
    pub fn library_module(&self, name: &str) -> Option<ModuleId> {
        self.library.package(name).map(|_| self.intern_module(name))
    }

    /// What the module defines or exports by that name.
    pub fn library_global(&self, module: &str, name: &str) -> Option<GlobalId> {
        self.library_lookup(module, Namespace::Value, name)?.as_global()
    }

    pub fn library_constructor(&self, module: &str, name: &str) -> Option<ConId> {
        self.library_lookup(module, Namespace::Value, name)?.as_constructor()
    }

    pub fn library_tycon(&self, module: &str, name: &str) -> Option<TyConId> {
        self.as_tycon(self.library_lookup(module, Namespace::Type, name)?)
    }

    pub fn library_class(&self, module: &str, name: &str) -> Option<ClassId> {
        self.as_class(self.library_lookup(module, Namespace::Type, name)?)
    }

    pub(crate) fn as_tycon(&self, entity: Entity) -> Option<TyConId> {
        entity.as_type().filter(|&id| self.sort(id) != Sort::Class)
    }

    pub(crate) fn as_class(&self, entity: Entity) -> Option<ClassId> {
        entity.as_type().filter(|&id| self.sort(id) == Sort::Class).map(|id| ClassId(id.0))
    }

    pub(crate) fn intern_module(&self, name: &str) -> ModuleId {
        let name = Symbol::new(name);
        *self.caches().library_modules.entry(name).or_insert_with(|| self.add_module(name, ModuleKind::Library))
    }

    /// The entity that a library module defines by that name. One that it does not declare is opaque.
    pub(crate) fn library_entity(&self, entity: ebb_library::Entity<'_>) -> Entity {
        let origin = Origin { module: self.intern_module(entity.module), name: Symbol::new(entity.name), span: None };
        let known = self.caches().library_entities.get(&(origin.module, entity.namespace, origin.name)).copied();
        if let Some(found) = known.or_else(|| self.builtin(entity.namespace, origin.name)) {
            return found;
        }
        let parent = self.library.parent(entity).and_then(|parent| self.library_entity(parent).as_type());
        self.intern(origin, entity.namespace, || match entity.namespace {
            Namespace::Type => Entity::Type(self.add_type(origin, parent, self.library_sort(entity, parent))),
            Namespace::Value if Name::unqualified(origin.name).is_constructor() => {
                Entity::Constructor(self.add_constructor(origin, parent))
            }
            Namespace::Value => Entity::Global(self.add_global(origin, parent)),
        })
    }

    pub(crate) fn library_key(&self, origin: Origin, namespace: Namespace) -> ebb_library::Entity<'static> {
        ebb_library::Entity { module: self.module(origin.module).name.as_str(), namespace, name: origin.name.as_str() }
    }

    pub(super) fn intern(&self, origin: Origin, namespace: Namespace, add: impl FnOnce() -> Entity) -> Entity {
        *self.caches().library_entities.entry((origin.module, namespace, origin.name)).or_insert_with(add)
    }

    pub(super) fn library_lookup(&self, module: &str, namespace: Namespace, name: &str) -> Option<Entity> {
        let (module, name) = (self.library_module(module)?, Symbol::new(name));
        (self.builtin(namespace, name))
            .or_else(|| self.export(module, namespace, name))
            .or_else(|| self.defined_in(module, namespace, name))
    }

    pub(super) fn parse_library_text(&self, text: &'static str) -> Outcome<Arc<Declaration>> {
        let key = text.as_ptr() as usize;
        if let Some(known) = self.caches().declarations.get(&key) {
            return Ok(known.clone());
        }
        let parsed = Arc::new(ebb_syntax::parse_declarations(text, FileId::default())?.pop().ok_or_else(unreadable)?);
        self.caches().declarations.insert(key, parsed.clone());
        Ok(parsed)
    }

    pub(super) fn read_global(&self, origin: Origin, parent: Option<TyConId>) -> Outcome<Global> {
        let declaration = self.library_declaration(origin, Namespace::Value)?;
        let mut converter = Converter::new(self, origin.module);
        let (role, scheme) = match (&declaration.kind, parent) {
            (DeclarationKind::Signature(_, ty), _) => (Role::Value, converter.signature(ty)?.scheme),
            (DeclarationKind::Data(_), Some(tycon)) => {
                (Role::Selector(tycon), data::selector(self, tycon, origin.name).ok_or_else(unreadable)?)
            }
            (DeclarationKind::Class(declared), Some(TyConId(id))) => {
                let mut signatures = class::method_signatures(declared);
                let (_, ty) = signatures.find(|(name, _)| name.name.base == origin.name).ok_or_else(unreadable)?;
                (Role::Method(ClassId(id)), class::method(&mut converter, ClassId(id), ty)?)
            }
            _ => return Err(unreadable()),
        };
        Ok(Global { origin, role, scheme })
    }

    pub(super) fn read_constructor(&self, origin: Origin, parent: Option<TyConId>) -> Outcome<Constructor> {
        if let Some(constructor) = parent.and_then(|tycon| self.builtin_definition(origin, tycon)) {
            return Ok(constructor);
        }
        let declaration = self.library_declaration(origin, Namespace::Value)?;
        let (declared, tycon) = match (&declaration.kind, parent) {
            (DeclarationKind::Data(declared), Some(tycon)) => (declared, tycon),
            (DeclarationKind::PatternSignature(..), _) => return Err(fault("it is a pattern synonym")),
            (DeclarationKind::DataInstance(..), _) => return Err(fault("it belongs to a data family")),
            _ => return Err(unreadable()),
        };
        let index = declared.constructors.iter().position(|it| it.name.name.base == origin.name);
        let result = Type::applied_to_variables(tycon, &self.tycon(tycon).parameters);
        let place = data::Place { origin, tycon, index: index.ok_or_else(unreadable)?, result };
        data::constructor(&mut Converter::new(self, origin.module), declared, place)
    }

    pub(super) fn read_tycon(&self, origin: Origin) -> Outcome<TyCon> {
        if let Some(tycon) = self.builtin_tycon(origin) {
            return Ok(tycon);
        }
        if self.library.declaration(self.library_key(origin, Namespace::Type)).is_none() {
            return Ok(TyCon { origin, parameters: Vec::new(), form: Form::Opaque });
        }
        let declaration = self.library_declaration(origin, Namespace::Type)?;
        let kind = match &declaration.kind {
            DeclarationKind::Class(class) => {
                let mut kinds = class.body.iter().map(|member| &member.kind);
                let wanted =
                    |kind: &&_| matches!(kind, DeclarationKind::Family(it) if it.head.name.name.base == origin.name);
                kinds.find(wanted).unwrap_or(&declaration.kind)
            }
            kind => kind,
        };
        data::tycon(&mut Converter::new(self, origin.module), origin, kind)
    }

    pub(super) fn read_class(&self, origin: Origin) -> Outcome<Class> {
        if origin.name == "~" {
            return Ok(Class::empty(origin, (0..2).map(|place| self.fresh_tyvar(variable_name(place))).collect()));
        }
        let declaration = self.library_declaration(origin, Namespace::Type)?;
        let DeclarationKind::Class(declared) = &declaration.kind else { return Err(unreadable()) };
        let has_default =
            |name| self.library.has_default(self.library_key(Origin { name, ..origin }, Namespace::Value));
        class::class(&mut Converter::new(self, origin.module), origin, declared, has_default)
    }

    fn library_declaration(&self, origin: Origin, namespace: Namespace) -> Outcome<Arc<Declaration>> {
        self.parse_library_text(self.library.declaration(self.library_key(origin, namespace)).ok_or_else(unreadable)?)
    }

    fn library_sort(&self, entity: ebb_library::Entity<'_>, parent: Option<TyConId>) -> Sort {
        let text = self.library.declaration(entity).unwrap_or_default();
        if parent.is_some() {
            let is_data = ["data", "data family"].iter().any(|word| text.contains(&format!("{word} {} ", entity.name)));
            return if is_data { Sort::Generative } else { Sort::Family };
        }
        let openings = [("class ", Sort::Class), ("type family ", Sort::Family), ("type ", Sort::Synonym)];
        openings.iter().find(|(opening, _)| text.starts_with(opening)).map_or(Sort::Generative, |&(_, sort)| sort)
    }
}

fn unreadable() -> LoadError {
    fault("it has no declaration that ebb reads")
}

fn fault(reason: &str) -> LoadError {
    LoadError { kind: ErrorKind::Unsupported, span: None, message: reason.to_owned() }
}
