//! The built-in and derived instances of `Eq` and `Ord`. A part whose instance is written in the source uses that.

use super::normal::{collection, field_types};
use super::{Machine, Ref, Step, Value, unsupported};
use ebb_haskell::program::Form;
use ebb_haskell::types::Type;
use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Eq,
    Ord,
}

impl<'p> Machine<'p> {
    pub(super) fn equal(&mut self, a: Ref, b: Ref, ty: &Type) -> Step<'p, bool> {
        Ok(self.by_structure(Class::Eq, a, b, ty)? == Some(Ordering::Equal))
    }

    /// Absent if a NaN decides.
    pub(super) fn compare(&mut self, a: Ref, b: Ref, ty: &Type) -> Step<'p, Option<Ordering>> {
        self.by_structure(Class::Ord, a, b, ty)
    }

    fn by_structure(&mut self, class: Class, a: Ref, b: Ref, ty: &Type) -> Step<'p, Option<Ordering>> {
        self.spend(1)?;
        if let Some((_, list)) = collection(self.program, ty) {
            return self.by_structure(class, a, b, &list);
        }
        if let Some(Form::Newtype(id)) = ty.as_con().map(|(tycon, _)| &self.program.tycon(tycon).form) {
            if self.program.constructor(*id).origin.span.is_none() {
                return unsupported(format!("comparing at the type {}", self.program.show_type(ty)));
            }
            return self.by_instance(class, a, b, &field_types(self.program, *id, ty)[0]);
        }
        match (self.force(a)?, self.force(b)?) {
            (Value::Integer(a), Value::Integer(b)) => Ok(Some(a.cmp(&b))),
            (Value::Real(a), Value::Real(b)) => Ok(a.partial_cmp(&b)),
            (Value::Char(a), Value::Char(b)) => Ok(Some(a.cmp(&b))),
            (Value::Data(a, _), Value::Data(b, _)) if a != b => {
                Ok(Some(self.program.constructor(a).index.cmp(&self.program.constructor(b).index)))
            }
            (Value::Data(id, left), Value::Data(_, right)) => {
                for ((a, b), ty) in left.iter().zip(&*right).zip(field_types(self.program, id, ty)) {
                    let order = self.by_instance(class, *a, *b, &ty)?;
                    if order != Some(Ordering::Equal) {
                        return Ok(order);
                    }
                }
                Ok(Some(Ordering::Equal))
            }
            _ => unsupported("comparing functions"),
        }
    }

    fn by_instance(&mut self, class: Class, a: Ref, b: Ref, ty: &Type) -> Step<'p, Option<Ordering>> {
        let name = if class == Class::Eq { "==" } else { "compare" };
        let Some(method) = self.written_method("GHC.Classes", name, ty) else {
            return self.deeper(|this| this.by_structure(class, a, b, ty));
        };
        Ok(match self.apply(method?, &[a, b])? {
            answer if class == Class::Eq => self.is_true(&answer).then_some(Ordering::Equal),
            Value::Data(id, _) => Some(self.program.constructor(id).index.cmp(&1)),
            _ => None,
        })
    }
}
