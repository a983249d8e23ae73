//! The annotations of a program, by what they speak of.

use ebb_haskell::Program;
use ebb_haskell::program::{ConId, GlobalId, ModuleId};
use ebb_library::Era;
use ebb_syntax::annotation::{Annotation, AnnotationKind, Constructor, Data, Expr, Measure, Signature, Type, TypeKind};
use ebb_syntax::{FileId, Symbol};
use rustc_hash::FxHashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

/// The built-in spec files that have been read, by the address of their text.
static BUILT_IN: LazyLock<Mutex<FxHashMap<usize, &'static [Annotation]>>> = LazyLock::new(Mutex::default);

#[derive(Default)]
pub(crate) struct Specs<'p> {
    signatures: FxHashMap<GlobalId, &'p Type>,
    constructors: FxHashMap<ConId, (&'p Data, &'p Constructor)>,
    type_aliases: FxHashMap<Symbol, (&'p [Symbol], &'p Type)>,
    expression_aliases: FxHashMap<Symbol, (&'p [Symbol], &'p Expr)>,
    measures: Vec<&'p Measure>,
    invariants: Vec<&'p Type>,
}

impl<'p> Specs<'p> {
    /// A later module's alias hides an earlier one's.
    pub fn of(program: &'p Program) -> Self {
        let mut specs = Specs::default();
        for &module in program.loaded_modules() {
            for annotation in &program.module(module).annotations {
                specs.add(program, module, annotation);
            }
        }
        specs
    }

    pub fn signature(&self, global: GlobalId) -> Option<&'p Type> {
        self.signatures.get(&global).copied()
    }

    pub fn constructor(&self, id: ConId) -> Option<(&'p Data, &'p Constructor)> {
        self.constructors.get(&id).copied()
    }

    pub fn type_alias(&self, name: Symbol) -> Option<(&'p [Symbol], &'p Type)> {
        self.type_aliases.get(&name).copied().or_else(|| {
            built_in(name).iter().find_map(|annotation| match &annotation.kind {
                AnnotationKind::TypeAlias { name: own, parameters, body } if *own == name => {
                    Some((&parameters[..], body))
                }
                _ => None,
            })
        })
    }

    pub fn expression_alias(&self, name: Symbol) -> Option<(&'p [Symbol], &'p Expr)> {
        self.expression_aliases.get(&name).copied().or_else(|| {
            built_in(name).iter().find_map(|annotation| match &annotation.kind {
                AnnotationKind::ExprAlias { name: own, parameters, body } if *own == name => {
                    Some((&parameters[..], body))
                }
                _ => None,
            })
        })
    }

    /// A class measure has one for each instance.
    pub fn measures(&self, name: Symbol) -> impl Iterator<Item = &'p Measure> {
        self.measures.iter().copied().filter(move |measure| measure.name.base == name)
    }

    /// Each with the name that it gives the value.
    pub fn invariants(&self, type_name: Symbol) -> impl Iterator<Item = (Option<Symbol>, &'p Expr)> {
        self.invariants.iter().filter_map(move |&ty| match &ty.kind {
            TypeKind::Refined { binder, base, predicate } => {
                matches!(base.kind, TypeKind::Con { name, .. } if name.base == type_name)
                    .then_some((*binder, predicate))
            }
            _ => None,
        })
    }

    fn add(&mut self, program: &'p Program, module: ModuleId, annotation: &'p Annotation) {
        // An indented signature may be a local binder's, so it yields to one at the margin.
        let mut add_signature = |signature: &'p Signature| {
            for global in signature.names.iter().filter_map(|name| program.lookup_value(module, *name)) {
                if annotation.span.start.column == 1 || !self.signatures.contains_key(&global) {
                    self.signatures.insert(global, &signature.ty);
                }
            }
        };
        match &annotation.kind {
            AnnotationKind::TypeAlias { name, parameters, body } => {
                self.type_aliases.insert(*name, (parameters, body));
            }
            AnnotationKind::ExprAlias { name, parameters, body } => {
                self.expression_aliases.insert(*name, (parameters, body));
            }
            AnnotationKind::Signature(signature) => add_signature(signature),
            AnnotationKind::Class { methods, .. } => methods.iter().for_each(add_signature),
            AnnotationKind::Measure(measure) => self.measures.push(measure),
            AnnotationKind::Invariant(ty) | AnnotationKind::Using { refined: ty, .. } => self.invariants.push(ty),
            AnnotationKind::Data(data) => {
                for constructor in &data.constructors {
                    let id = program.lookup_constructor(module, constructor.name);
                    self.constructors.extend(id.map(|id| (id, (data, constructor))));
                }
            }
            _ => {}
        }
    }
}

/// The built-in spec file that defines an alias.
fn built_in(name: Symbol) -> &'static [Annotation] {
    if !name.as_str().starts_with(char::is_uppercase) {
        return &[];
    }
    let defining = |era| ebb_library::spec(era, ebb_library::spec_defining(era, name.as_str())?);
    let Some(text) = defining(Era::Modern).or_else(|| defining(Era::Of2013)) else { return &[] };
    let parse = || &*ebb_syntax::parse_spec(text, FileId(u32::MAX)).map_or(Vec::new(), |file| file.annotations).leak();
    BUILT_IN.lock().unwrap_or_else(PoisonError::into_inner).entry(text.as_ptr().addr()).or_insert_with(parse)
}
