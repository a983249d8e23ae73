//! Random values of the types that `Wire.hs` has instances for.

use super::value::Value;
use crate::types::Type;
use fastrand::Rng;

/// The size of the one block that pointers point into.
pub const BLOCK_BYTES: i128 = 24;

const SIGNED: i128 = i64::MIN as i128;
const UNSIGNED: i128 = u64::MAX as i128;

/// With the least and the greatest value, and the bytes of one.
const NUMBERS: &[(&str, i128, i128, i128)] = &[
    ("GHC.Types.Int", SIGNED, !SIGNED, 8),
    ("GHC.Types.Word", 0, UNSIGNED, 8),
    ("GHC.Types.Char", 0, 0x10_ffff, 4),
    ("GHC.Types.Float", -999, 999, 4),
    ("GHC.Types.Double", -999, 999, 8),
    ("Data.Complex.Complex", -999, 999, 16),
    ("GHC.Real.Ratio", -999, 999, 16),
    ("GHC.Num.Integer.Integer", i128::MIN, i128::MAX, 0),
    ("GHC.Num.Natural.Natural", 0, i128::MAX, 0),
    ("GHC.Int.Int8", -128, 127, 1),
    ("GHC.Int.Int16", -32768, 32767, 2),
    ("GHC.Int.Int32", i32::MIN as i128, i32::MAX as i128, 4),
    ("GHC.Int.Int64", SIGNED, !SIGNED, 8),
    ("GHC.Word.Word8", 0, 255, 1),
    ("GHC.Word.Word16", 0, 65535, 2),
    ("GHC.Word.Word32", 0, u32::MAX as i128, 4),
    ("GHC.Word.Word64", 0, UNSIGNED, 8),
    ("Foreign.C.Types.CChar", -128, 127, 1),
    ("Foreign.C.Types.CUChar", 0, 255, 1),
    ("Foreign.C.Types.CInt", i32::MIN as i128, i32::MAX as i128, 4),
    ("Foreign.C.Types.CUInt", 0, u32::MAX as i128, 4),
    ("Foreign.C.Types.CSize", 0, UNSIGNED, 8),
];

pub struct Sampler {
    pub random: Rng,
    /// The literals of the signature, near which its faults are likeliest.
    pub landmarks: Vec<i128>,
}

impl Sampler {
    /// `None` if the type, or the part of it that chance chose, has no instance.
    pub fn sample(&mut self, ty: &Type) -> Option<Value> {
        let (name, arguments) = ty.constructed();
        if let Some(&(_, least, greatest, _)) = NUMBERS.iter().find(|(number, ..)| *number == name) {
            return Some(Value::Number(self.number(name).clamp(least, greatest)));
        }
        let pair = |key: &Type, value: &Type| Type::con("(,)").applied([key.clone(), value.clone()]);
        let base = name.rsplit('.').next()?;
        Some(match (base, arguments.as_slice()) {
            ("Bool", []) => Value::boolean(self.random.bool()),
            ("Ordering", []) => Value::con(self.random.choice(["LT", "EQ", "GT"])?, []),
            ("()" | "(,)" | "(,,)" | "IO", fields) => {
                Value::con(base, fields.iter().map(|field| self.sample(field)).collect::<Option<Vec<_>>>()?)
            }
            ("Maybe", [_]) if self.random.u8(..3) == 0 => Value::con("Nothing", []),
            ("Maybe", [field]) => Value::con("Just", [self.sample(field)?]),
            ("Either", [left, _]) if self.random.bool() => Value::con("Left", [self.sample(left)?]),
            ("Either", [_, right]) => Value::con("Right", [self.sample(right)?]),
            ("->", [from, to]) => {
                // A table for each argument of a long function would be huge.
                let choices = if to.parameters().len() > 1 { 1 } else { 2 };
                self.sample(from)?;
                Value::Function(0, (0..choices).map(|_| self.sample(to)).collect::<Option<_>>()?)
            }
            ("[]" | "Seq" | "Vector" | "MVector", [.., item]) => Value::Items(self.items(item, 0)?),
            (_, [.., item]) if name.starts_with("Data.Primitive.") && base.ends_with("Array") => {
                Value::Items(self.items(item, 0)?)
            }
            ("NonEmpty", [item]) => Value::Items(self.items(item, 1)?),
            ("ByteString" | "ShortByteString", []) => Value::Items(self.items(&Type::con("GHC.Word.Word8"), 0)?),
            ("Text", []) => Value::Items(self.items(&Type::con("GHC.Types.Char"), 0)?),
            ("Set", [item]) => Value::set(self.items(item, 0)?),
            ("IntSet", []) => Value::set(self.items(&int(), 0)?),
            ("Map", [key, value]) => self.map(&pair(key, value))?,
            ("IntMap", [value]) => self.map(&pair(&int(), value))?,
            ("Array" | "IOArray", [index, item]) => {
                Value::con("Array", [self.sample(&pair(index, index))?, self.sample(item)?])
            }
            ("Ptr", [element]) => {
                let &(.., bytes) = NUMBERS.iter().find(|(number, ..)| Type::con(number) == **element)?;
                Value::con("Ptr", [self.random.i128(0..=BLOCK_BYTES), bytes].map(Value::Number))
            }
            _ => return None,
        })
    }

    fn number(&mut self, ty: &str) -> i128 {
        match self.random.choice(&self.landmarks) {
            Some(landmark) if self.random.bool() => landmark + self.random.i128(-1..=1),
            _ if ["Char", "Word8"].iter().any(|text| ty.ends_with(text)) && self.random.bool() => {
                self.random.choice(*b"ab 7\n\xe9").map_or(0, i128::from)
            }
            _ => self.random.i128(-2..=7),
        }
    }

    fn items(&mut self, item: &Type, at_least: usize) -> Option<Vec<Value>> {
        (0..self.random.usize(at_least..=4)).map(|_| self.sample(item)).collect()
    }

    fn map(&mut self, pair: &Type) -> Option<Value> {
        let mut pairs = self.items(pair, 0)?;
        pairs.sort();
        pairs.dedup_by(|later, earlier| later.parts()[0] == earlier.parts()[0]);
        Some(Value::Items(pairs))
    }
}

pub fn int() -> Type {
    Type::con("GHC.Types.Int")
}
