//! Haskell values, as `Wire.hs` reads and writes them.

use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Number(i128),
    Con(String, Vec<Value>),
    /// A list, a vector, a string, a set in order, or a map's pairs in order.
    Items(Vec<Value>),
    /// These, repeated; or the first of a result's items.
    Endless(Vec<Value>),
    /// The position of the argument, or 0 within another, and the results that it chooses from.
    Function(usize, Vec<Value>),
    Bottom,
}

impl Value {
    pub fn con(name: &str, fields: impl IntoIterator<Item = Self>) -> Self {
        Self::Con(name.to_owned(), fields.into_iter().collect())
    }

    pub fn boolean(truth: bool) -> Self {
        Self::con(if truth { "True" } else { "False" }, [])
    }

    pub fn set(mut elements: Vec<Self>) -> Self {
        elements.sort();
        elements.dedup();
        Self::Items(elements)
    }

    /// The fields or items.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Con(_, parts) | Self::Items(parts) | Self::Endless(parts) | Self::Function(_, parts) => parts,
            Self::Number(_) | Self::Bottom => &[],
        }
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Self::Endless(_)) && self.parts().iter().all(Self::is_finite)
    }

    pub fn parse<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        let tag = tokens.next()?;
        if tag == "n" {
            // Only results that no spec speaks of are this large.
            return Some(tokens.next()?.parse().map_or(Self::con("Opaque", []), Self::Number));
        }
        let name = if tag == "c" { tokens.next()? } else { "" };
        let count = tokens.next()?.parse().ok()?;
        let parts = (0..count).map(|_: usize| Self::parse(tokens)).collect::<Option<_>>()?;
        Some(match tag {
            "c" => Self::Con(name.to_owned(), parts),
            "e" => Self::Endless(parts),
            _ => Self::Items(parts),
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => return write!(f, "n {number}"),
            Self::Bottom => return write!(f, "b"),
            Self::Con(name, _) => write!(f, "c {name}")?,
            Self::Items(_) => write!(f, "l")?,
            Self::Endless(_) => write!(f, "e")?,
            Self::Function(position, _) => write!(f, "f {position}")?,
        }
        write!(f, " {}", self.parts().len())?;
        self.parts().iter().try_for_each(|part| write!(f, " {part}"))
    }
}
