//! Arithmetic as GHC does it on a 64-bit machine.

use super::{Machine, Step, Stop, Value, unsupported};
use ebb_haskell::Program;
use ebb_haskell::core::Expr;
use ebb_haskell::program::Form;
use ebb_haskell::types::Type;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

/// A product costs a step for each so many bits, so that fuel bounds the size of numbers too.
const BITS_PER_STEP: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NumberKind {
    Unbounded,
    Signed(u64),
    Unsigned(u64),
    Double,
    Float,
}

#[derive(Clone, Copy)]
pub(crate) enum Unary {
    Convert,
    Negate,
    Absolute,
    Sign,
    Complement,
    OfReal(fn(f64) -> f64),
    IsNotANumber,
}

#[derive(Clone, Copy)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Division(fn(&BigInt, &BigInt) -> BigInt),
    Bitwise(fn(&BigInt, &BigInt) -> BigInt),
    ShiftLeft,
    ShiftRight,
}

impl NumberKind {
    /// That of a built-in type.
    pub fn of(program: &Program, ty: &Type) -> Option<Self> {
        let origin = program.tycon(ty.as_con()?.0).origin;
        let name = Some(origin.name.as_str()).filter(|_| origin.span.is_none())?;
        let bits = |digits: &str| if digits.is_empty() { Some(64) } else { digits.parse().ok() };
        match name {
            "Integer" => Some(Self::Unbounded),
            "Double" => Some(Self::Double),
            "Float" => Some(Self::Float),
            _ if name.starts_with("Word") => bits(&name["Word".len()..]).map(Self::Unsigned),
            _ => bits(name.strip_prefix("Int")?).map(Self::Signed),
        }
    }

    pub fn is_integral(self) -> bool {
        !matches!(self, Self::Double | Self::Float)
    }

    pub fn bounds(self) -> Option<(BigInt, BigInt)> {
        match self {
            Self::Signed(bits) => Some((-(BigInt::one() << (bits - 1)), (BigInt::one() << (bits - 1)) - 1)),
            Self::Unsigned(bits) => Some((BigInt::zero(), (BigInt::one() << bits) - 1)),
            _ => None,
        }
    }

    pub fn holds(self, number: &BigInt) -> bool {
        matches!(self, Self::Signed(bits) if number.bits() < bits)
            || self.bounds().is_none_or(|(least, greatest)| least <= *number && *number <= greatest)
    }
}

impl Unary {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "fromInteger" | "toInteger" | "realToFrac" => Self::Convert,
            "negate" => Self::Negate,
            "abs" => Self::Absolute,
            "signum" => Self::Sign,
            "complement" => Self::Complement,
            "truncate" => Self::OfReal(f64::trunc),
            "floor" => Self::OfReal(f64::floor),
            "ceiling" => Self::OfReal(f64::ceil),
            "round" => Self::OfReal(f64::round_ties_even),
            "sqrt" => Self::OfReal(f64::sqrt),
            "isNaN" => Self::IsNotANumber,
            _ => return None,
        })
    }
}

impl Binary {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "div" => Self::Division(Integer::div_floor),
            "mod" => Self::Division(Integer::mod_floor),
            "quot" => Self::Division(|a, b| a / b),
            "rem" => Self::Division(|a, b| a % b),
            ".&." => Self::Bitwise(|a, b| a & b),
            ".|." => Self::Bitwise(|a, b| a | b),
            "xor" => Self::Bitwise(|a, b| a ^ b),
            "shiftL" => Self::ShiftLeft,
            "shiftR" => Self::ShiftRight,
            _ => return None,
        })
    }
}

impl<'p> Machine<'p> {
    /// Looks through the user's newtypes. A type that the run does not know counts as `Integer`.
    pub(super) fn number_kind(&self, ty: &Type) -> Option<NumberKind> {
        let Some((tycon, arguments)) = ty.as_con() else { return Some(NumberKind::Unbounded) };
        match self.program.tycon(tycon).form {
            Form::Newtype(id) if self.program.constructor(id).origin.span.is_some() && arguments.is_empty() => {
                NumberKind::of(self.program, &self.program.constructor(id).fields.first()?.ty)
            }
            _ => NumberKind::of(self.program, ty),
        }
    }

    pub(super) fn integer_literal(&mut self, number: &BigInt, ty: &Type) -> Step<'p, Value<'p>> {
        if NumberKind::of(self.program, ty).is_none()
            && let Some(from_integer) = self.written_method("GHC.Num", "fromInteger", ty)
        {
            let argument = self.heap.done(Value::integer(number.clone()));
            return self.apply(from_integer?, &[argument]);
        }
        self.whole_number(number.clone(), ty)
    }

