//! How Haskell's types and constructors appear in the logic.

mod classes;
mod datatypes;
mod embedding;
mod sizes;
mod variance;

pub use datatypes::visit_tycons;
pub use embedding::{Embedding, Range};
pub use variance::Polarity;

use crate::rtype::{RType, Shape};
use ebb_haskell::Program;
use ebb_haskell::program::{ClassId, ConId, GlobalId, ModuleKind, Origin, TyConId};
use ebb_haskell::types::{Head, TyVar, Type};
use ebb_logic::{Function, FunctionId, Representation, Sort, System, Term, Var};
use ebb_syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A function of the logic that no annotation declares.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Builtin {
    Tag,
    Forced,
    Text,
    Constructor(ConId),
    Field(ConId, usize),
    Label(TyConId, Symbol),
    Size(Type),
}

pub struct Theory<'p> {
    pub program: &'p Program,
    pub system: System,
    /// Counts the discoveries that make earlier constraints incomplete, so that they are generated again.
    pub revision: usize,
    /// The measure `len` of lists.
    pub length: Option<FunctionId>,
    builtins: FxHashMap<Builtin, FunctionId>,
    constructions: FxHashMap<FunctionId, ConId>,
    constants: FxHashMap<GlobalId, Var>,
    strings: FxHashMap<Vec<u32>, Var>,
    embeddings: FxHashMap<TyConId, Embedding>,
    numeric_variables: FxHashMap<TyVar, Sort>,
    functors: FxHashSet<TyVar>,
    integrals: FxHashSet<TyVar>,
    variances: FxHashMap<TyConId, Rc<[Polarity]>>,
    parametric: FxHashMap<(ClassId, usize), bool>,
    families: FxHashMap<TyConId, Rc<[TyConId]>>,
    finite: FxHashMap<TyConId, bool>,
}

impl<'p> Theory<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut system = System::new();
        system.add_variable(Some("v"), Sort::Int);
        let mut theory = Self {
            program,
            system,
            revision: 0,
            length: None,
            builtins: FxHashMap::default(),
            constructions: FxHashMap::default(),
            constants: FxHashMap::default(),
            strings: FxHashMap::default(),
            embeddings: FxHashMap::default(),
            numeric_variables: FxHashMap::default(),
            functors: FxHashSet::default(),
            integrals: FxHashSet::default(),
            variances: FxHashMap::default(),
            parametric: FxHashMap::default(),
            families: FxHashMap::default(),
            finite: FxHashMap::default(),
        };
        program.code().givens.iter().for_each(|given| theory.learn(given));
        theory
    }

    /// The name of an entity of a built-in library.
    pub fn library_name(&self, origin: Origin) -> Option<&'static str> {
        (self.program.module(origin.module).kind == ModuleKind::Library).then(|| origin.name.as_str())
    }

    /// A variable that a type binds, and that is replaced before it reaches the solver.
    pub fn placeholder(&mut self, name: Option<Symbol>) -> Var {
        self.system.add_variable(name.map(Symbol::as_str), Sort::Int)
    }

    pub fn sort_of_type(&mut self, ty: &Type) -> Sort {
        match ty {
            Type::Apply(head, arguments) => {
                let arguments = arguments.iter().map(|argument| self.sort_of_type(argument)).collect();
                self.sort_of_head(*head, arguments)
            }
            Type::Function(..) => Sort::Function,
            Type::Forall(scheme) => self.sort_of_type(&scheme.body),
        }
    }

    pub fn sort_of(&mut self, ty: &RType) -> Sort {
        match &*ty.shape {
            Shape::Base(base) => {
                let arguments = base.arguments.iter().map(|argument| self.sort_of(argument)).collect();
                self.sort_of_head(base.head, arguments)
            }
            Shape::Function(_) => Sort::Function,
            Shape::Forall(forall) => self.sort_of(&forall.body),
        }
    }

    fn sort_of_head(&mut self, head: Head, arguments: Vec<Sort>) -> Sort {
        match head {
            Head::Var(variable) if arguments.is_empty() => {
                self.numeric_variables.get(&variable).cloned().unwrap_or(Sort::Rigid(variable.id))
            }
            // One sort for every applied variable, so that a qualifier written for `v s a` fits `w t b`.
            Head::Var(_) => Sort::Data(u32::MAX, arguments.into()),
            Head::Con(tycon) => match self.embedding(tycon) {
                Embedding::Integer(_) => Sort::Int,
                Embedding::Bool => Sort::Bool,
                Embedding::Real { .. } => Sort::Real,
                Embedding::Set => Sort::Set(arguments.into_iter().next().unwrap_or(Sort::Int).into()),
                Embedding::Char | Embedding::Enumeration(_) | Embedding::Data => Sort::Data(tycon.0, arguments.into()),
            },
        }
    }

    /// The constant that stands for a top-level value.
    pub fn constant(&mut self, global: GlobalId) -> Var {
        if let Some(&known) = self.constants.get(&global) {
            return known;
        }
        let declared = self.program.global(global);
        let sort = self.sort_of_type(&declared.scheme.body);
        let constant = self.system.add_variable(Some(declared.origin.name.as_str()), sort);
        self.constants.insert(global, constant);
        constant
    }

    /// The constant that stands for a string literal.
    pub fn string(&mut self, text: &[u32]) -> Var {
        if let Some(&known) = self.strings.get(text) {
            return known;
        }
        let known = self.program.known();
        let sort = self.sort_of_type(&Type::con(known.list, [Type::con(known.char, [])]));
        let shown: String = text.iter().filter_map(|&code| char::from_u32(code)).collect();
        let constant = self.system.add_variable(Some(Symbol::new(&format!("{shown:?}")).as_str()), sort);
        self.strings.insert(text.to_vec(), constant);
        constant
    }

    /// Tells a string literal from every other.
    pub fn distinct_string(&mut self, constant: Var) -> Term {
        let function =
            self.builtin(Builtin::Text, |_| signature("literal", vec![Representation::Boxed], Representation::Int));
        Term::equal(
            Term::apply(function, vec![Term::var(constant)]),
            Term::int(self.strings.values().filter(|&&each| each < constant).count()),
        )
    }

    /// That the integer has been evaluated.
    pub fn forced(&mut self, integer: Term) -> Term {
        let function =
            self.builtin(Builtin::Forced, |_| signature("evaluated", vec![Representation::Int], Representation::Bool));
        Term::apply(function, vec![integer])
    }

    fn builtin(&mut self, key: Builtin, describe: impl FnOnce(&mut Self) -> Function) -> FunctionId {
        if let Some(&known) = self.builtins.get(&key) {
            return known;
        }
        let function = describe(self);
        let function = self.system.add_function(function);
        self.builtins.insert(key, function);
        function
    }

    /// Functions are polymorphic, so whatever has a variable's type is boxed.
    pub fn representation(&mut self, ty: &Type) -> Representation {
        if ty.as_var().is_some() { Representation::Boxed } else { self.sort_of_type(ty).representation() }
    }
}

pub fn signature(name: &str, parameters: Vec<Representation>, result: Representation) -> Function {
    Function { name: name.to_owned(), parameters, result, natural: false }
}
