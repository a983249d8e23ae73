//! The solver's own terms: sorted, with every conversion explicit, and stored once each.

mod axioms;
mod evaluate;
mod lower;
mod simplify;

pub(crate) use evaluate::{Evaluator, Interpretation, Point};
pub(crate) use lower::{Lowered, Lowering, Symbols};

use crate::Representation;
use crate::digest::{Digest, Writer};
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

pub(crate) type Ids = SmallVec<[Id; 4]>;

impl Id {
    pub const TRUE: Id = Id(0);
    pub const FALSE: Id = Id(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Bool,
    Int,
    Real,
    Set,
}

impl From<Representation> for Type {
    fn from(representation: Representation) -> Self {
        match representation {
            Representation::Bool => Type::Bool,
            Representation::Int | Representation::Boxed => Type::Int,
            Representation::Real => Type::Real,
            Representation::Set => Type::Set,
        }
    }
}

/// A `level` counts the binders at and above a node of the tree. That of a constant is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    True,
    False,
    Int(i64),
    /// A real, or an integer beyond 64 bits: an index into [`Formulas::numerals`].
    Numeral(u32),
    Var {
        index: u32,
        level: u32,
    },
    /// The witness of an existential in an eliminated unknown's solution.
    Fresh(u32),
    /// An unknown's parameter, in a candidate.
    Parameter(u32),
    Unknown {
        index: u32,
        level: u32,
    },
    /// A numbered use of an unknown that is solved by qualifiers.
    Cut(u32),
    Apply(Symbol),
    Not,
    And,
    Or,
    If,
    Equal,
    AtMost,
    Add,
    Subtract,
    /// The first operand is a literal, except where [`Formulas::meaning`] built it. So is the second of the next two.
    Multiply,
    Divide,
    Modulo,
    ToReal,
    Empty,
    Singleton,
    Union,
    Intersection,
    Difference,
    Member,
}

/// A function of which Z3 knows only what [`Formulas::axioms`] says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Function(u32),
    Natural(u32),
    Product,
    Quotient,
    Remainder,
    Box,
    Unbox,
}

/// What occurs somewhere in a formula.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Contents(u8);

impl Contents {
    pub const UNKNOWN: Self = Self(1);
    pub const CUT: Self = Self(2);
    pub const PARAMETER: Self = Self(4);
    pub const AXIOM: Self = Self(8);
    pub const NONLINEAR: Self = Self(16);

    fn of(op: Op) -> Self {
        match op {
            Op::Unknown { .. } => Self::UNKNOWN,
            Op::Cut(_) => Self::CUT,
            Op::Parameter(_) => Self::PARAMETER,
            Op::Apply(Symbol::Natural(_) | Symbol::Box | Symbol::Unbox) => Self::AXIOM,
            Op::Apply(Symbol::Product | Symbol::Quotient | Symbol::Remainder) => {
                Self(Self::AXIOM.0 | Self::NONLINEAR.0)
            }
            _ => Self(0),
        }
    }
}

struct Formula {
    op: Op,
    digest: Digest,
    operands: std::ops::Range<u32>,
    level: u32,
    size: u32,
    ty: Type,
    contents: Contents,
}

pub(crate) struct Formulas {
    identity: u64,
    formulas: Vec<Formula>,
    operands: Vec<Id>,
    by_digest: FxHashMap<Digest, Id>,
    /// Numerators and denominators.
    numerals: Vec<(BigInt, BigInt)>,
}

impl Formulas {
    pub fn new() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let identity = MADE.fetch_add(1, Ordering::Relaxed);
        let mut formulas = Self {
            identity,
            formulas: Vec::new(),
            operands: Vec::new(),
            by_digest: FxHashMap::default(),
            numerals: Vec::new(),
        };
        formulas.intern(Op::True, Type::Bool, &[]);
        formulas.intern(Op::False, Type::Bool, &[]);
        formulas
    }

    /// Tells this store from every other, whose ids mean something else.
    pub fn identity(&self) -> u64 {
        self.identity
    }

    pub fn count(&self) -> usize {
        self.formulas.len()
    }

    pub fn op(&self, id: Id) -> Op {
        self.formulas[id.index()].op
    }

    pub fn ty(&self, id: Id) -> Type {
        self.formulas[id.index()].ty
    }

    /// Depends on the formula alone, not on the order in which formulas were made.
    pub fn digest(&self, id: Id) -> Digest {
        self.formulas[id.index()].digest
    }

    /// The highest level of a variable or an unknown's scope in it.
    pub fn level(&self, id: Id) -> u32 {
        self.formulas[id.index()].level
    }

    /// The number of its nodes as a tree, saturating.
    pub fn size(&self, id: Id) -> u32 {
        self.formulas[id.index()].size
    }

    pub fn has(&self, id: Id, contents: Contents) -> bool {
        self.formulas[id.index()].contents.0 & contents.0 != 0
    }

    pub fn operands(&self, id: Id) -> &[Id] {
        let range = &self.formulas[id.index()].operands;
        &self.operands[range.start as usize..range.end as usize]
    }

    pub fn numeral_at(&self, index: u32) -> &(BigInt, BigInt) {
        &self.numerals[index as usize]
    }

    /// Stores a formula as it is. [`Self::make`] simplifies.
    pub fn intern(&mut self, op: Op, ty: Type, operands: &[Id]) -> Id {
        let mut writer = Writer::default();
        writer.add((op, ty));
        operands.iter().for_each(|operand| writer.add(self.digest(*operand)));
        self.store(writer.digest(), op, ty, operands)
    }

    pub fn numeral(&mut self, ty: Type, numerator: &BigInt, denominator: &BigInt) -> Id {
        if let (Type::Int, Ok(small)) = (ty, i64::try_from(numerator)) {
            return self.int(small);
        }
        let (digest, before) = (Digest::of((Op::Numeral(0), ty, numerator, denominator)), self.count());
        let id = self.store(digest, Op::Numeral(self.numerals.len() as u32), ty, &[]);
        if self.count() > before {
            self.numerals.push((numerator.clone(), denominator.clone()));
        }
        id
    }

    fn store(&mut self, digest: Digest, op: Op, ty: Type, operands: &[Id]) -> Id {
        let next = Id(self.formulas.len() as u32);
        let id = *self.by_digest.entry(digest).or_insert(next);
        if id == next {
            let level = if let Op::Var { level, .. } | Op::Unknown { level, .. } = op { level } else { 0 };
            let start = self.operands.len() as u32;
            let range = start..start + operands.len() as u32;
            let mut formula = Formula { op, digest, operands: range, level, size: 1, ty, contents: Contents::of(op) };
            for operand in operands.iter().map(|operand| &self.formulas[operand.index()]) {
                formula.level = formula.level.max(operand.level);
                formula.size = formula.size.saturating_add(operand.size);
                formula.contents.0 |= operand.contents.0;
            }
            self.operands.extend_from_slice(operands);
            self.formulas.push(formula);
        }
        id
    }

    /// Visits each subformula once. `visitor` says whether to go on to its operands.
    pub fn visit(&self, roots: impl IntoIterator<Item = Id>, mut visitor: impl FnMut(Id) -> bool) {
        let mut pending: Vec<Id> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if seen.insert(id) && visitor(id) {
                pending.extend(self.operands(id));
            }
        }
    }

    /// The operands of a conjunction, none for `true`, and otherwise the formula itself.
    pub fn conjuncts(&self, id: Id) -> Ids {
        match self.op(id) {
            Op::And => Ids::from_slice(self.operands(id)),
            Op::True => Ids::new(),
            _ => Ids::from_slice(&[id]),
        }
    }
}
