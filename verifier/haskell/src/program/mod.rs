//! Everything that the checked module and its imports declare.

mod builtin;
mod entities;
mod instances;
mod library;
mod lookup;
mod show;

pub(crate) use builtin::{tuple_arity, variable_name};
pub use entities::*;
pub(crate) use instances::{Equation, may_unify};

use crate::core::{Code, Definition, Owner};
use crate::declare::Source;
use crate::scope::Found;
use crate::types::{Scheme, TyVar, Type};
use crate::{Era, LoadError, SourceFile};
use ebb_library::{Library, Namespace};
use ebb_syntax::{Name, Symbol, ast};
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

/// Names the file and the value of an added expression. No source can spell it.
pub(crate) const EXPRESSION: &str = "<expression>";
pub(crate) const ARROW: TyConId = TyConId(0);

#[derive(Clone, Copy, Debug, Default)]
pub struct Timings {
    pub parse: Duration,
    pub infer: Duration,
}

/// The root module with all that it reaches. Library entities are read when they are first asked for.
pub struct Program {
    pub(crate) library: Library,
    pub(crate) era: Era,
    pub(crate) root: ModuleId,
    pub(crate) companion: Option<ModuleId>,
    pub(crate) files: Vec<SourceFile>,
    pub(crate) timings: Timings,
    pub(crate) loaded: Vec<ModuleId>,
    pub(crate) imported_library: Vec<ModuleId>,
    pub(crate) sources: FxHashMap<ModuleId, Source>,
    pub(crate) modules: boxcar::Vec<Module>,
    globals: boxcar::Vec<Slot<Global>>,
    constructors: boxcar::Vec<Slot<Constructor>>,
    /// Classes and type constructors share one numbering, as they share one namespace.
    types: boxcar::Vec<TypeSlot>,
    instances: boxcar::Vec<Instance>,
    source_instances: Vec<InstanceId>,
    /// By class, and by the constructor at the head of some argument if there is one.
    source_instances_by_head: FxHashMap<(ClassId, Option<TyConId>), Vec<InstanceId>>,
    source_equations: FxHashMap<TyConId, Vec<Equation>>,
    caches: Mutex<Caches>,
    known: OnceLock<Known>,
    next_tyvar: AtomicU32,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Entity {
    Global(GlobalId),
    Constructor(ConId),
    Type(TyConId),
}

/// What can be told of a type-level name without reading its declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A data type, a data family or a primitive.
    Generative,
    Synonym,
    Family,
    Class,
}

/// An entity has its number before its declaration is read, so that declarations can refer to each other.
struct Slot<T> {
    origin: Origin,
    parent: Option<TyConId>,
    value: OnceLock<T>,
}

struct TypeSlot {
    slot: Slot<TyCon>,
    sort: Sort,
    class: OnceLock<Class>,
}

#[derive(Default)]
pub(crate) struct Caches {
    library_modules: FxHashMap<Symbol, ModuleId>,
    library_entities: FxHashMap<(ModuleId, Namespace, Symbol), Entity>,
    /// By the address of their text.
    declarations: FxHashMap<usize, Arc<ast::Declaration>>,
    instance_texts: FxHashMap<&'static str, Option<InstanceId>>,
    library_instances: FxHashMap<(ClassId, Option<TyConId>), Arc<[InstanceId]>>,
    library_equations: FxHashMap<TyConId, Arc<[Equation]>>,
    pub(crate) exports: FxHashMap<(ModuleId, Namespace, Symbol), Option<Entity>>,
    pub(crate) imported: FxHashMap<(ModuleId, Namespace, Name), Found>,
    /// Why a library entity could not be read.
    pub(crate) faults: FxHashMap<Entity, String>,
}

impl Program {
    pub fn root(&self) -> ModuleId {
        self.root
    }

    /// The module of [`crate::LoadOptions::companion`]. It is not among the loaded modules, and is typed on demand.
    pub fn companion(&self) -> Option<ModuleId> {
        self.companion
    }

    /// The value of [`crate::LoadOptions::expression`].
    pub fn expression(&self) -> Option<GlobalId> {
        self.lookup_value(self.root, Name::unqualified(Symbol::new(EXPRESSION)))
    }

    /// The root's code.
    pub fn code(&self) -> &Code {
        static EMPTY: Code = Code { definitions: Vec::new(), locals: Vec::new(), givens: Vec::new() };
        self.module(self.root).code.as_ref().unwrap_or(&EMPTY)
    }

    /// Indexed by [`ebb_syntax::FileId`].
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn timings(&self) -> Timings {
        self.timings
    }

    /// Source modules, spec files and qualifier files, dependencies first; the root is last.
    pub fn loaded_modules(&self) -> &[ModuleId] {
        &self.loaded
    }

