//! Bounds on linear forms over the rationals (Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)").

use super::search::Literal;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Coefficients by variable, sorted, none of them 0.
pub(super) type Form = SmallVec<[(u32, i64); 4]>;

/// Numbers are kept within these, so that no sum of products overflows.
pub(super) const COEFFICIENT_LIMIT: i64 = 1 << 28;
pub(super) const VALUE_LIMIT: i128 = 1 << 72;
/// After so many pivots in one check, variables are chosen by Bland's rule, which cannot cycle.
const GREEDY_PIVOTS: u32 = 64;
const PIVOTS: u32 = 5_000;

pub(super) enum Trouble {
    /// Literals that cannot all hold.
    Conflict(Vec<Literal>),
    TooHard,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

#[derive(Clone, Copy)]
struct Bound {
    value: i128,
    /// None if it holds for good.
    reason: Option<Literal>,
}

#[derive(Default)]
struct Variable {
    /// While it has no row. It then lies within its bounds.
    value: i128,
    bounds: [Option<Bound>; 2],
    row: Option<u32>,
    /// The rows in whose forms it occurs.
    column: SmallVec<[u32; 4]>,
    queued: bool,
}

/// `denominator · variable = form + constant`, and `total` is the value of either side.
struct Row {
    variable: u32,
    denominator: i64,
    form: Form,
    constant: i128,
    total: i128,
}

#[derive(Default)]
pub(super) struct Simplex {
    variables: Vec<Variable>,
    rows: Vec<Row>,
    vacant: Vec<u32>,
    /// Variables with rows that may be out of bounds.
    suspects: BinaryHeap<Reverse<u32>>,
    trail: Vec<(u32, Side, Option<Bound>)>,
}

impl Simplex {
    pub fn add_variable(&mut self, value: i128) -> u32 {
        self.variables.push(Variable { value, ..Variable::default() });
        self.variables.len() as u32 - 1
    }

