//! Enters the declarations of a source module into the program.

pub(crate) mod class;
pub(crate) mod data;
mod instance;
mod names;

use crate::convert::Converter;
use crate::core::{Code, Owner};
use crate::graph;
use crate::input::{LoadError, Outcome};
use crate::program::{ClassId, Entity, GlobalId, InstanceId, ModuleId, Program, Role, TyCon, TyConId};
use crate::scope::{Exports, Found, Scope};
use crate::types::{Scheme, TyVar, Type};
use ebb_library::Namespace;
use ebb_syntax::ast::{self, Declaration, DeclarationKind, Ident, TypeKind};
use ebb_syntax::fixity::Element;
use ebb_syntax::{Name, Span, Symbol};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// What is kept of a source module, so that its code can be typed later.
pub(crate) struct Source {
    pub syntax: Arc<ast::Module>,
    pub scope: Scope,
    /// The values that have signatures, with the type variables that these put in scope.
    pub signed: FxHashMap<GlobalId, Vec<TyVar>>,
    /// By the place of the declaration among the module's.
    pub instances: FxHashMap<usize, InstanceId>,
    /// The value that a pattern binding matches, by the place of the declaration.
    pub matched: FxHashMap<usize, GlobalId>,
    /// The family applied, for the type of each `data instance`.
    pub data_instances: FxHashMap<TyConId, Type>,
    pub code: OnceLock<Outcome<Code>>,
    pub places: OnceLock<FxHashMap<Owner, usize>>,
}

struct Declarer<'a> {
    program: &'a mut Program,
    module: ModuleId,
    syntax: &'a ast::Module,
    /// Each `data`, `newtype` and `data instance`, with the head of an instance.
    data: Vec<(TyConId, &'a ast::Data, Option<&'a ast::Type>)>,
}

/// Declares all but the types of values that have no signature.
pub(crate) fn declare(program: &mut Program, module: ModuleId, syntax: ast::Module, scope: Scope) -> Outcome<()> {
    let syntax = Arc::new(syntax);
    let source = Source {
        syntax: syntax.clone(),
        scope,
        signed: FxHashMap::default(),
        instances: FxHashMap::default(),
        matched: FxHashMap::default(),
        data_instances: FxHashMap::default(),
        code: OnceLock::new(),
        places: OnceLock::new(),
    };
    program.sources.insert(module, source);
    let mut declarer = Declarer { program, module, syntax: &syntax, data: Vec::new() };
    declarer.name_types()?;
    declarer.define_types()?;
    declarer.define_classes()?;
    declarer.define_equations()?;
    declarer.define_constructors()?;
    declarer.name_values()?;
    declarer.define_signatures()?;
    declarer.define_instances()?;
    declarer.define_exports()
}

impl<'a> Declarer<'a> {
    fn source(&mut self) -> &mut Source {
        self.program.sources.get_mut(&self.module).expect("`declare` entered the source")
    }

