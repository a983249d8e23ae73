//! The library functions that are not written in `Prelude.hs`.

use super::numbers::{Binary, Unary};
use super::{Machine, Ref, Step, Stop, Value, nullary, unsupported};
use crate::tree::Tree;
use ebb_haskell::core::Expr;
use ebb_haskell::program::{ConId, Form};
use ebb_haskell::types::Type;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::cmp::Ordering;

pub(super) const LAST_CHAR: u32 = 0x10_FFFF;
/// The steps that the text of an error may take, so that a crash is a crash whatever its text does.
const MESSAGE_STEPS: u64 = 10_000;

#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    Identity,
    Seq,
    Error,
    Undefined,
    Show,
    Equal(bool),
    Compare,
    Ordered(fn(Ordering) -> bool),
    Unary(Unary),
    Binary(Binary),
    FromEnum,
    ToEnum,
    Successor(i8),
    EnumFrom,
    MinBound,
    MaxBound,
}

impl Primitive {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "unsafeCoerce" | "coerce" => Self::Identity,
            "seq" => Self::Seq,
            "error" | "errorWithoutStackTrace" | "liquidError" => Self::Error,
            "undefined" => Self::Undefined,
            "show" => Self::Show,
            "==" => Self::Equal(true),
            "/=" => Self::Equal(false),
            "compare" => Self::Compare,
            "<" => Self::Ordered(Ordering::is_lt),
            "<=" => Self::Ordered(Ordering::is_le),
            ">" => Self::Ordered(Ordering::is_gt),
            ">=" => Self::Ordered(Ordering::is_ge),
            "fromEnum" | "ord" => Self::FromEnum,
            "toEnum" | "chr" => Self::ToEnum,
            "succ" => Self::Successor(1),
            "pred" => Self::Successor(-1),
            "enumFrom" => Self::EnumFrom,
            "minBound" => Self::MinBound,
            "maxBound" => Self::MaxBound,
            _ => return Unary::named(name).map(Self::Unary).or_else(|| Binary::named(name).map(Self::Binary)),
        })
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Undefined | Self::MinBound | Self::MaxBound => 0,
            Self::Seq | Self::Equal(_) | Self::Compare | Self::Ordered(_) | Self::Binary(_) => 2,
            _ => 1,
        }
    }
}