    /// Adds a variable that equals the form.
    pub fn define(&mut self, form: &Form) -> Result<u32, Trouble> {
        let variable = self.add_variable(0);
        let mut row = Row { variable, denominator: 1, form: form.clone(), constant: 0, total: 0 };
        for (other, _) in form {
            if let Some(index) = self.variables[*other as usize].row {
                row = row.substituted(&self.rows[index as usize])?;
            }
        }
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.rows.push(Row::VACANT);
            self.rows.len() as u32 - 1
        });
        self.install(index, row)?;
        Ok(variable)
    }

    /// Drops a defined variable, if it has no bounds and no row depends on it. Says whether it did.
    pub fn forget(&mut self, variable: u32) -> bool {
        let Variable { row: Some(index), bounds: [None, None], .. } = self.variables[variable as usize] else {
            return false;
        };
        self.variables[variable as usize].row = None;
        for (other, _) in std::mem::replace(&mut self.rows[index as usize], Row::VACANT).form {
            self.variables[other as usize].column.retain(|row| *row != index);
        }
        self.vacant.push(index);
        true
    }

    /// Exact if no value is a fraction.
    pub fn estimate(&self, form: &Form) -> i128 {
        let term = |(variable, factor): &(u32, i64)| self.integer(*variable).saturating_mul((*factor).into());
        form.iter().map(term).fold(0, i128::saturating_add)
    }

    /// The value, rounded towards 0.
    pub fn integer(&self, variable: u32) -> i128 {
        let variable = &self.variables[variable as usize];
        match variable.row.map(|row| &self.rows[row as usize]) {
            None => variable.value,
            Some(Row { total, denominator: 1, .. }) => *total,
            Some(row) => row.total / i128::from(row.denominator),
        }
    }

    /// A variable whose value is not an integer, and the integer below.
    pub fn fraction(&self) -> Option<(u32, i128)> {
        let fractional = |row: &&Row| row.denominator != 1 && row.total % i128::from(row.denominator) != 0;
        let row = self.rows.iter().filter(fractional).min_by_key(|row| row.variable)?;
        Some((row.variable, row.total.div_euclid(row.denominator.into())))
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (variable, side, bound) in self.trail.drain(mark..).rev() {
            self.variables[variable as usize].bounds[side as usize] = bound;
        }
    }

    pub fn bound(&mut self, index: u32, side: Side, value: i128, reason: Option<Literal>) -> Result<(), Trouble> {
        let beyond = |a: i128, b: i128| if side == Side::Upper { a > b } else { a < b };
        let variable = &mut self.variables[index as usize];
        let old = variable.bounds[side as usize];
        if old.is_some_and(|old| !beyond(old.value, value)) {
            return Ok(());
        }
        if let Some(opposite) = variable.bounds[1 - side as usize].filter(|opposite| beyond(opposite.value, value)) {
            return Err(Trouble::Conflict(opposite.reason.into_iter().chain(reason).collect()));
        }
        variable.bounds[side as usize] = Some(Bound { value, reason });
        self.trail.extend(reason.map(|_| (index, side, old)));
        if variable.row.is_some() {
            self.suspect(index);
        } else if beyond(variable.value, value) {
            let change = value - std::mem::replace(&mut variable.value, value);
            for position in 0..variable.column.len() {
                let row = &mut self.rows[self.variables[index as usize].column[position] as usize];
                row.total += change * i128::from(row.coefficient(index));
                let moved = row.variable;
                self.suspect(moved);
            }
        }
        Ok(())
    }

    /// Moves the values until all bounds hold.
    pub fn check(&mut self) -> Result<(), Trouble> {
        let mut pivots = 0;
        while let Some(&Reverse(variable)) = self.suspects.peek() {
            let Some((index, side, bound)) = self.violation(variable) else {
                self.variables[variable as usize].queued = false;
                self.suspects.pop();
                continue;
            };
            pivots += 1;
            if pivots > PIVOTS {
                return Err(Trouble::TooHard);
            }
            let form = &self.rows[index as usize].form;
            let obstacle = |(other, coefficient): &(u32, i64)| {
                let other = &self.variables[*other as usize];
                let rises = (side == Side::Lower) == (*coefficient > 0);
                other.bounds[usize::from(rises)].filter(|bound| bound.value == other.value)
            };
            // A unit coefficient keeps values integral, and a short column keeps rows short.
            let cost = |(other, coefficient): &&(u32, i64)| {
                (pivots <= GREEDY_PIVOTS)
                    .then(|| (coefficient.abs() != 1, self.variables[*other as usize].column.len()))
            };
            match form.iter().filter(|entry| obstacle(entry).is_none()).min_by_key(cost) {
                Some(&(entering, _)) => self.pivot(index, entering, bound.value)?,
                None => {
                    let bounds = form.iter().filter_map(obstacle).chain([bound]);
                    return Err(Trouble::Conflict(bounds.filter_map(|bound| bound.reason).collect()));
                }
            }
        }
        Ok(())
    }

    fn violation(&self, variable: u32) -> Option<(u32, Side, Bound)> {
        let variable = &self.variables[variable as usize];
        let index = variable.row?;
        let row = &self.rows[index as usize];
        match variable.bounds {
            [Some(lower), _] if row.total < lower.value * i128::from(row.denominator) => {
                Some((index, Side::Lower, lower))
            }
            [_, Some(upper)] if row.total > upper.value * i128::from(row.denominator) => {
                Some((index, Side::Upper, upper))
            }
            _ => None,
        }
    }

    fn suspect(&mut self, variable: u32) {
        if !self.variables[variable as usize].queued && self.violation(variable).is_some() {
            self.variables[variable as usize].queued = true;
            self.suspects.push(Reverse(variable));
        }
    }

    /// Gives the row to `entering`, and its former variable this value.
    fn pivot(&mut self, index: u32, entering: u32, value: i128) -> Result<(), Trouble> {
        let old = &self.rows[index as usize];
        let (leaving, coefficient) = (old.variable, old.coefficient(entering));
        let sign = -coefficient.signum();
        let mut form: Form =
            old.form.iter().filter(|(other, _)| *other != entering).map(|(x, c)| (*x, sign * c)).collect();
        form.insert(form.partition_point(|(other, _)| *other < leaving), (leaving, -sign * old.denominator));
        let constant = i128::from(sign) * old.constant;
        let solved = Row { variable: entering, denominator: coefficient.abs(), form, constant, total: 0 };
        self.variables[leaving as usize].row = None;
        self.variables[leaving as usize].value = value;
        let column = std::mem::take(&mut self.variables[entering as usize].column);
        self.install(index, solved)?;
        for other in column.into_iter().filter(|other| *other != index) {
            let row = self.rows[other as usize].substituted(&self.rows[index as usize])?;
            self.install(other, row)?;
        }
        Ok(())
    }

    /// Replaces a row. Variables that are fixed for good become part of its constant.
    fn install(&mut self, index: u32, mut row: Row) -> Result<(), Trouble> {
        let mut moving = 0;
        row.form.retain(|(other, coefficient)| {
            let other = &self.variables[*other as usize];
            let fixed = |bound: &Option<Bound>| bound.is_some_and(|b| b.reason.is_none() && b.value == other.value);
            let stays = !other.bounds.iter().all(fixed);
            *(if stays { &mut moving } else { &mut row.constant }) += other.value * i128::from(*coefficient);
            stays
        });
        if row.constant.abs() > VALUE_LIMIT << 16 {
            return Err(Trouble::TooHard);
        }
        row.total = row.constant + moving;
        let old = &self.rows[index as usize];
        for (dropped, _) in old.form.iter().filter(|(other, _)| row.coefficient(*other) == 0) {
            let column = &mut self.variables[*dropped as usize].column;
            if let Some(position) = column.iter().position(|row| *row == index) {
                column.swap_remove(position);
            }
        }
        for (added, _) in row.form.iter().filter(|(other, _)| old.coefficient(*other) == 0) {
            self.variables[*added as usize].column.push(index);
        }
        let variable = row.variable;
        self.variables[variable as usize].row = Some(index);
        self.rows[index as usize] = row;
        self.suspect(variable);
        Ok(())
    }
}

