//! The refinement types of generated programs.

/// A bound is a variable or a literal.
#[derive(Clone, PartialEq)]
pub enum Range {
    Any,
    Nat,
    Positive,
    /// `0 <= v < bound`, so a value shows that the bound is positive.
    Below(String),
    Empty,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wrapper {
    Maybe,
    Lazy,
    Strict,
    Newtype,
    List,
    NonEmpty,
}

#[derive(Clone, PartialEq)]
pub enum Ty {
    Int(Range),
    Bool,
    Wrapped(Wrapper, Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    Function(Box<Ty>, Box<Ty>),
    /// A record of a `Nat` and a number below it, named by its constructor.
    Cursor(&'static str),
}

pub const INT: Ty = Ty::Int(Range::Any);
pub const NAT: Ty = Ty::Int(Range::Nat);
pub const POSITIVE: Ty = Ty::Int(Range::Positive);

impl Wrapper {
    pub fn constructor(self) -> &'static str {
        match self {
            Wrapper::Maybe => "Just",
            Wrapper::Lazy => "Lazy",
            Wrapper::Strict => "Strict",
            Wrapper::Newtype => "New",
            Wrapper::List | Wrapper::NonEmpty => ":",
        }
    }
}

impl Ty {
    pub fn below(bound: &str) -> Ty {
        Ty::Int(Range::Below(bound.to_owned()))
    }

    pub fn wrap(self, wrapper: Wrapper) -> Ty {
        Ty::Wrapped(wrapper, Box::new(self))
    }

    pub fn fits(&self, wanted: &Ty) -> bool {
        match (self, wanted) {
            (Ty::Int(_), Ty::Int(Range::Any)) | (Ty::Int(Range::Empty), Ty::Int(_)) => true,
            (Ty::Int(Range::Positive | Range::Below(_)), Ty::Int(Range::Nat)) => true,
            (Ty::Wrapped(a, x), Ty::Wrapped(b, y)) => {
                (a == b || (*a, *b) == (Wrapper::NonEmpty, Wrapper::List)) && x.fits(y)
            }
            (Ty::Pair(a, b), Ty::Pair(c, d)) => a.fits(c) && b.fits(d),
            (Ty::Function(a, b), Ty::Function(c, d)) => c.fits(a) && b.fits(d),
            _ => self == wanted,
        }
    }

    /// The same Haskell type, with each range changed.
    pub fn map(&self, change: &dyn Fn(&Range) -> Range) -> Ty {
        let inner = |ty: &Ty| Box::new(ty.map(change));
        match self {
            Ty::Int(range) => Ty::Int(change(range)),
            Ty::Wrapped(wrapper, ty) => Ty::Wrapped(*wrapper, inner(ty)),
            Ty::Pair(a, b) => Ty::Pair(inner(a), inner(b)),
            Ty::Function(a, b) => Ty::Function(inner(a), inner(b)),
            Ty::Bool | Ty::Cursor(_) => self.clone(),
        }
    }

    pub fn rename(&self, old: &str, new: &str) -> Ty {
        self.map(&|range| match range {
            Range::Below(bound) if bound == old => Range::Below(new.to_owned()),
            _ => range.clone(),
        })
    }

    /// The bound that some number within a value of this type would show to be positive.
    pub fn evidence(&self) -> Option<&str> {
        match self {
            Ty::Int(Range::Below(bound)) => Some(bound),
            Ty::Int(Range::Empty) => Some("0"),
            Ty::Wrapped(_, ty) | Ty::Function(_, ty) => ty.evidence(),
            Ty::Pair(a, b) => a.evidence().or_else(|| b.evidence()),
            _ => None,
        }
    }

    pub fn haskell(&self) -> String {
        self.show(false)
    }

    pub fn refined(&self) -> String {
        self.show(true)
    }

    fn show(&self, refined: bool) -> String {
        match self {
            Ty::Int(Range::Nat) if refined => "Nat".to_owned(),
            Ty::Int(Range::Positive) if refined => "{v:Int | v > 0}".to_owned(),
            Ty::Int(Range::Below(bound)) if refined => format!("{{v:Nat | v < {bound}}}"),
            Ty::Int(Range::Empty) if refined => "{v:Int | false}".to_owned(),
            Ty::Int(_) => "Int".to_owned(),
            Ty::Bool => "Bool".to_owned(),
            Ty::Wrapped(Wrapper::NonEmpty, ty) if refined => format!("{{w:[{}] | len w > 0}}", ty.refined()),
            Ty::Wrapped(Wrapper::List | Wrapper::NonEmpty, ty) => format!("[{}]", ty.show(refined)),
            Ty::Wrapped(Wrapper::Maybe, ty) => format!("(Maybe {})", ty.show(refined)),
            Ty::Wrapped(wrapper, ty) => format!("({} {})", wrapper.constructor(), ty.show(refined)),
            Ty::Pair(a, b) => format!("({}, {})", a.show(refined), b.show(refined)),
            Ty::Function(a, b) => format!("({} -> {})", a.show(refined), b.show(refined)),
            Ty::Cursor(name) => (*name).to_owned(),
        }
    }
}
