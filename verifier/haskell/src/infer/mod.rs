//! Hindley-Milner inference with classes, families and higher ranks.
//!
//! Each term is checked against an expected type, which may be unknown. Constraints wait until their binding is
//! generalised or its top-level definition ends.

mod binding;
mod expression;
mod pattern;
mod solve;
mod store;
mod unify;

pub(crate) use store::{Predicate, Store, Ty};

use crate::core::{LocalId, Owner};
use crate::graph;
use crate::input::{LoadError, Outcome};
use crate::program::{ClassId, GlobalId, Instance, Program};
use crate::rename::tree::{Generality, Item, LiteralType, Variable};
use crate::types::{ClassConstraint, TyVar, Type};
use binding::Quantified;
use ebb_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use store::Node;

pub(crate) struct Inference<'a> {
    program: &'a Program,
    pub store: Store<'a>,
    /// Indexed by [`LocalId`].
    pub locals: Vec<Ty>,
    /// The module's own values that have no signature.
    pub globals: FxHashMap<GlobalId, Ty>,
    /// All that signatures, generalisations and matches have given.
    pub givens: Vec<Predicate>,
    flexible: FxHashSet<TyVar>,
    /// The locals that have a signature or were generalised, as `MonoLocalBinds` needs to know.
    generalised: FxHashSet<LocalId>,
    defaults: Defaults,
    literal_classes: LiteralClasses,
    level: u32,
    /// A place in `assumptions`.
    assumed: Option<usize>,
    assumptions: Vec<Assumptions>,
    wanted: Vec<Wanted>,
    /// Constraints without variables that are known to hold.
    solved: FxHashSet<ClassConstraint>,
    /// How many unknowns have been found; solving goes on while it grows.
    progress: usize,
    /// The variables that local bindings were generalised over, in that order.
    quantified: Vec<Quantified>,
    /// The types at which each of those was used.
    uses: FxHashMap<Ty, Vec<Ty>>,
}

pub(crate) struct Defaults {
    pub types: Vec<Type>,
    /// Whether a constraint need not be numeric.
    pub extended: bool,
}

struct LiteralClasses {
    num: Option<ClassId>,
    fractional: Option<ClassId>,
    eq: Option<ClassId>,
}

/// What holds within a signature's binding or a match's clause.
struct Assumptions {
    outer: Option<usize>,
    level: u32,
    /// With their superclasses.
    classes: Vec<Predicate>,
    /// Each left side is a rigid variable or a family application. Those of `outer` are here too.
    equalities: Vec<(Ty, Ty)>,
}