    /// The library modules that the loaded ones import.
    pub fn imported_library_modules(&self) -> &[ModuleId] {
        &self.imported_library
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.0 as usize]
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        let slot = &self.globals[id.0 as usize];
        slot.value.get_or_init(|| {
            self.read_global(slot.origin, slot.parent).unwrap_or_else(|error| {
                self.record_fault(Entity::Global(id), error);
                Global { origin: slot.origin, role: Role::Value, scheme: Scheme::of(&self.any_type()) }
            })
        })
    }

    pub fn constructor(&self, id: ConId) -> &Constructor {
        let slot = &self.constructors[id.0 as usize];
        slot.value.get_or_init(|| {
            self.read_constructor(slot.origin, slot.parent).unwrap_or_else(|error| {
                self.record_fault(Entity::Constructor(id), error);
                Constructor::plain(slot.origin, slot.parent.unwrap_or(ARROW), 0, &[], Vec::new())
            })
        })
    }

    pub fn tycon(&self, id: TyConId) -> &TyCon {
        let slot = &self.types[id.0 as usize].slot;
        slot.value.get_or_init(|| {
            self.read_tycon(slot.origin).unwrap_or_else(|error| {
                self.record_fault(Entity::Type(id), error);
                TyCon { origin: slot.origin, parameters: Vec::new(), form: Form::Opaque }
            })
        })
    }

    pub fn class(&self, id: ClassId) -> &Class {
        let TypeSlot { slot, class, .. } = &self.types[id.0 as usize];
        class.get_or_init(|| {
            self.read_class(slot.origin).unwrap_or_else(|error| {
                self.record_fault(Entity::Type(id.as_tycon()), error);
                Class::empty(slot.origin, Vec::new())
            })
        })
    }

    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }

    /// Whether its own module exports it.
    pub fn is_exported(&self, id: GlobalId) -> bool {
        let Origin { module, name, .. } = self.origin(Entity::Global(id));
        self.export(module, Namespace::Value, name) == Some(Entity::Global(id))
    }

    /// Whether its own module exports it, so that others can build values with it.
    pub fn is_constructor_exported(&self, id: ConId) -> bool {
        let Origin { module, name, .. } = self.origin(Entity::Constructor(id));
        self.export(module, Namespace::Value, name) == Some(Entity::Constructor(id))
    }

    /// The selector of a record field.
    pub fn selector(&self, tycon: TyConId, label: Symbol) -> Option<GlobalId> {
        let id = self.defined_in(self.origin(Entity::Type(tycon)).module, Namespace::Value, label)?.as_global()?;
        (self.global(id).role == Role::Selector(tycon)).then_some(id)
    }

    /// A definition in any source module, with the code that holds its locals and givens.
    pub fn definition(&self, owner: Owner) -> Result<Option<(&Code, &Definition)>, LoadError> {
        let module = match owner {
            Owner::Value(global) | Owner::DefaultMethod(global) => self.origin(Entity::Global(global)).module,
            Owner::InstanceMethod(instance, _) => self.instance(instance).module,
        };
        let (Some(source), Some(code)) = (self.sources.get(&module), self.code_of(module)?) else { return Ok(None) };
        let places = source.places.get_or_init(|| code.definitions.iter().map(|it| it.owner).zip(0..).collect());
        Ok(places.get(&owner).map(|&place| (code, &code.definitions[place])))
    }

    /// A source module's code, which is typed when it is first asked for.
    pub fn code_of(&self, module: ModuleId) -> Result<Option<&Code>, LoadError> {
        let (None, Some(source)) = (&self.module(module).code, self.sources.get(&module)) else {
            return Ok(self.module(module).code.as_ref());
        };
        let typed = source.code.get_or_init(|| crate::with_stack(|| crate::elaborate::code(self, module)));
        typed.as_ref().map(Some).map_err(Clone::clone)
    }

    pub fn source_instances(&self) -> &[InstanceId] {
        &self.source_instances
    }

    pub fn known(&self) -> &Known {
        self.known.get_or_init(|| self.find_known())
    }

    pub fn fresh_tyvar(&self, name: Symbol) -> TyVar {
        TyVar { id: self.next_tyvar.fetch_add(1, Ordering::Relaxed), name }
    }

    /// None for a type whose constructors are not known.
    pub fn constructors_of(&self, tycon: TyConId) -> &[ConId] {
        match &self.tycon(tycon).form {
            Form::Data(constructors) => constructors,
            Form::Newtype(constructor) => std::slice::from_ref(constructor),
            Form::Synonym(_) | Form::Family | Form::Opaque => &[],
        }
    }

    /// Whether values of the type are never suspended: `Int#`, `(# a, b #)`.
    pub fn is_unlifted(&self, ty: &Type) -> bool {
        ty.as_con().is_some_and(|(tycon, _)| {
            let Origin { module, name, .. } = self.origin(Entity::Type(tycon));
            (name.as_str().ends_with('#') || name.as_str().starts_with("(#")) && self.module(module).name == "GHC.Prim"
        })
    }

    pub(crate) fn new(era: Era, library: Library) -> Self {
        let program = Self {
            library,
            era,
            root: ModuleId(0),
            companion: None,
            files: Vec::new(),
            timings: Timings::default(),
            loaded: Vec::new(),
            imported_library: Vec::new(),
            sources: FxHashMap::default(),
            modules: boxcar::Vec::new(),
            globals: boxcar::Vec::new(),
            constructors: boxcar::Vec::new(),
            types: boxcar::Vec::new(),
            instances: boxcar::Vec::new(),
            source_instances: Vec::new(),
            source_instances_by_head: FxHashMap::default(),
            source_equations: FxHashMap::default(),
            caches: Mutex::default(),
            known: OnceLock::new(),
            next_tyvar: AtomicU32::new(0),
        };
        // The first type to be named gets the number `ARROW`.
        program.builtin_type("->");
        program
    }

    pub(crate) fn caches(&self) -> MutexGuard<'_, Caches> {
        self.caches.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn origin(&self, entity: Entity) -> Origin {
        match entity {
            Entity::Global(id) => self.globals[id.0 as usize].origin,
            Entity::Constructor(id) => self.constructors[id.0 as usize].origin,
            Entity::Type(id) => self.types[id.0 as usize].slot.origin,
        }
    }

    /// The type or class whose `T(..)` includes it.
    pub(crate) fn parent(&self, entity: Entity) -> Option<TyConId> {
        match entity {
            Entity::Global(id) => self.globals[id.0 as usize].parent,
            Entity::Constructor(id) => self.constructors[id.0 as usize].parent,
            Entity::Type(id) => self.types[id.0 as usize].slot.parent,
        }
    }

    pub(crate) fn sort(&self, id: TyConId) -> Sort {
        self.types[id.0 as usize].sort
    }

    pub(crate) fn add_module(&self, name: Symbol, kind: ModuleKind) -> ModuleId {
        ModuleId(self.modules.push(Module {
            name,
            kind,
            path: None,
            file: None,
            annotations: Vec::new(),
            code: None,
            imports: Vec::new(),
            has_export_list: false,
            specifies: None,
            declared: Declared::default(),
        }) as u32)
    }

    pub(crate) fn module_mut(&mut self, id: ModuleId) -> &mut Module {
        self.modules.get_mut(id.0 as usize).expect("`add_module` made the number")
    }

    pub(crate) fn add_global(&self, origin: Origin, parent: Option<TyConId>) -> GlobalId {
        GlobalId(self.globals.push(Slot { origin, parent, value: OnceLock::new() }) as u32)
    }

    pub(crate) fn add_constructor(&self, origin: Origin, parent: Option<TyConId>) -> ConId {
        ConId(self.constructors.push(Slot { origin, parent, value: OnceLock::new() }) as u32)
    }

    pub(crate) fn add_type(&self, origin: Origin, parent: Option<TyConId>, sort: Sort) -> TyConId {
        let slot = Slot { origin, parent, value: OnceLock::new() };
        TyConId(self.types.push(TypeSlot { slot, sort, class: OnceLock::new() }) as u32)
    }

    pub(crate) fn define_global(&self, id: GlobalId, role: Role, scheme: Scheme) {
        let slot = &self.globals[id.0 as usize];
        slot.value.get_or_init(|| Global { origin: slot.origin, role, scheme });
    }

    pub(crate) fn define_constructor(&self, id: ConId, constructor: Constructor) {
        self.constructors[id.0 as usize].value.get_or_init(|| constructor);
    }

    pub(crate) fn define_tycon(&self, id: TyConId, tycon: TyCon) {
        self.types[id.0 as usize].slot.value.get_or_init(|| tycon);
    }

    pub(crate) fn define_class(&self, id: ClassId, class: Class) {
        self.types[id.0 as usize].class.get_or_init(|| class);
    }

    fn record_fault(&self, entity: Entity, error: LoadError) {
        self.caches().faults.insert(entity, error.message);
    }
}

impl Entity {
    pub(crate) fn as_global(self) -> Option<GlobalId> {
        if let Self::Global(id) = self { Some(id) } else { None }
    }

    pub(crate) fn as_constructor(self) -> Option<ConId> {
        if let Self::Constructor(id) = self { Some(id) } else { None }
    }

    pub(crate) fn as_type(self) -> Option<TyConId> {
        if let Self::Type(id) = self { Some(id) } else { None }
    }

    pub(crate) fn namespace(self) -> Namespace {
        if let Self::Type(_) = self { Namespace::Type } else { Namespace::Value }
    }
}