    fn converter(&self) -> Converter<'_> {
        Converter::new(self.program, self.module)
    }

    fn own(&self, namespace: Namespace, name: Symbol) -> Option<Entity> {
        self.program.defined_in(self.module, namespace, name)
    }

    /// The top-level declarations, each followed by its members if it is a class or an instance.
    fn with_members(&self) -> impl Iterator<Item = &'a Declaration> + use<'a> {
        self.syntax.declarations.iter().flat_map(|declaration| {
            let members = match &declaration.kind {
                DeclarationKind::Class(class) => class.body.as_slice(),
                DeclarationKind::Instance(instance) => instance.body.as_slice(),
                _ => &[],
            };
            std::iter::once(declaration).chain(members)
        })
    }

    fn define_type(&self, name: Ident, declaration: &DeclarationKind) -> Outcome<()> {
        let id = self.program.resolve_type(self.module, name)?;
        let tycon = data::tycon(&mut self.converter(), self.program.origin(Entity::Type(id)), declaration)?;
        self.program.define_tycon(id, tycon);
        Ok(())
    }

    /// Synonyms come last, each after those that it mentions.
    fn define_types(&mut self) -> Outcome<()> {
        let mut synonyms = Vec::new();
        for Declaration { kind, .. } in self.with_members() {
            match kind {
                DeclarationKind::Data(data) => self.define_type(data.head.name, kind)?,
                DeclarationKind::Family(family) => self.define_type(family.head.name, kind)?,
                DeclarationKind::Class(class) => self.define_type(class.head.name, kind)?,
                DeclarationKind::Synonym(head, body) => synonyms.push((head.name, body, kind)),
                _ => {}
            }
        }
        let entity = |name| match self.program.resolve(self.module, Namespace::Type, name) {
            Found::One(entity) => Some(entity),
            _ => None,
        };
        let places: FxHashMap<_, usize> = synonyms.iter().map(|(name, ..)| entity(name.name)).zip(0..).collect();
        let mut edges = vec![Vec::new(); synonyms.len()];
        for ((_, body, _), edges) in synonyms.iter().zip(&mut edges) {
            each_name(body, &mut |name| edges.extend(places.get(&entity(name))));
        }
        for component in graph::components(&edges) {
            let (name, _, kind) = synonyms[component[0]];
            if graph::is_cyclic(&component, &edges) {
                return Err(LoadError::typing(name.span, format!("the synonym `{}` is defined by itself", name.name)));
            }
            self.define_type(name, kind)?;
        }
        Ok(())
    }

    fn define_classes(&mut self) -> Outcome<()> {
        for declaration in &self.syntax.declarations {
            let DeclarationKind::Class(declared) = &declaration.kind else { continue };
            let id = self.converter().class(declared.head.name)?;
            let defaults = instance::defined_methods(&declared.body)?;
            let has_default = |name| defaults.iter().any(|it| it.name.base == name);
            let origin = self.program.origin(Entity::Type(id.as_tycon()));
            let class = class::class(&mut self.converter(), origin, declared, has_default)?;
            self.program.define_class(id, class);
            for (name, ty) in class::method_signatures(declared) {
                let scheme = class::method(&mut self.converter(), id, ty)?;
                self.program.define_global(self.program.resolve_global(self.module, name)?, Role::Method(id), scheme);
            }
            for &default in &defaults {
                self.program.method_named(id, default)?;
            }
        }
        let classes = &self.program.module(self.module).declared.classes;
        let places: FxHashMap<ClassId, usize> = classes.iter().copied().zip(0..).collect();
        let above = |&id| self.program.class(id).superclasses.iter().filter_map(|it| places.get(&it.class).copied());
        let edges: Vec<Vec<_>> = classes.iter().map(|id| above(id).collect()).collect();
        let cycle = graph::components(&edges).into_iter().find(|component| graph::is_cyclic(component, &edges));
        cycle.map_or(Ok(()), |cycle| {
            let origin = self.program.class(classes[cycle[0]]).origin;
            let message = format!("the class `{}` is its own superclass", origin.name);
            Err(LoadError::typing(origin.span.unwrap_or_default(), message))
        })
    }

    fn define_constructors(&mut self) -> Outcome<()> {
        for &(tycon, declared, instance_head) in &self.data.clone() {
            let origin = self.program.origin(Entity::Type(tycon));
            let result = match instance_head {
                None => Type::applied_to_variables(tycon, &self.program.tycon(tycon).parameters),
                Some(head) => {
                    let (head, parameters) = self.converter().collecting(|converter| converter.convert(head))?;
                    let form = data::form(self.program, origin, declared);
                    self.program.define_tycon(tycon, TyCon { origin, parameters, form });
                    self.source().data_instances.insert(tycon, head.clone());
                    head
                }
            };
            for (index, &id) in self.program.constructors_of(tycon).iter().enumerate() {
                let origin = self.program.origin(Entity::Constructor(id));
                let place = data::Place { origin, tycon, index, result: result.clone() };
                self.program.define_constructor(id, data::constructor(&mut self.converter(), declared, place)?);
            }
            for label in declared.constructors.iter().flat_map(|it| &it.fields).filter_map(|field| field.label) {
                let id = self.program.resolve_global(self.module, label)?;
                if let Some(scheme) = data::selector(self.program, tycon, label.name.base) {
                    self.program.define_global(id, Role::Selector(tycon), scheme);
                }
            }
        }
        Ok(())
    }

    fn define_signatures(&mut self) -> Outcome<()> {
        for declaration in &self.syntax.declarations {
            let (names, ty, role) = match &declaration.kind {
                DeclarationKind::Signature(names, ty) => (names.as_slice(), ty, Role::Value),
                DeclarationKind::ForeignImport(name, ty) => (std::slice::from_ref(name), ty, Role::Foreign),
                _ => continue,
            };
            for name in names {
                let own = self.own(Namespace::Value, name.name.base).filter(|&it| self.program.parent(it).is_none());
                let id = own.and_then(Entity::as_global).ok_or_else(|| LoadError::lone_signature(*name))?;
                let mut converter = self.converter();
                let signature = converter.signature(ty)?;
                if !converter.flexible.is_empty() {
                    // A signature with wildcards leaves the type to inference.
                    continue;
                }
                let scheme: Scheme = signature.scheme.map(|ty| self.program.normalise(ty));
                self.program.define_global(id, role, scheme);
                if self.source().signed.insert(id, signature.scoped).is_some() {
                    return Err(LoadError::second_signature(*name));
                }
            }
        }
        Ok(())
    }

    fn define_exports(&mut self) -> Outcome<()> {
        let main = Ident { name: Name::unqualified(Symbol::new("main")), span: Span::default() };
        let only_main = [ast::Export::Item(ast::Item::Value(main))];
        let list = match &self.syntax.header {
            Some(header) => header.exports.as_deref(),
            None => self.own(Namespace::Value, main.name.base).map(|_| only_main.as_slice()),
        };
        self.program.module_mut(self.module).has_export_list = list.is_some();
        self.source().scope.exports = list.map(|list| Exports::new(self.program, self.module, list)).transpose()?;
        Ok(())
    }
}

