//! Annotations, with their names resolved and their types turned into refinement types.
//!
//! The root's annotations are all elaborated, so that each fault in them is reported. Those of imports and of the
//! built-in library are elaborated when they are first needed.

mod attach;
mod data;
mod descent;
mod existential;
mod expression;
mod fit;
mod index;
mod invariants;
mod lift;
mod measures;
mod names;
mod qualifiers;
mod refinement_arguments;
mod scope;
mod signatures;
mod types;
mod validate;

pub use attach::{Attached, visit_bindings};
pub use invariants::{Invariant, Warrant};
pub use scope::{Scope, Typed};
pub use signatures::Spec;

use crate::rtype::{PredicateVariable, RType};
use crate::theory::{Polarity, Theory};
use crate::{Finding, Settings, Trust};
use ebb_haskell::program::{ConId, GlobalId, ModuleId, TyConId};
use ebb_haskell::{Era, Program};
use ebb_syntax::annotation::{Annotation, Signature};
use ebb_syntax::{Name, Span, Symbol};
use ebb_termination::Binder;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

type Result<T> = std::result::Result<T, Finding>;

/// Ordered by precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Provenance {
    Root,
    Import,
    SpecFile,
    Builtin,
}

/// The annotations of one file.
#[derive(Clone, Copy)]
struct Unit<'p> {
    module: ModuleId,
    annotations: &'p [Annotation],
    provenance: Provenance,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnitId(usize);

/// An annotation, under one of the names that it speaks of.
#[derive(Clone, Copy)]
struct Item<'p> {
    unit: UnitId,
    name: Name,
    annotation: &'p Annotation,
    signature: Option<&'p Signature>,
}

pub struct Specs<'p> {
    pub theory: Theory<'p>,
    pub settings: &'p Settings,
    pub errors: Vec<Finding>,
    pub trusted: BTreeSet<Trust>,
    /// The top-level values that refinements mention.
    pub constants: Vec<GlobalId>,
    /// The constructors whose results the root refines, each with the place of that spec.
    pub refined_results: Vec<(ConId, Span)>,
    /// Whether any spec relates the elements of a list to each other.
    pub orders_lists: bool,
    program: &'p Program,
    root: UnitId,
    units: Vec<Unit<'p>>,
    builtin_units: FxHashSet<Symbol>,
    items: FxHashMap<Symbol, Vec<Item<'p>>>,
    attached: FxHashMap<Binder, Attached<'p>>,
    /// Where the root's annotations of local binders stand, each with the binder's name.
    local_annotations: FxHashSet<(Span, Name)>,
    signatures: FxHashMap<GlobalId, Rc<[Spec<'p>]>>,
    data_predicates: FxHashMap<TyConId, Rc<[PredicateVariable]>>,
    predicate_variances: FxHashMap<(TyConId, usize), Polarity>,
    constructors: FxHashMap<ConId, RType>,
    measures: measures::Measures,
    invariants: FxHashMap<TyConId, Vec<Invariant>>,
    qualifiers: qualifiers::Qualifiers,
}

impl<'p> Specs<'p> {
    pub fn new(program: &'p Program, settings: &'p Settings) -> Self {
        let mut specs = Self {
            theory: Theory::new(program),
            settings,
            errors: Vec::new(),
            trusted: BTreeSet::new(),
            constants: Vec::new(),
            refined_results: Vec::new(),
            orders_lists: false,
            program,
            root: UnitId(0),
            units: Vec::new(),
            builtin_units: FxHashSet::default(),
            items: FxHashMap::default(),
            attached: FxHashMap::default(),
            local_annotations: FxHashSet::default(),
            signatures: FxHashMap::default(),
            data_predicates: FxHashMap::default(),
            predicate_variances: FxHashMap::default(),
            constructors: FxHashMap::default(),
            measures: measures::Measures::default(),
            invariants: FxHashMap::default(),
            qualifiers: qualifiers::Qualifiers::default(),
        };
        specs.index_loaded_modules();
        specs.attach_annotations();
        specs.find_length();
        specs.validate_root();
        specs.declare_invariants();
        specs
    }

    pub fn root_scope(&self) -> Scope<'p> {
        Scope::of(self.root)
    }

    pub fn trust(&mut self, kind: &'static str, name: impl ToString, span: Option<Span>) {
        self.trusted.insert(Trust { kind, name: name.to_string(), span });
    }

    /// Keeps the error, once.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        result
            .map_err(|error| {
                if !self.errors.iter().any(|known| known.span == error.span && known.message == error.message) {
                    self.errors.push(error);
                }
            })
            .ok()
    }

    fn library_era(&self) -> ebb_library::Era {
        match self.settings.era {
            Era::Modern => ebb_library::Era::Modern,
            Era::Of2013 => ebb_library::Era::Of2013,
        }
    }

    fn unit(&self, unit: UnitId) -> Unit<'p> {
        self.units[unit.0]
    }
}
