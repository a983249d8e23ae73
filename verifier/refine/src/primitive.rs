//! The arithmetic, comparisons and connectives that the logic has itself, with the meanings of the Haskell Report.

use crate::rtype::nu;
use crate::theory::{Embedding, Range, Theory};
use ebb_haskell::program::{GlobalId, Role};
use ebb_haskell::types::{ClassConstraint, Type};
use ebb_logic::{Binary, Sort, Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Add,
    Subtract,
    SubtractFrom,
    Multiply,
    Negate,
    Abs,
    Signum,
    Convert,
    Div,
    Mod,
    Quot,
    Rem,
    DivMod,
    QuotRem,
    Divide,
    Recip,
    Even,
    Odd,
    Succ,
    Pred,
    MinBound,
    MaxBound,
    Min,
    Max,
    Compare,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Not,
    And,
    Or,
    Otherwise,
    IsTrue,
}

/// What is known of a primitive's result.
pub enum Meaning {
    Is(Term),
    /// A predicate over the value.
    Satisfies(Term),
    /// A predicate over each component.
    Pair(Term, Term),
}

pub struct Operation {
    /// What must hold, with what goes wrong otherwise.
    pub requires: Option<(Term, &'static str)>,
    pub meaning: Meaning,
    /// What the meaning takes on trust.
    pub trusts: Option<&'static str>,
}

const HOMES: [&str; 7] = ["GHC.Num", "GHC.Real", "GHC.Classes", "GHC.Enum", "GHC.Prim", "GHC.Base", "GHC.Types"];
const OUT_OF_RANGE: &str = "the result may be out of its type's range";
pub const REALS: &str = "arithmetic on Double and Float is that of the reals";
pub const GENERIC_ARITHMETIC: &str = "arithmetic at a type variable is that of the integers";
pub const GENERIC_ORDER: &str = "`==` and `<` at a type variable are identity and a total order";

impl Primitive {
    pub fn of(theory: &Theory, global: GlobalId) -> Option<Self> {
        let origin = theory.program.global(global).origin;
        let name = theory.library_name(origin)?;
        let primitive = match name {
            "+" | "+#" | "plusWord#" => Self::Add,
            "-" | "-#" | "minusWord#" => Self::Subtract,
            "subtract" => Self::SubtractFrom,
            "*" | "*#" | "timesWord#" => Self::Multiply,
            "negate" | "negateInt#" => Self::Negate,
            "abs" => Self::Abs,
            "signum" => Self::Signum,
            "fromInteger" | "fromIntegral" | "toInteger" | "fromEnum" | "ord" | "ord#" | "chr#" | "int2Word#" => {
                Self::Convert
            }
            "div" | "divInt" | "divInt#" => Self::Div,
            "mod" | "modInt" | "modInt#" => Self::Mod,
            "quot" | "quotInt" | "quotInt#" => Self::Quot,
            "rem" | "remInt" | "remInt#" => Self::Rem,
            "divMod" => Self::DivMod,
            "quotRem" => Self::QuotRem,
            "/" => Self::Divide,
            "recip" => Self::Recip,
            "even" => Self::Even,
            "odd" => Self::Odd,
            "succ" => Self::Succ,
            "pred" => Self::Pred,
            "minBound" => Self::MinBound,
            "maxBound" => Self::MaxBound,
            "min" => Self::Min,
            "max" => Self::Max,
            "compare" => Self::Compare,
            "==" | "==#" | "eqChar#" | "eqWord#" => Self::Equal,
            "/=" | "/=#" | "neChar#" | "neWord#" => Self::NotEqual,
            "<" | "<#" | "ltChar#" | "ltWord#" => Self::Less,
            "<=" | "<=#" | "leChar#" | "leWord#" => Self::AtMost,
            ">" | ">#" | "gtChar#" | "gtWord#" => Self::Greater,
            ">=" | ">=#" | "geChar#" | "geWord#" => Self::AtLeast,
            "not" => Self::Not,
            "&&" => Self::And,
            "||" => Self::Or,
            "otherwise" => Self::Otherwise,
            "isTrue#" => Self::IsTrue,
            _ => return None,
        };
        HOMES.contains(&theory.program.module(origin.module).name.as_str()).then_some(primitive)
    }

    pub fn arity(self) -> usize {
        use Primitive::*;
        match self {
            Otherwise | MinBound | MaxBound => 0,
            Negate | Abs | Signum | Convert | Recip | Even | Odd | Succ | Pred | Not | IsTrue => 1,
            _ => 2,
        }
    }

