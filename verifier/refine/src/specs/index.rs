//! Files annotations under the names that they speak of, and brings in built-in specs as they are needed.

use super::{Item, Provenance, Specs, Unit, UnitId};
use crate::Finding;
use crate::theory::{Embedding, Polarity};
use ebb_haskell::program::{GlobalId, ModuleId, ModuleKind};
use ebb_syntax::annotation::{Annotation, AnnotationKind, Signature, Variance};
use ebb_syntax::{FileId, Name, Symbol};
use ebb_termination::Behaviour;
use rustc_hash::FxHashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

/// The file of every span in a built-in spec.
pub const BUILT_IN: FileId = FileId(u32::MAX);

/// Each built-in spec is parsed once in a process.
fn parsed(text: &'static str) -> Result<&'static [Annotation], ebb_syntax::Error> {
    static PARSED: LazyLock<Mutex<FxHashMap<usize, &'static [Annotation]>>> = LazyLock::new(Mutex::default);
    let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = parsed.get(&text.as_ptr().addr()) {
        return Ok(known);
    }
    let annotations = &*ebb_syntax::parse_spec(text, BUILT_IN)?.annotations.leak();
    parsed.insert(text.as_ptr().addr(), annotations);
    Ok(annotations)
}

fn subjects(annotation: &Annotation) -> Vec<(Name, Option<&Signature>)> {
    fn of_signature(signature: &Signature) -> impl Iterator<Item = (Name, Option<&Signature>)> {
        signature.names.iter().map(move |&name| (name, Some(signature)))
    }
    match &annotation.kind {
        AnnotationKind::Signature(signature) => of_signature(signature).collect(),
        AnnotationKind::Class { methods, .. } | AnnotationKind::Instance { methods, .. } => {
            methods.iter().flat_map(of_signature).collect()
        }
        AnnotationKind::TypeAlias { name, .. } | AnnotationKind::ExprAlias { name, .. } => {
            vec![(Name::unqualified(*name), None)]
        }
        AnnotationKind::Measure(measure) => vec![(measure.name, None)],
        AnnotationKind::LiftMeasure(name)
        | AnnotationKind::Inline(name)
        | AnnotationKind::Reflect(name)
        | AnnotationKind::Lazy(name)
        | AnnotationKind::AutoSize(name) => vec![(*name, None)],
        AnnotationKind::Data(data) => {
            let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
            let labels = fields.filter_map(|(label, _)| label.map(Name::unqualified));
            labels.chain([data.name]).map(|name| (name, None)).collect()
        }
        AnnotationKind::Behaviour { names, .. } => names.iter().map(|&name| (name, None)).collect(),
        _ => Vec::new(),
    }
}

impl<'p> Specs<'p> {
    pub(super) fn index_loaded_modules(&mut self) {
        for &id in self.program.loaded_modules() {
            let module = self.program.module(id);
            let provenance = match module.kind {
                _ if id == self.program.root() => Provenance::Root,
                ModuleKind::Source => Provenance::Import,
                _ => Provenance::SpecFile,
            };
            let unit = self.index(Unit { module: id, annotations: &module.annotations, provenance });
            if provenance == Provenance::Root {
                self.root = unit;
            } else if module.kind != ModuleKind::Qualifiers {
                self.trust("module", module.name, None);
            }
        }
    }

    fn index(&mut self, unit: Unit<'p>) -> UnitId {
        let id = UnitId(self.units.len());
        self.units.push(unit);
        for annotation in unit.annotations {
            for (name, signature) in subjects(annotation) {
                self.items.entry(name.base).or_default().push(Item { unit: id, name, annotation, signature });
            }
            self.declare_representation(unit, annotation);
        }
        id
    }

    /// `embed` and `data variance`, which must be known before any type is looked at.
    fn declare_representation(&mut self, unit: Unit, annotation: &Annotation) {
        let (AnnotationKind::Embed { name, .. } | AnnotationKind::Variance { name, .. }) = &annotation.kind else {
            return;
        };
        let Some(tycon) = self.program.lookup_tycon(unit.module, *name) else {
            if unit.provenance == Provenance::Root {
                self.errors.push(Finding::spec(annotation.span, format!("there is no type `{name}`")));
            }
            return;
        };
        match &annotation.kind {
            AnnotationKind::Embed { sort, .. } => match sort.as_str() {
                "int" | "Int" => self.theory.embed(tycon, Embedding::Integer(None)),
                "real" => self.theory.embed(tycon, Embedding::Real { floating: false }),
                "Set_Set" => self.theory.embed(tycon, Embedding::Set),
                "bool" | "Bool" if tycon == self.program.known().bool => {}
                _ if unit.provenance != Provenance::Root => {}
                _ => self.errors.push(Finding::unsupported(annotation.span, &format!("embedding a type as `{sort}`"))),
            },
            AnnotationKind::Variance { variances, .. } => {
                // LiquidHaskell's `invariant` asks for nothing, and its `bivariant` for both directions.
                let polarity = |variance: &Variance| match variance {
                    Variance::Covariant => Polarity::POSITIVE,
                    Variance::Contravariant => Polarity::NEGATIVE,
                    Variance::Bivariant => Polarity::BOTH,
                    Variance::Invariant => Polarity::default(),
                };
                self.theory.declare_variances(tycon, &variances.iter().map(polarity).collect::<Vec<_>>());
            }
            _ => {}
        }
        if unit.provenance == Provenance::Root {
            self.trust("assume", format!("the representation of {name}"), Some(annotation.span));
        }
    }

    /// Brings in the built-in spec of a library module.
    pub(super) fn load_builtin(&mut self, module: ModuleId) {
        let declared = self.program.module(module);
        if declared.kind == ModuleKind::Library {
            self.load_builtin_named(declared.name);
        }
    }

    /// A spec that belongs to no module speaks of the Prelude's names.
    pub(super) fn load_builtin_named(&mut self, name: Symbol) {
        let Some(text) =
            ebb_library::spec(self.library_era(), name.as_str()).filter(|_| self.builtin_units.insert(name))
        else {
            return;
        };
        let Some(module) =
            self.program.library_module(name.as_str()).or_else(|| self.program.library_module("Prelude"))
        else {
            return;
        };
        match parsed(text) {
            Ok(annotations) => {
                let unit = self.index(Unit { module, annotations, provenance: Provenance::Builtin });
                if !self.is_replaced(module) {
                    self.declare_invariants_of(unit);
                }
            }
            Err(error) => self.errors.push(Finding::spec(error.span, format!("in {name}: {error}"))),
        }
    }

    /// Whether a `.spec` file stands in for the library module's built-in specs.
    pub(super) fn is_replaced(&self, module: ModuleId) -> bool {
        let name = self.program.module(module).name;
        self.units.iter().any(|unit| {
            let file = self.program.module(unit.module);
            unit.provenance == Provenance::SpecFile && file.kind == ModuleKind::SpecFile && file.name == name
        })
    }

    pub(super) fn items_named(&self, name: Symbol) -> Vec<Item<'p>> {
        self.items.get(&name).cloned().unwrap_or_default()
    }

    /// The annotations that `wanted` picks among those which name the global.
    pub(super) fn items_for(&mut self, global: GlobalId, wanted: impl Fn(&Item) -> bool) -> Vec<Item<'p>> {
        let origin = self.program.global(global).origin;
        self.load_builtin(origin.module);
        let mut items = self.items_named(origin.name);
        items.retain(|item| {
            let unit = self.unit(item.unit);
            let is_own = unit.module == origin.module && item.name.qualifier.is_none();
            wanted(item)
                && !self.is_local(item)
                && (is_own || self.program.lookup_value_in_scope(unit.module, item.name) == Some(global))
        });
        items
    }

    /// What a library function does that its type does not say.
    pub fn behaviours(&mut self, global: GlobalId) -> Vec<Behaviour> {
        let items = self.items_for(global, |item| matches!(item.annotation.kind, AnnotationKind::Behaviour { .. }));
        let behaviour = |item: &Item| {
            let AnnotationKind::Behaviour { word, positions, callees, .. } = &item.annotation.kind else { return None };
            let scope = self.unit(item.unit).module;
            let callees = callees.iter().filter_map(|&callee| self.program.lookup_value(scope, callee)).collect();
            Some(Behaviour { word: *word, positions: positions.clone(), callees })
        };
        items.iter().filter_map(behaviour).collect()
    }

    /// Whether the module that defines an imported value marks it `lazy`.
    pub fn is_marked_lazy(&mut self, global: GlobalId) -> bool {
        !self.items_for(global, |item| matches!(item.annotation.kind, AnnotationKind::Lazy(_))).is_empty()
    }
}