    pub(super) fn fraction_literal(&mut self, above: &BigInt, below: &BigInt, ty: &Type) -> Step<'p, Value<'p>> {
        if NumberKind::of(self.program, ty).is_none_or(NumberKind::is_integral) {
            return self.unknown_number(ty);
        }
        self.real_number(to_real(above) / to_real(below), ty)
    }

    pub(super) fn unary(&mut self, operation: Unary, operand: Value<'p>, result: &Type) -> Step<'p, Value<'p>> {
        match (operation, operand) {
            (Unary::Convert, Value::Integer(number)) => self.whole_number((*number).clone(), result),
            (Unary::Negate, Value::Integer(number)) => self.whole_number(-&*number, result),
            (Unary::Absolute, Value::Integer(number)) => self.whole_number(number.abs(), result),
            (Unary::Sign, Value::Integer(number)) => self.whole_number(number.signum(), result),
            (Unary::Complement, Value::Integer(number)) => self.whole_number(!&*number, result),
            (Unary::Convert, Value::Real(number)) => self.real_number(number, result),
            (Unary::Negate, Value::Real(number)) => self.real_number(-number, result),
            (Unary::Absolute, Value::Real(number)) => self.real_number(number.abs(), result),
            (Unary::Sign, Value::Real(number)) => Ok(Value::Real(if number == 0.0 { number } else { number.signum() })),
            (Unary::OfReal(function), Value::Real(number)) => self.real_number(function(number), result),
            (Unary::IsNotANumber, Value::Real(number)) => Ok(self.boolean(number.is_nan())),
            _ => self.unknown_number(result),
        }
    }

    pub(super) fn binary(
        &mut self,
        operation: Binary,
        operands: (Value<'p>, Value<'p>),
        result: &Type,
        site: Option<&'p Expr>,
    ) -> Step<'p, Value<'p>> {
        let crash = |message: &str| Err(Stop::Crash(message.to_owned(), site));
        let (a, b) = match (operation, operands) {
            (_, (Value::Integer(a), Value::Integer(b))) => (a, b),
            (Binary::Add, (Value::Real(a), Value::Real(b))) => return self.real_number(a + b, result),
            (Binary::Subtract, (Value::Real(a), Value::Real(b))) => return self.real_number(a - b, result),
            (Binary::Multiply, (Value::Real(a), Value::Real(b))) => return self.real_number(a * b, result),
            (Binary::Divide, (Value::Real(a), Value::Real(b))) => return self.real_number(a / b, result),
            _ => return self.unknown_number(result),
        };
        self.spend((a.bits() + b.bits()) / BITS_PER_STEP)?;
        let number = match operation {
            Binary::Add => &*a + &*b,
            Binary::Subtract => &*a - &*b,
            Binary::Multiply => &*a * &*b,
            Binary::Divide => return self.unknown_number(result),
            Binary::Division(_) if b.is_zero() => return crash("divide by zero"),
            Binary::Division(divide) => match divide(&a, &b) {
                quotient if self.number_kind(result).is_none_or(|kind| kind.holds(&quotient)) => quotient,
                _ => return crash("arithmetic overflow"),
            },
            Binary::Bitwise(combine) => combine(&a, &b),
            Binary::ShiftLeft | Binary::ShiftRight if b.is_negative() => return crash("arithmetic overflow"),
            Binary::ShiftRight => &*a >> b.to_u64().unwrap_or(u64::MAX),
            Binary::ShiftLeft => {
                let distance = b.to_u64().unwrap_or(u64::MAX);
                self.spend(distance / BITS_PER_STEP)?;
                &*a << distance
            }
        };
        self.whole_number(number, result)
    }

    /// Wraps round as the type does.
    fn whole_number(&mut self, number: BigInt, ty: &Type) -> Step<'p, Value<'p>> {
        let Some(kind) = self.number_kind(ty) else { return self.unknown_number(ty) };
        if !kind.is_integral() {
            return self.real_number(to_real(&number), ty);
        }
        let Some((least, greatest)) = (!kind.holds(&number)).then(|| kind.bounds()).flatten() else {
            return Ok(Value::integer(number));
        };
        self.overflowed |= kind == NumberKind::Signed(64);
        Ok(Value::integer((number - &least).mod_floor(&(greatest - &least + 1)) + least))
    }

    fn real_number(&mut self, number: f64, ty: &Type) -> Step<'p, Value<'p>> {
        match (self.number_kind(ty), BigInt::from_f64(number)) {
            (Some(NumberKind::Double), _) => Ok(Value::Real(number)),
            (Some(NumberKind::Float), _) => Ok(Value::Real(f64::from(number as f32))),
            (Some(_), Some(whole)) if ty.as_con().is_some() => self.whole_number(whole, ty),
            _ => self.unknown_number(ty),
        }
    }

    fn unknown_number<T>(&self, ty: &Type) -> Step<'p, T> {
        unsupported(format!("this arithmetic at the type {}", self.program.show_type(ty)))
    }
}

fn to_real(number: &BigInt) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}