    /// Whether it fails on some operands at most types.
    pub fn is_partial(self) -> bool {
        use Primitive::*;
        matches!(self, Div | Mod | Quot | Rem | DivMod | QuotRem | Divide | Recip | Succ | Pred)
    }

    pub fn is_comparison(self) -> bool {
        use Primitive::*;
        matches!(self, Min | Max | Compare | Equal | NotEqual | Less | AtMost | Greater | AtLeast)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Number {
    Integer(Option<Range>),
    Real { floating: bool },
    Variable,
}

/// A primitive at the type at which it is used.
pub struct Use {
    pub primitive: Primitive,
    pub operand: Type,
    pub result: Type,
    from: Option<Number>,
    to: Option<Number>,
    /// A comparison that may meet NaN.
    pub unordered: bool,
    is_bool: bool,
}

impl Use {
    /// `None` if an instance that the logic does not know decides what the function means at this type.
    pub fn at(theory: &mut Theory, global: GlobalId, ty: &Type, trust_reals: bool) -> Option<Self> {
        let primitive = Primitive::of(theory, global)?;
        let (mut operand, mut result) = (None, ty);
        for _ in 0..primitive.arity() {
            let Type::Function(parameter, rest) = result else { return None };
            (operand, result) = (operand.or(Some(&**parameter)), rest);
        }
        let (operand, result) = (operand.unwrap_or(result).clone(), result.clone());
        if theory.has_narrow_ratio(&operand) || theory.has_narrow_ratio(&result) {
            return None;
        }
        let (mut from, mut to) = (number(theory, &operand), number(theory, &result));
        let embedding = theory.embedding_of(&operand);
        let unordered = !trust_reals && from == Some(Number::Real { floating: true });
        let class = match theory.program.global(global).role {
            Role::Method(class) => Some(class),
            _ => None,
        };
        let is_written = |theory: &Theory| {
            class.is_some_and(|class| {
                theory.written_instance(&ClassConstraint { class, arguments: vec![operand.clone()] }).is_some()
            })
        };
        let is_known = match primitive {
            Primitive::Not | Primitive::And | Primitive::Or | Primitive::Otherwise | Primitive::IsTrue => true,
            _ if primitive.is_comparison() => {
                unordered || class.is_none_or(|class| theory.is_logical(class, &operand, trust_reals))
            }
            Primitive::Convert => {
                if matches!(embedding, Embedding::Char | Embedding::Enumeration(_)) && !is_written(theory) {
                    from = Some(Number::Integer(embedding.range()));
                }
                let is_whole = matches!(from, Some(Number::Integer(_) | Number::Variable));
                // `fromEnum` fails where the others wrap, as its spec says.
                let exceeds_int =
                    embedding.range().is_some_and(|range| range.greatest.is_none_or(|it| it > i64::MAX.into()));
                let may_fail = exceeds_int && theory.program.global(global).origin.name == "fromEnum";
                is_whole && !may_fail && (to.is_some() || theory.embedding_of(&result) == Embedding::Char)
            }
            Primitive::Succ | Primitive::Pred if embedding == Embedding::Bool => true,
            Primitive::Succ | Primitive::Pred if matches!(embedding, Embedding::Char | Embedding::Enumeration(_)) => {
                to = Some(Number::Integer(embedding.range()));
                !is_written(theory)
            }
            // Specs give the bounds of the numbers and of `Char`.
            Primitive::MinBound | Primitive::MaxBound => {
                to = Some(Number::Integer(embedding.range()));
                matches!(embedding, Embedding::Enumeration(_)) && !is_written(theory)
            }
            _ => from.is_some(),
        };
        is_known.then_some(Self {
            primitive,
            operand,
            result,
            from,
            to,
            unordered,
            is_bool: embedding == Embedding::Bool,
        })
    }

    pub fn apply(&self, operands: &[Term]) -> Operation {
        let zero = || Term::int(0);
        let x = operands.first().cloned().unwrap_or_else(zero);
        let y = operands.last().cloned().unwrap_or_else(zero);
        let exact = |term| Operation { requires: None, meaning: Meaning::Is(term), trusts: None };
        match self.primitive {
            Primitive::Otherwise => exact(Term::bool(true)),
            Primitive::Not => exact(Term::negation(x)),
            Primitive::And => exact(Term::and([x, y])),
            Primitive::Or => exact(Term::or([x, y])),
            Primitive::IsTrue => exact(Term::equal(x, Term::int(1))),
            Primitive::Succ if self.is_bool => {
                Operation { requires: Some((Term::negation(x), OUT_OF_RANGE)), ..exact(Term::bool(true)) }
            }
            Primitive::Pred if self.is_bool => {
                Operation { requires: Some((x, OUT_OF_RANGE)), ..exact(Term::bool(false)) }
            }
            Primitive::MinBound => exact(zero()),
            Primitive::MaxBound => match self.to {
                Some(Number::Integer(Some(Range { greatest: Some(last), .. }))) => exact(Term::int(last)),
                _ => Operation { requires: None, meaning: Meaning::Satisfies(Term::bool(true)), trusts: None },
            },
            _ if self.primitive.is_comparison() => self.compare(x, y),
            _ => self.calculate(x, y),
        }
    }

    fn compare(&self, x: Term, y: Term) -> Operation {
        let ordinal = |term: &Term| if self.is_bool { bit(term.clone()) } else { term.clone() };
        let less = |a: &Term, b: &Term| Term::less(ordinal(a), ordinal(b));
        let at_most = |a: &Term, b: &Term| Term::at_most(ordinal(a), ordinal(b));
        let equal = Term::equal(x.clone(), y.clone());
        let term = match self.primitive {
            Primitive::Equal => equal.clone(),
            Primitive::NotEqual => Term::negation(equal.clone()),
            Primitive::Less => less(&x, &y),
            Primitive::AtMost => at_most(&x, &y),
            Primitive::Greater => less(&y, &x),
            Primitive::AtLeast => at_most(&y, &x),
            Primitive::Min => Term::ite(at_most(&x, &y), x.clone(), y.clone()),
            Primitive::Max => Term::ite(at_most(&x, &y), y.clone(), x.clone()),
            _ => Term::ite(less(&x, &y), Term::int(0), Term::ite(equal.clone(), Term::int(1), Term::int(2))),
        };
        let meaning = match self.primitive {
            Primitive::Min | Primitive::Max if self.unordered => {
                Meaning::Satisfies(Term::or([Term::equal(nu(), x), Term::equal(nu(), y)]))
            }
            // With a NaN, `compare` answers GT and `/=` answers True.
            Primitive::Compare if self.unordered => {
                Meaning::Satisfies(Term::or([Term::equal(nu(), term), Term::equal(nu(), Term::int(2))]))
            }
            // NaN differs from every literal, so it may be taken for a real that does.
            Primitive::NotEqual if [&x, &y].iter().any(|it| matches!(it.kind(), TermKind::Real(..))) => {
                Meaning::Is(term)
            }
            Primitive::NotEqual if self.unordered => Meaning::Satisfies(Term::or([nu(), equal])),
            _ if self.unordered => Meaning::Satisfies(Term::implies(nu(), term)),
            Primitive::Min | Primitive::Max | Primitive::Compare => Meaning::Is(term),
            _ if self.to.is_some() => Meaning::Is(bit(term)),
            _ => Meaning::Is(term),
        };
        let trusts = is_generic(&self.operand).then_some(GENERIC_ORDER);
        Operation { requires: None, meaning, trusts }
    }

    fn calculate(&self, x: Term, y: Term) -> Operation {
        use Primitive::*;
        let is_real = matches!(self.to, Some(Number::Real { .. }));
        let constant = |value: i32| if is_real { real(value) } else { Term::int(value) };
        let negative = Term::less(x.clone(), constant(0));
        let remainder =
            |quotient: Term| Term::difference(x.clone(), Term::binary(Binary::Multiply, y.clone(), quotient));
        let modulus = || match y.kind() {
            TermKind::Int(divisor) if *divisor > 0.into() => Term::binary(Binary::Modulo, x.clone(), y.clone()),
            _ => {
                let mirrored = negate(Term::binary(Binary::Modulo, negate(x.clone()), negate(y.clone())));
                Term::ite(
                    Term::less(Term::int(0), y.clone()),
                    Term::binary(Binary::Modulo, x.clone(), y.clone()),
                    mirrored,
                )
            }
        };
        let truncated_modulus = || match y.kind() {
            TermKind::Int(_) => remainder(truncated(&x, &y)),
            _ => {
                let mirrored = negate(Term::binary(Binary::Modulo, negate(x.clone()), y.clone()));
                Term::ite(negative.clone(), mirrored, Term::binary(Binary::Modulo, x.clone(), y.clone()))
            }
        };
        let parity = |bit: i32| Term::equal(Term::binary(Binary::Modulo, x.clone(), Term::int(2)), Term::int(bit));
        let term = match self.primitive {
            Add => Term::sum(x.clone(), y.clone()),
            Subtract => Term::difference(x.clone(), y.clone()),
            SubtractFrom => Term::difference(y.clone(), x.clone()),
            Multiply => Term::binary(Binary::Multiply, x.clone(), y.clone()),
            Negate => Term::difference(constant(0), x.clone()),
            Abs => Term::ite(negative.clone(), Term::difference(constant(0), x.clone()), x.clone()),
            Signum => Term::ite(
                negative.clone(),
                constant(-1),
                Term::ite(Term::less(constant(0), x.clone()), constant(1), constant(0)),
            ),
            Convert if is_real => Term::sum(x.clone(), real(0)),
            Div | DivMod => floored(&x, &y),
            Quot | QuotRem => truncated(&x, &y),
            Mod => modulus(),
            Rem => truncated_modulus(),
            Divide => Term::binary(Binary::Divide, x.clone(), y.clone()),
            Recip => Term::binary(Binary::Divide, real(1), x.clone()),
            Even => parity(0),
            Odd => parity(1),
            Succ => Term::sum(x.clone(), constant(1)),
            Pred => Term::difference(x.clone(), constant(1)),
            _ => x.clone(),
        };
        let paired = matches!(self.primitive, DivMod | QuotRem);
        let range = match if paired { self.from } else { self.to } {
            Some(Number::Integer(range)) => range,
            _ => None,
        };
        let fits = |term: &Term| range.map_or(Term::bool(true), |range| range.holds(term));
        let unless_wrapped = |term: Term| Term::implies(fits(&term), Term::equal(nu(), term));
        let requires = match self.primitive {
            Div | Quot | DivMod | QuotRem if range.is_some_and(|range| range.least < 0) => {
                let is_not = |term: &Term, value: i128| Term::negation(Term::equal(term.clone(), Term::int(value)));
                let fits = Term::or([is_not(&y, -1), is_not(&x, range.map_or(0, |range| range.least))]);
                Some((Term::and([is_not(&y, 0), fits]), "the divisor may be zero, or the quotient may overflow"))
            }
            Div | Mod | Quot | Rem | DivMod | QuotRem | Divide | Recip => {
                Some((Term::negation(Term::equal(y.clone(), Term::int(0))), "the divisor may be zero"))
            }
            Succ | Pred => Some((fits(&term), OUT_OF_RANGE)),
            _ if range.is_some_and(|range| range.greatest.is_none()) => {
                Some((fits(&term), "the Natural may be negative"))
            }
            _ => None,
        };
        let meaning = match self.primitive {
            DivMod => Meaning::Pair(unless_wrapped(term), unless_wrapped(modulus())),
            QuotRem => Meaning::Pair(unless_wrapped(term), unless_wrapped(truncated_modulus())),
            _ if range.is_some() => Meaning::Satisfies(unless_wrapped(term)),
            _ => Meaning::Is(term),
        };
        let trusts = match (self.from, self.to) {
            (_, Some(Number::Real { floating: true })) => Some(REALS),
            (Some(Number::Variable), _) | (_, Some(Number::Variable)) => Some(GENERIC_ARITHMETIC),
            (_, Some(Number::Real { .. })) if is_generic(&self.result) => Some(GENERIC_ARITHMETIC),
            _ => None,
        };
        Operation { requires, meaning, trusts }
    }
}

pub fn is_generic(ty: &Type) -> bool {
    let mut free = Vec::new();
    ty.free_variables(&mut free);
    !free.is_empty()
}

fn number(theory: &mut Theory, ty: &Type) -> Option<Number> {
    match (theory.embedding_of(ty), theory.sort_of_type(ty)) {
        (Embedding::Integer(range), _) => Some(Number::Integer(range)),
        (Embedding::Real { floating }, _) => Some(Number::Real { floating }),
        (_, Sort::Real) => Some(Number::Real { floating: true }),
        (_, Sort::Int) => Some(Number::Variable),
        _ => None,
    }
}

pub fn real(value: impl Into<num_bigint::BigInt>) -> Term {
    Term::new(TermKind::Real(value.into(), 1.into()))
}

fn bit(truth: Term) -> Term {
    Term::ite(truth, Term::int(1), Term::int(0))
}

fn negate(term: Term) -> Term {
    Term::difference(Term::int(0), term)
}

/// `div`. The logic's division rounds so that the remainder is not negative.
fn floored(x: &Term, y: &Term) -> Term {
    let mirrored = Term::binary(Binary::Divide, negate(x.clone()), negate(y.clone()));
    Term::ite(Term::less(Term::int(0), y.clone()), Term::binary(Binary::Divide, x.clone(), y.clone()), mirrored)
}

/// `quot`
fn truncated(x: &Term, y: &Term) -> Term {
    let mirrored = negate(Term::binary(Binary::Divide, negate(x.clone()), y.clone()));
    Term::ite(Term::less(x.clone(), Term::int(0)), mirrored, Term::binary(Binary::Divide, x.clone(), y.clone()))
}