impl<'p> Machine<'p> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        ty: &Type,
        site: Option<&'p Expr>,
        arguments: &[Ref],
    ) -> Step<'p, Value<'p>> {
        let (operand, result) = ends(ty, arguments.len());
        let out_of_range = || Stop::Crash("an enumeration has no such element".to_owned(), site);
        match primitive {
            Primitive::Identity => self.force(arguments[0]),
            Primitive::Seq => self.force(arguments[0]).and_then(|_| self.force(arguments[1])),
            Primitive::Undefined => Err(Stop::Crash("undefined".to_owned(), site)),
            Primitive::Error => {
                let reserve = self.fuel.saturating_sub(MESSAGE_STEPS);
                self.fuel -= reserve;
                let text = self.normalise(arguments[0], operand).map(|text| text.show(self.program));
                self.fuel += reserve;
                Err(Stop::Crash(text.map_or_else(|_| "error".to_owned(), |text| format!("error {text}")), site))
            }
            Primitive::Show => {
                let tree = self.normalise(arguments[0], operand)?;
                if self.has_written_show(&tree) {
                    return unsupported("`show` of a value that holds one with its own instance");
                }
                self.string(tree.show(self.program).chars().map(u32::from))
            }
            Primitive::Equal(wanted) => {
                let equal = self.equal(arguments[0], arguments[1], operand)?;
                Ok(self.boolean(equal == wanted))
            }
            Primitive::Ordered(accepts) => {
                let order = self.compare(arguments[0], arguments[1], operand)?;
                Ok(self.boolean(order.is_some_and(accepts)))
            }
            Primitive::Compare => {
                let order = self.compare(arguments[0], arguments[1], operand)?.unwrap_or(Ordering::Greater);
                self.nth(result, &(order as i8 + 1).into())?.ok_or_else(out_of_range)
            }
            Primitive::Unary(operation) => {
                let value = self.force(arguments[0])?;
                self.unary(operation, value, result)
            }
            Primitive::Binary(operation) => {
                let operands = (self.force(arguments[0])?, self.force(arguments[1])?);
                self.binary(operation, operands, result, site)
            }
            Primitive::FromEnum => self.place(arguments[0]).map(Value::integer),
            Primitive::ToEnum => {
                let place = self.place(arguments[0])?;
                self.nth(result, &place)?.ok_or_else(out_of_range)
            }
            Primitive::Successor(step) => {
                let place = self.place(arguments[0])? + step;
                self.nth(result, &place)?.ok_or_else(out_of_range)
            }
            Primitive::EnumFrom => {
                let first = self.place(arguments[0])?.to_usize().unwrap_or(usize::MAX);
                let rest = self.enumeration(operand)?.iter().skip(first);
                let cells: Vec<Ref> = rest.map(|id| self.heap.done(nullary(*id))).collect();
                Ok(self.list(&cells))
            }
            Primitive::MinBound | Primitive::MaxBound => {
                let (least, greatest) = match self.number_kind(result).and_then(|kind| kind.bounds()) {
                    Some(bounds) => bounds,
                    None if self.is_char(result) => (0.into(), LAST_CHAR.into()),
                    None => (0.into(), BigInt::from(self.enumeration(result)?.len()) - 1),
                };
                let place = if matches!(primitive, Primitive::MinBound) { least } else { greatest };
                self.nth(result, &place)?.ok_or_else(out_of_range)
            }
        }
    }

    fn place(&mut self, cell: Ref) -> Step<'p, BigInt> {
        match self.force(cell)? {
            Value::Integer(number) => Ok((*number).clone()),
            Value::Char(point) => Ok(point.into()),
            Value::Data(id, fields) if fields.is_empty() => Ok(self.program.constructor(id).index.into()),
            _ => unsupported("this instance of `Enum`"),
        }
    }

    fn nth(&self, ty: &Type, place: &BigInt) -> Step<'p, Option<Value<'p>>> {
        if self.is_char(ty) {
            return Ok(place.to_u32().filter(|point| *point <= LAST_CHAR).map(Value::Char));
        }
        if let Some(kind) = self.number_kind(ty).filter(|kind| kind.is_integral()) {
            return Ok(kind.holds(place).then(|| Value::integer(place.clone())));
        }
        let constructors = self.enumeration(ty)?;
        Ok(place.to_usize().and_then(|index| constructors.get(index)).map(|id| nullary(*id)))
    }

    fn enumeration(&self, ty: &Type) -> Step<'p, &'p [ConId]> {
        match ty.as_con().map(|(tycon, _)| &self.program.tycon(tycon).form) {
            Some(Form::Data(ids)) if ids.iter().all(|id| self.program.constructor(*id).fields.is_empty()) => Ok(ids),
            _ => unsupported(format!("counting through the type {}", self.program.show_type(ty))),
        }
    }

    fn is_char(&self, ty: &Type) -> bool {
        ty.as_con().is_some_and(|(tycon, _)| tycon == self.program.known().char)
    }

    fn has_written_show(&self, tree: &Tree) -> bool {
        let written = |id| {
            let class = self.program.library_class("GHC.Show", "Show");
            class.and_then(|class| self.linker.written_instance(class, &self.program.constructor(id).result)).is_some()
        };
        matches!(tree, Tree::Data(id, _) if written(*id)) || tree.parts().iter().any(|part| self.has_written_show(part))
    }
}

/// The type of the first parameter, and of the result after so many arguments.
fn ends(ty: &Type, arguments: usize) -> (&Type, &Type) {
    match ty {
        Type::Function(parameter, result) if arguments > 0 => (parameter, ends(result, arguments - 1).1),
        _ => (ty, ty),
    }
}
