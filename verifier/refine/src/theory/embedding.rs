//! Which types the logic sees as numbers, Booleans or sets.

use super::{Theory, visit_tycons};
use ebb_haskell::program::{Form, TyConId};
use ebb_haskell::types::Type;
use ebb_logic::Term;
use num_bigint::BigInt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Embedding {
    Integer(Option<Range>),
    Bool,
    /// Only a floating-point type has NaN.
    Real {
        floating: bool,
    },
    Set,
    /// By code point.
    Char,
    /// So many constructors without fields, each its own index.
    Enumeration(usize),
    Data,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub least: i128,
    pub greatest: Option<i128>,
}

impl Range {
    const fn signed(bits: u32) -> Self {
        Self { least: -(1 << (bits - 1)), greatest: Some((1 << (bits - 1)) - 1) }
    }

    const fn unsigned(bits: u32) -> Self {
        Self { least: 0, greatest: Some((1 << bits) - 1) }
    }

    pub fn holds(self, term: &Term) -> Term {
        let below = self.greatest.map(|greatest| Term::at_most(term.clone(), Term::int(greatest)));
        Term::and([Term::at_most(Term::int(self.least), term.clone())].into_iter().chain(below))
    }

    /// What a literal becomes at this type.
    pub fn wrap(self, value: &BigInt) -> BigInt {
        let Some(greatest) = self.greatest else { return value.clone() };
        let width = BigInt::from(greatest - self.least + 1);
        ((value - self.least) % &width + &width) % &width + self.least
    }
}

impl Embedding {
    /// The integers that stand for the type's values, if not all do.
    pub fn range(self) -> Option<Range> {
        match self {
            Self::Integer(range) => range,
            Self::Char => Some(Range { least: 0, greatest: Some(0x10FFFF) }),
            Self::Enumeration(count) => Some(Range { least: 0, greatest: Some(count as i128 - 1) }),
            _ => None,
        }
    }
}

/// C's types have their widths on 64-bit Linux.
fn of_library_type(name: &str) -> Option<Embedding> {
    let range = match name {
        "Int" | "Integer" | "Int#" => return Some(Embedding::Integer(None)),
        "Bool" => return Some(Embedding::Bool),
        "Double" | "Float" | "Double#" | "Float#" | "CDouble" | "CFloat" => {
            return Some(Embedding::Real { floating: true });
        }
        "Ratio" => return Some(Embedding::Real { floating: false }),
        "Set" => return Some(Embedding::Set),
        "Char" | "Char#" => return Some(Embedding::Char),
        "Natural" => Range { least: 0, greatest: None },
        "Int8" | "CChar" | "CSChar" => Range::signed(8),
        "Int16" | "CShort" => Range::signed(16),
        "Int32" | "CInt" => Range::signed(32),
        "Int64" | "CLong" | "CLLong" | "CPtrdiff" | "CIntPtr" | "CIntMax" => Range::signed(64),
        "Word8" | "CUChar" => Range::unsigned(8),
        "Word16" | "CUShort" => Range::unsigned(16),
        "Word32" | "CUInt" => Range::unsigned(32),
        "Word" | "Word#" | "Word64" | "CULong" | "CULLong" | "CSize" | "CUIntPtr" | "CUIntMax" => Range::unsigned(64),
        _ => return None,
    };
    Some(Embedding::Integer(Some(range)))
}

impl Theory<'_> {
    pub fn embedding(&mut self, tycon: TyConId) -> Embedding {
        if let Some(&known) = self.embeddings.get(&tycon) {
            return known;
        }
        let declared = self.program.tycon(tycon);
        let is_plain = |&constructor: &_| {
            let constructor = self.program.constructor(constructor);
            constructor.fields.is_empty() && constructor.variables.is_empty()
        };
        let embedding = self.library_name(declared.origin).and_then(of_library_type).unwrap_or(match &declared.form {
            Form::Data(all) if !all.is_empty() && all.iter().all(is_plain) => Embedding::Enumeration(all.len()),
            _ => Embedding::Data,
        });
        self.embeddings.insert(tycon, embedding);
        embedding
    }

    pub fn embedding_of(&mut self, ty: &Type) -> Embedding {
        ty.as_con().map_or(Embedding::Data, |(tycon, _)| self.embedding(tycon))
    }

    /// Whether the type mentions a `Ratio` whose parts may wrap or fail, so that it does not compute as the reals do.
    pub fn has_narrow_ratio(&mut self, ty: &Type) -> bool {
        let Some((tycon, arguments)) = ty.as_con() else { return false };
        let is_ratio = self.library_name(self.program.tycon(tycon).origin) == Some("Ratio");
        arguments.iter().any(|part| {
            is_ratio && part.as_con().is_some() && self.embedding_of(part) != Embedding::Integer(None)
                || self.has_narrow_ratio(part)
        })
    }

    /// Whether a value of the type may be, or may hold, one of the library's type of this name.
    pub fn may_hold(&mut self, ty: &Type, name: &str) -> bool {
        let (mut free, mut held) = (Vec::new(), Vec::new());
        ty.free_variables(&mut free);
        visit_tycons(ty, &mut |tycon| held.push(tycon));
        held.clone().into_iter().for_each(|tycon| held.extend(self.reachable(tycon).iter()));
        !free.is_empty() || held.iter().any(|&tycon| self.library_name(self.program.tycon(tycon).origin) == Some(name))
    }

    /// Obeys an `embed` annotation. Floating-point numbers stay reals, of which less is true than of integers.
    pub fn embed(&mut self, tycon: TyConId, embedding: Embedding) {
        if !matches!(self.embedding(tycon), Embedding::Real { .. } | Embedding::Bool) {
            self.embeddings.insert(tycon, embedding);
        }
    }
}