impl Row {
    const VACANT: Self = Self { variable: 0, denominator: 1, form: Form::new_const(), constant: 0, total: 0 };

    fn coefficient(&self, variable: u32) -> i64 {
        self.form.binary_search_by_key(&variable, |(other, _)| *other).map_or(0, |position| self.form[position].1)
    }

    /// This row without the variable that the other defines.
    fn substituted(&self, definition: &Row) -> Result<Row, Trouble> {
        let (scale, factor) = (definition.denominator, self.coefficient(definition.variable));
        let mut form = combine(&self.form, scale, &definition.form, factor);
        form.retain(|(other, _)| *other != definition.variable);
        let mut denominator = self.denominator * scale;
        let mut constant = self.constant * i128::from(scale) + definition.constant * i128::from(factor);
        if denominator != 1 {
            let divisor = form.iter().fold(denominator, |divisor, (_, coefficient)| gcd(divisor, *coefficient));
            let divisor = gcd(divisor, (constant % i128::from(divisor)) as i64);
            form.iter_mut().for_each(|(_, coefficient)| *coefficient /= divisor);
            denominator /= divisor;
            constant /= i128::from(divisor);
        }
        if denominator > COEFFICIENT_LIMIT || !is_small(&form) || constant.abs() > VALUE_LIMIT << 16 {
            return Err(Trouble::TooHard);
        }
        Ok(Row { variable: self.variable, denominator, form, constant, total: 0 })
    }
}

/// `p·a + q·b`, where all numbers are within [`COEFFICIENT_LIMIT`].
pub(super) fn combine(a: &Form, p: i64, b: &Form, q: i64) -> Form {
    let mut sum = Form::with_capacity(a.len() + b.len());
    let mut rest = &b[..];
    for (variable, coefficient) in a {
        let mut coefficient = p * coefficient;
        while let Some(((other, added), tail)) = rest.split_first().filter(|((other, _), _)| other <= variable) {
            if other == variable {
                coefficient += q * added;
            } else if q != 0 {
                sum.push((*other, q * added));
            }
            rest = tail;
        }
        if coefficient != 0 {
            sum.push((*variable, coefficient));
        }
    }
    sum.extend(rest.iter().filter(|_| q != 0).map(|(other, added)| (*other, q * added)));
    sum
}

pub(super) fn is_small(form: &Form) -> bool {
    form.iter().all(|(_, coefficient)| coefficient.abs() <= COEFFICIENT_LIMIT)
}

pub(super) fn gcd(a: i64, b: i64) -> i64 {
    num_integer::gcd(a, b)
}
