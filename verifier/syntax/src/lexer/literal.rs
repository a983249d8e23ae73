//! Numbers, characters and strings, in Haskell and in annotations.

use super::characters::length_while;
use crate::ast::Literal;
use crate::error::Result;
use crate::source::Text;
use crate::{Error, Span, limits};
use num_bigint::BigInt;

/// By code. `SOH` must be tried before `SO`, and is.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// Reads one literal. After an error, `at` is where it was found.
pub struct LiteralReader<'a> {
    text: &'a Text,
    start: usize,
    end: usize,
    pub at: usize,
}

/// Tells `'a'` from the tick in `'Just`.
pub fn starts_character(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next() == Some('\'') && (characters.next() == Some('\\') || characters.next() == Some('\''))
}

impl<'a> LiteralReader<'a> {
    pub fn new(text: &'a Text, start: usize, end: usize) -> Self {
        Self { text, start, end, at: start }
    }

    /// Gives [`Literal::Integer`] or [`Literal::Fraction`].
    pub fn number(&mut self) -> Result<Literal> {
        let radix = match self.rest().as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        if radix != 10 && self.rest()[2..].trim_start_matches('_').starts_with(|digit: char| digit.is_digit(radix)) {
            self.at += 2;
            let digits = self.digits(radix);
            if radix == 16 && self.fraction_follows() {
                return Err(Error::unsupported(self.span(), "a hexadecimal fraction"));
            }
            return self.value(&digits, radix).map(Literal::Integer);
        }
        let whole = self.digits(10);
        let mut decimals = String::new();
        if self.fraction_follows() {
            self.at += 1;
            decimals = self.digits(10);
        }
        let exponent = self.exponent()?;
        let mantissa = self.value(&(whole + &decimals), 10)?;
        if decimals.is_empty() && exponent.is_none() {
            return Ok(Literal::Integer(mantissa));
        }
        let scale = exponent.unwrap_or(0) - decimals.len() as i32;
        let power = BigInt::from(10).pow(scale.unsigned_abs());
        Ok(if scale < 0 { Literal::Fraction(mantissa, power) } else { Literal::Fraction(mantissa * power, 1.into()) })
    }

    pub fn character(&mut self) -> Result<char> {
        self.at += 1;
        let character = match self.next() {
            Some('\\') => Some(self.escape()?),
            other => other.filter(|character| !matches!(character, '\n' | '\'')),
        };
        character.filter(|_| self.eat("'")).ok_or_else(|| Error::parse(self.span(), "this character is malformed"))
    }

    pub fn string(&mut self) -> Result<String> {
        self.at += 1;
        let mut string = String::new();
        loop {
            if self.rest().is_empty() || self.rest().starts_with('\n') {
                return Err(Error::parse(self.span(), "this string has no closing `\"`"));
            }
            match self.next() {
                Some('"') => return Ok(string),
                Some('\\') if self.eat("&") => {}
                Some('\\') if self.rest().starts_with(char::is_whitespace) => {
                    self.at += length_while(self.rest(), char::is_whitespace);
                    if !self.eat("\\") {
                        return Err(Error::parse(self.span(), "a gap in this string has no closing `\\`"));
                    }
                }
                Some('\\') => string.push(self.escape()?),
                other => string.extend(other),
            }
        }
    }

    /// After the backslash.
    fn escape(&mut self) -> Result<char> {
        if let Some(code) = CONTROL_NAMES.iter().position(|name| self.eat(name)) {
            return Ok(char::from(code as u8));
        }
        if self.eat("DEL") {
            return Ok('\x7f');
        }
        if self.rest().starts_with(|digit: char| digit.is_ascii_digit()) {
            return self.code_point(10);
        }
        let character = match self.next() {
            Some('x' | 'X') => return self.code_point(16),
            Some('o' | 'O') => return self.code_point(8),
            Some('^') => self.next().filter(|key| ('@'..='_').contains(key)).map(|key| char::from(key as u8 - b'@')),
            Some(letter) => "abfnrtv\\\"'".find(letter).map(|at| char::from(b"\x07\x08\x0c\n\r\t\x0b\\\"'"[at])),
            None => None,
        };
        character.ok_or_else(|| Error::parse(self.span(), "this literal has an unknown escape"))
    }

    fn code_point(&mut self, radix: u32) -> Result<char> {
        let digits = &self.rest()[..length_while(self.rest(), |digit| digit.is_digit(radix))];
        self.at += digits.len();
        match u32::from_str_radix(digits, radix) {
            Ok(code @ ..=0x10_ffff) => {
                char::from_u32(code).ok_or_else(|| Error::unsupported(self.span(), "a surrogate code point"))
            }
            _ => Err(Error::parse(self.span(), "this escape is not a code point")),
        }
    }

    fn fraction_follows(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..])
    }

    fn exponent(&mut self) -> Result<Option<i32>> {
        let Some(signed) = self.rest().trim_start_matches('_').strip_prefix(['e', 'E']) else { return Ok(None) };
        let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if !unsigned.starts_with(|digit: char| digit.is_ascii_digit()) {
            return Ok(None);
        }
        self.at = self.end - unsigned.len();
        match self.digits(10).parse::<i32>() {
            Ok(size) if size.unsigned_abs() <= limits::EXPONENT => {
                Ok(Some(if signed.starts_with('-') { -size } else { size }))
            }
            _ => Err(Error::limit(self.span(), format!("this number's exponent is beyond {}", limits::EXPONENT))),
        }
    }

    fn digits(&mut self, radix: u32) -> String {
        let length = length_while(self.rest(), |digit| digit.is_digit(radix) || digit == '_');
        let digits = self.rest()[..length].trim_end_matches('_');
        self.at += digits.len();
        digits.replace('_', "")
    }

    fn value(&self, digits: &str, radix: u32) -> Result<BigInt> {
        if digits.len() > limits::DIGITS {
            return Err(Error::limit(self.span(), format!("this number has more than {} digits", limits::DIGITS)));
        }
        BigInt::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| Error::parse(self.span(), "expected a number"))
    }

    fn rest(&self) -> &'a str {
        &self.text.as_str()[self.at..self.end]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.at += character.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn span(&self) -> Span {
        self.text.span(self.start..self.at)
    }
}