#[derive(Clone)]
struct Wanted {
    predicate: Predicate,
    span: Span,
    assumed: Option<usize>,
    /// How many instances it came through.
    depth: u32,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program, locals: usize, flexible: &[TyVar], defaults: Defaults) -> Self {
        let class = |name| program.library_class("Prelude", name);
        Self {
            program,
            store: Store::new(program),
            locals: vec![Ty::UNSET; locals],
            globals: FxHashMap::default(),
            givens: Vec::new(),
            flexible: flexible.iter().copied().collect(),
            generalised: FxHashSet::default(),
            defaults,
            literal_classes: LiteralClasses { num: class("Num"), fractional: class("Fractional"), eq: class("Eq") },
            level: 0,
            assumed: None,
            assumptions: Vec::new(),
            wanted: Vec::new(),
            solved: FxHashSet::default(),
            progress: 0,
            quantified: Vec::new(),
            uses: FxHashMap::default(),
        }
    }

    /// Infers the types of the definitions that have no signature.
    pub fn infer_unsigned(&mut self, items: &mut [Item]) -> Outcome<()> {
        let mut unsigned: Vec<_> = items.iter_mut().filter(|item| item.signature.is_none()).collect();
        let places: FxHashMap<Owner, usize> = unsigned.iter().map(|item| item.owner).zip(0..).collect();
        let targets =
            |item: &Item| item.mentions.iter().filter_map(|&id| places.get(&Owner::Value(id)).copied()).collect();
        let edges: Vec<Vec<usize>> = unsigned.iter().map(|item| targets(item)).collect();
        for component in graph::components(&edges) {
            let generality = component.iter().map(|&place| unsigned[place].generality).min();
            let owners = component.iter().map(|&place| unsigned[place].owner);
            let variables =
                owners.filter_map(|it| if let Owner::Value(id) = it { Some(Variable::Global(id)) } else { None });
            let variables: Vec<_> = variables.collect();
            let postponed = self.wanted.len();
            self.generalising(&variables, generality.unwrap_or(Generality::Full), |this, types| {
                component.iter().zip(types).try_for_each(|(&place, &ty)| this.check(&mut unsigned[place].value, ty))
            })?;
            self.settle(postponed, 1)?;
        }
        Ok(())
    }

    /// Whether the types that [`Self::infer_unsigned`] found cannot change with the rest of the module.
    pub fn is_settled(&mut self) -> bool {
        let types: Vec<_> = self.globals.values().copied().collect();
        self.store.unknowns(&types, 0).is_empty()
    }

    pub fn check_signed(&mut self, items: &mut [Item]) -> Outcome<()> {
        for Item { signature, value, .. } in items {
            if let Some(scheme) = signature {
                let postponed = self.wanted.len();
                self.check_scheme(value, scheme)?;
                self.settle(postponed, 1)?;
            }
        }
        Ok(())
    }

    pub fn check_instance(&mut self, instance: &Instance) -> Outcome<()> {
        let (postponed, span) = (self.wanted.len(), instance.span.unwrap_or_default());
        self.nested(|this| {
            this.level += 1;
            let context = this.store.import_context(&instance.context, &[]);
            this.assume(&context, span)?;
            let needed = this.store.import_context(&this.program.prerequisites(instance), &[]);
            needed.into_iter().for_each(|predicate| this.want(predicate, span));
            Ok(())
        })?;
        self.settle(postponed, 1)
    }

    /// Resolves what the monomorphism restriction left open.
    pub fn conclude(&mut self) -> Outcome<()> {
        self.settle(0, 0)?;
        self.specialise();
        Ok(())
    }

    fn unknown(&mut self) -> Ty {
        self.store.add(Node::Unknown(self.level))
    }

    fn set_type(&mut self, variable: Variable, ty: Ty) {
        match variable {
            Variable::Local(local) => self.locals[local.0 as usize] = ty,
            Variable::Global(id) => drop(self.globals.insert(id, ty)),
        }
    }

    /// Imports a type that the user wrote within code.
    fn written(&mut self, ty: &Type) -> Ty {
        let mut variables = Vec::new();
        ty.free_variables(&mut variables);
        for variable in variables.into_iter().filter(|variable| self.flexible.contains(variable)) {
            self.store.make_flexible(variable, self.level);
        }
        self.store.import(ty, &[])
    }

    fn want(&mut self, predicate: Predicate, span: Span) {
        self.wanted.push(Wanted { predicate, span, assumed: self.assumed, depth: 0 });
    }

    fn want_class(&mut self, class: Option<ClassId>, ty: Ty, span: Span) -> Outcome<()> {
        let class = class.ok_or_else(|| LoadError::lacking("the class of this literal", span))?;
        self.want(Predicate { class, arguments: vec![ty] }, span);
        Ok(())
    }

    fn check_literal(&mut self, literal: LiteralType, expected: Ty, span: Span) -> Outcome<()> {
        let known = self.program.known();
        let ty = match literal {
            LiteralType::Num => return self.want_class(self.literal_classes.num, expected, span),
            LiteralType::Fractional => return self.want_class(self.literal_classes.fractional, expected, span),
            LiteralType::IsString => {
                return self.want_class(self.program.library_class("Data.String", "IsString"), expected, span);
            }
            LiteralType::String => Type::con(known.list, [Type::con(known.char, [])]),
            LiteralType::Exactly(tycon) => Type::con(tycon, []),
        };
        let ty = self.store.import(&ty, &[]);
        self.expect(ty, expected, span)
    }

    /// The levels and assumptions that `infer` adds end with it.
    fn nested<T>(&mut self, infer: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let outer = (self.level, self.assumed);
        let result = infer(self);
        (self.level, self.assumed) = outer;
        result
    }

    fn show(&mut self, ty: Ty) -> String {
        self.program.show_type(&self.program.normalise(&self.store.export(ty)))
    }
}
