//! A conflict-driven search for integers that satisfy a circuit of linear bounds.
//!
//! It assigns only what is needed to justify the required clauses, and prefers what the current values make true.

use super::arithmetic::Arithmetic;
use super::simplex::{Form, Side, Trouble, VALUE_LIMIT};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal(u32);

pub(super) type Clause = SmallVec<[Literal; 4]>;

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    fn atom(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

enum Meaning {
    /// The conjunction of these.
    Gate(Clause),
    /// The numbered form is at most this.
    AtMost(u32, i128),
    /// Something that the search does not understand.
    Opaque,
}

struct Atom {
    meaning: Meaning,
    value: Option<bool>,
    level: u32,
    /// The clause that implied its value.
    reason: Option<u32>,
    /// The clauses that watch its positive and its negative literal.
    watchers: [SmallVec<[u32; 4]>; 2],
    marked: bool,
}

/// How far the search had come when it made a decision.
#[derive(Clone, Copy, Default)]
struct Progress {
    assigned: usize,
    justified: usize,
    satisfied: usize,
    bounds: usize,
}

pub(super) enum Outcome {
    /// The values are integers and satisfy everything.
    Model,
    /// Only if opaque atoms can have the values that they were given.
    Doubtful,
    Impossible,
    TooHard,
}

#[derive(Default)]
pub(super) struct Search {
    pub arithmetic: Arithmetic,
    atoms: Vec<Atom>,
    bounds: FxHashMap<(u32, i128), Literal>,
    clauses: Vec<Clause>,
    /// Clauses that must have a true literal, each in the order in which to try them.
    required: Vec<Clause>,
    trail: Vec<Literal>,
    decisions: Vec<Progress>,
    /// Prefixes of the trail, and of `required`, that need no more attention.
    propagated: usize,
    justified: usize,
    satisfied: usize,
    contradictory: bool,
    /// The simplex was left in no usable state.
    broken: bool,
}

impl Search {
    pub fn new() -> Self {
        let mut search = Self::default();
        let truth = search.add_atom(Meaning::Gate(Clause::new()));
        search.assign(truth, None);
        search
    }

    pub fn opaque(&mut self) -> Literal {
        self.add_atom(Meaning::Opaque)
    }

    /// The form's coefficients must have no common divisor, and the first must be positive.
    pub fn at_most(&mut self, form: Form, limit: i128) -> Literal {
        let number = self.arithmetic.number(form);
        let next = Literal(2 * self.atoms.len() as u32);
        let literal = *self.bounds.entry((number, limit)).or_insert(next);
        if literal == next {
            self.add_atom(Meaning::AtMost(number, limit));
        }
        literal
    }

    /// This and [`Self::require`] may be called only before the first decision, or after [`Self::restart`].
    pub fn and(&mut self, mut inputs: Clause) -> Literal {
        inputs.retain(|input| self.value(*input) != Some(true));
        match inputs[..] {
            _ if inputs.iter().any(|input| self.value(*input) == Some(false)) => Literal::FALSE,
            [] => Literal::TRUE,
            [only] => only,
            _ => {
                let gate = self.add_atom(Meaning::Gate(inputs.clone()));
                for input in &inputs {
                    self.attach(Clause::from_slice(&[!gate, *input]));
                }
                self.attach([gate].into_iter().chain(inputs.iter().map(|input| !*input)).collect());
                gate
            }
        }
    }

    pub fn require(&mut self, mut clause: Clause) {
        clause.retain(|literal| self.value(*literal) != Some(false));
        match clause[..] {
            _ if clause.iter().any(|literal| self.value(*literal) == Some(true)) => {}
            [] => self.contradictory = true,
            [only] => self.assign(only, None),
            _ => {
                self.attach(clause.clone());
                self.required.push(clause);
            }
        }
    }

    pub fn restart(&mut self) {
        self.backtrack(0);
    }

    /// Each conflict and each split of a fraction uses up some fuel.
    pub fn solve(&mut self, assumption: Literal, fuel: &mut u32) -> Outcome {
        while !self.contradictory {
            if *fuel == 0 || self.broken {
                return Outcome::TooHard;
            }
            match self.step(assumption, fuel) {
                Ok(Some(outcome)) => return outcome,
                Ok(None) => {}
                Err(Trouble::TooHard) => self.broken = true,
                Err(Trouble::Conflict(literals)) => {
                    *fuel -= 1;
                    self.learn(literals);
                }
            }
        }
        Outcome::Impossible
    }

    fn step(&mut self, assumption: Literal, fuel: &mut u32) -> Result<Option<Outcome>, Trouble> {
        self.propagate()?;
        self.arithmetic.simplex.check()?;
        let choice = match self.value(assumption) {
            Some(false) => return Ok(Some(Outcome::Impossible)),
            Some(true) => self.next_choice(),
            None => Some(assumption),
        };
        if let Some(choice) = choice {
            self.decide(choice);
        } else if !self.arithmetic.enforce()? {
            let Some((variable, floor)) = self.arithmetic.simplex.fraction() else {
                let doubtful = self.trail.iter().any(|literal| self.is_opaque(*literal));
                return Ok(Some(if doubtful { Outcome::Doubtful } else { Outcome::Model }));
            };
            if floor.abs() > VALUE_LIMIT {
                return Ok(Some(Outcome::TooHard));
            }
            *fuel = fuel.saturating_sub(8);
            let below = self.at_most(Form::from_slice(&[(variable, 1)]), floor);
            // Always rounding one way can chase a fraction down a line for ever.
            self.decide(if fuel.count_ones().is_multiple_of(2) { below } else { !below });
        }
        Ok(None)
    }

    fn is_opaque(&self, literal: Literal) -> bool {
        matches!(self.atoms[literal.atom()].meaning, Meaning::Opaque)
    }

    fn add_atom(&mut self, meaning: Meaning) -> Literal {
        self.atoms.push(Atom {
            meaning,
            value: None,
            level: 0,
            reason: None,
            watchers: Default::default(),
            marked: false,
        });
        Literal(2 * (self.atoms.len() as u32 - 1))
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.atoms[literal.atom()].value.map(|value| value == literal.is_positive())
    }

    fn watchers(&mut self, literal: Literal) -> &mut SmallVec<[u32; 4]> {
        &mut self.atoms[literal.atom()].watchers[usize::from(!literal.is_positive())]
    }

    fn attach(&mut self, clause: Clause) -> u32 {
        let number = self.clauses.len() as u32;
        clause[..2].iter().for_each(|literal| self.watchers(*literal).push(number));
        self.clauses.push(clause);
        number
    }

    fn assign(&mut self, literal: Literal, reason: Option<u32>) {
        let atom = &mut self.atoms[literal.atom()];
        (atom.value, atom.level, atom.reason) = (Some(literal.is_positive()), self.decisions.len() as u32, reason);
        self.trail.push(literal);
    }

    fn decide(&mut self, literal: Literal) {
        let Self { justified, satisfied, .. } = *self;
        self.decisions.push(Progress {
            assigned: self.trail.len(),
            justified,
            satisfied,
            bounds: self.arithmetic.simplex.mark(),
        });
        self.assign(literal, None);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&progress) = self.decisions.get(level) else { return };
        self.decisions.truncate(level);
        for literal in self.trail.drain(progress.assigned..) {
            self.atoms[literal.atom()].value = None;
        }
        (self.propagated, self.justified, self.satisfied) = (progress.assigned, progress.justified, progress.satisfied);
        self.arithmetic.simplex.undo(progress.bounds);
    }

    fn propagate(&mut self) -> Result<(), Trouble> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if let Meaning::AtMost(form, limit) = self.atoms[literal.atom()].meaning {
                let (side, value) = if literal.is_positive() { (Side::Upper, limit) } else { (Side::Lower, limit + 1) };
                self.arithmetic.bound(form, side, value, (!self.decisions.is_empty()).then_some(literal))?;
            }
            let mut watchers = std::mem::take(self.watchers(!literal));
            let mut conflict = None;
            watchers.retain(|clause| conflict.is_some() || self.revisit(*clause, !literal, &mut conflict));
            self.watchers(!literal).extend(watchers);
            if let Some(clause) = conflict {
                return Err(Trouble::Conflict(self.clauses[clause as usize].iter().map(|literal| !*literal).collect()));
            }
        }
        Ok(())
    }

    /// Follows up a clause one of whose watched literals became false. Says whether it still watches that one.
    fn revisit(&mut self, number: u32, falsified: Literal, conflict: &mut Option<u32>) -> bool {
        if self.clauses[number as usize][0] == falsified {
            self.clauses[number as usize].swap(0, 1);
        }
        let clause = &self.clauses[number as usize];
        let first = clause[0];
        if self.value(first) == Some(true) {
            return true;
        }
        if let Some(position) = (2..clause.len()).find(|position| self.value(clause[*position]) != Some(false)) {
            let replacement = clause[position];
            self.clauses[number as usize].swap(1, position);
            self.watchers(replacement).push(number);
            return false;
        }
        match self.value(first) {
            None => self.assign(first, Some(number)),
            Some(_) => *conflict = Some(number),
        }
        true
    }

    /// Learns the clause at the first unique implication point, and jumps back to where it implies a literal.
    fn learn(&mut self, conflict: Vec<Literal>) {
        let level = conflict.iter().map(|literal| self.atoms[literal.atom()].level).max().unwrap_or(0);
        if level == 0 {
            self.contradictory = true;
            return;
        }
        let (mut learnt, mut causes, mut open) = (Clause::from_slice(&[Literal::TRUE]), conflict, 0);
        for position in (0..self.trail.len()).rev() {
            for cause in causes.drain(..) {
                let atom = &mut self.atoms[cause.atom()];
                if atom.level > 0 && !std::mem::replace(&mut atom.marked, true) {
                    if atom.level == level { open += 1 } else { learnt.push(!cause) }
                }
            }
            let literal = self.trail[position];
            let atom = &mut self.atoms[literal.atom()];
            if std::mem::take(&mut atom.marked) {
                open -= 1;
                let Some(reason) = atom.reason.filter(|_| open > 0) else {
                    learnt[0] = !literal;
                    break;
                };
                causes.extend(
                    self.clauses[reason as usize].iter().filter(|other| **other != literal).map(|other| !*other),
                );
            }
        }
        learnt.iter().for_each(|literal| self.atoms[literal.atom()].marked = false);
        learnt[1..].sort_unstable_by_key(|literal| std::cmp::Reverse(self.atoms[literal.atom()].level));
        self.backtrack(learnt.get(1).map_or(0, |literal| self.atoms[literal.atom()].level as usize));
        let implied = learnt[0];
        let reason = (learnt.len() > 1).then(|| self.attach(learnt));
        self.assign(implied, reason);
    }

    /// A literal that would justify a false gate or satisfy a required clause, if one still needs it.
    fn next_choice(&mut self) -> Option<Literal> {
        while let Some(literal) = self.trail.get(self.justified) {
            if let (false, Meaning::Gate(inputs)) = (literal.is_positive(), &self.atoms[literal.atom()].meaning)
                && let Some(choice) = self.choose(inputs.iter().map(|input| !*input))
            {
                return Some(choice);
            }
            self.justified += 1;
        }
        while let Some(clause) = self.required.get(self.satisfied) {
            if let Some(choice) = self.choose(clause.iter().copied()) {
                return Some(choice);
            }
            self.satisfied += 1;
        }
        None
    }

    fn choose(&self, options: impl Iterator<Item = Literal> + Clone) -> Option<Literal> {
        if options.clone().any(|option| self.value(option) == Some(true)) {
            return None;
        }
        let mut open = options.filter(|option| self.value(*option).is_none());
        open.clone().find(|option| self.is_plausible(*option, 3)).or_else(|| open.next())
    }

    /// Whether the current values seem to make it true, looking through so many gates.
    fn is_plausible(&self, literal: Literal, depth: u32) -> bool {
        self.value(literal).unwrap_or_else(|| match &self.atoms[literal.atom()].meaning {
            Meaning::AtMost(form, limit) => (self.arithmetic.estimate(*form) <= *limit) == literal.is_positive(),
            Meaning::Gate(inputs) if depth > 0 && literal.is_positive() => {
                inputs.iter().all(|input| self.is_plausible(*input, depth - 1))
            }
            Meaning::Gate(inputs) if depth > 0 => inputs.iter().any(|input| self.is_plausible(!*input, depth - 1)),
            Meaning::Gate(_) | Meaning::Opaque => false,
        })
    }
}
