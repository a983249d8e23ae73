//! Numbers the linear forms, and keeps out of the simplex those that do not need a row.
//!
//! Most of an inferred solution is redundant. So a bound that holds for good is only watched, until the values
//! break it; and a form that one goal brought in leaves with that goal.

use super::search::Literal;
use super::simplex::{Form, Side, Simplex, Trouble};
use rustc_hash::FxHashMap;

struct Entry {
    form: Form,
    /// Its variable in the simplex.
    variable: Option<u32>,
    /// While it has none, the lower and the upper bound that hold for good.
    limits: [Option<i128>; 2],
}

#[derive(Default)]
pub(super) struct Arithmetic {
    pub simplex: Simplex,
    entries: Vec<Entry>,
    numbers: FxHashMap<Form, u32>,
    /// The forms that have limits.
    watched: Vec<u32>,
    /// The forms that got a row without having limits.
    passing: Vec<u32>,
}

impl Arithmetic {
    pub fn number(&mut self, form: Form) -> u32 {
        *self.numbers.entry(form).or_insert_with_key(|form| {
            let variable = if let [(variable, 1)] = form[..] { Some(variable) } else { None };
            self.entries.push(Entry { form: form.clone(), variable, limits: [None; 2] });
            self.entries.len() as u32 - 1
        })
    }

    pub fn estimate(&self, form: u32) -> i128 {
        self.simplex.estimate(&self.entries[form as usize].form)
    }

    /// A bound without a reason holds for good.
    pub fn bound(&mut self, form: u32, side: Side, value: i128, reason: Option<Literal>) -> Result<(), Trouble> {
        let entry = &mut self.entries[form as usize];
        if entry.variable.is_some() || reason.is_some() {
            let variable = self.variable(form)?;
            return self.simplex.bound(variable, side, value, reason);
        }
        if entry.limits == [None; 2] {
            self.watched.push(form);
        }
        let tighter = if side == Side::Lower { i128::max } else { i128::min };
        let limit = &mut entry.limits[side as usize];
        *limit = Some(limit.map_or(value, |old| tighter(old, value)));
        if entry.limits[0] == entry.limits[1] {
            self.variable(form)?;
        }
        Ok(())
    }

    /// Enforces the watched bounds that the values break. Says whether there were any.
    pub fn enforce(&mut self) -> Result<bool, Trouble> {
        self.watched.retain(|form| self.entries[*form as usize].variable.is_none());
        let mut broken = false;
        for position in 0..self.watched.len() {
            let form = self.watched[position];
            let (value, [lower, upper]) = (self.estimate(form), self.entries[form as usize].limits);
            if lower.is_some_and(|lower| value < lower) || upper.is_some_and(|upper| value > upper) {
                self.variable(form)?;
                self.simplex.check()?;
                broken = true;
            }
        }
        Ok(broken)
    }

    /// Between goals.
    pub fn tidy(&mut self) {
        self.passing.retain(|form| {
            self.entries[*form as usize].variable.take_if(|variable| self.simplex.forget(*variable)).is_none()
        });
    }

    fn variable(&mut self, form: u32) -> Result<u32, Trouble> {
        let entry = &mut self.entries[form as usize];
        if let Some(variable) = entry.variable {
            return Ok(variable);
        }
        let variable = *entry.variable.insert(self.simplex.define(&entry.form)?);
        if entry.limits == [None; 2] {
            self.passing.push(form);
        }
        for (side, limit) in [Side::Lower, Side::Upper].into_iter().zip(entry.limits) {
            limit.map_or(Ok(()), |limit| self.simplex.bound(variable, side, limit, None))?;
        }
        Ok(variable)
    }
}