impl LoadError {
    pub(crate) fn lone_signature(name: Ident) -> Self {
        Self::typing(name.span, format!("`{}` has a signature but no definition beside it", name.name))
    }

    pub(crate) fn second_signature(name: Ident) -> Self {
        Self::typing(name.span, format!("`{}` has two signatures", name.name))
    }

    pub(crate) fn defined_twice(name: Ident) -> Self {
        Self::typing(name.span, format!("`{}` is defined twice", name.name))
    }
}

/// Visits the type constructors that a type names.
fn each_name(ty: &ast::Type, visit: &mut dyn FnMut(Name)) {
    match &ty.kind {
        TypeKind::Con(ident) => visit(ident.name),
        TypeKind::Apply(one, many) | TypeKind::Context(many, one) => {
            many.iter().chain([&**one]).for_each(|inner| each_name(inner, visit));
        }
        TypeKind::Function(parameter, result) => [parameter, result].iter().for_each(|inner| each_name(inner, visit)),
        TypeKind::List(inner) | TypeKind::Forall(_, inner) | TypeKind::Kinded(inner, _) => each_name(inner, visit),
        TypeKind::Tuple(_, parts) => parts.iter().for_each(|part| each_name(part, visit)),
        TypeKind::Infix(elements) => elements.iter().for_each(|element| match element {
            Element::Operand(operand) => each_name(operand, visit),
            Element::Operator(operator) => visit(operator.name),
            Element::Negate(_) => {}
        }),
        TypeKind::Var(_) | TypeKind::Promoted(_) | TypeKind::Natural(_) | TypeKind::String(_) | TypeKind::Wildcard => {}
    }
}
