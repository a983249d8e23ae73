//! Whether the equations of measures that call each other define anything.
//!
//! They do if every cycle of calls passes a part of the measured value, and never passes anything but a part or the
//! value itself. Otherwise they may contradict each other, and then would prove everything.

use super::Specs;
use crate::rtype::nu;
use ebb_logic::{FunctionId, Term, TermKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// What one measure passes to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Argument {
    Whole,
    Part,
    Other,
}

#[derive(Default)]
pub(super) struct Calls(FxHashMap<FunctionId, FxHashSet<(FunctionId, Argument)>>);

impl Specs<'_> {
    /// Notes the calls in one equation, where [`nu`] is the measured value. False if they close a bad cycle.
    pub(super) fn descends(&mut self, measure: FunctionId, body: &Term, fields: &[Var]) -> bool {
        let mut calls = Vec::new();
        body.visit(&mut |term| {
            if let TermKind::Apply(callee, arguments) = term.kind()
                && let [argument] = &arguments[..]
            {
                let is_part = self.theory.is_part(argument, fields);
                let passed = if *argument == nu() {
                    Argument::Whole
                } else if is_part {
                    Argument::Part
                } else {
                    Argument::Other
                };
                calls.push((*callee, passed));
            }
        });
        self.measures.calls.0.entry(measure).or_default().extend(&calls);
        // A path is summed up by the greatest of its steps.
        let mut seen = FxHashSet::default();
        while let Some((callee, passed)) = calls.pop() {
            if callee == measure && passed != Argument::Part {
                return false;
            }
            if callee != measure && seen.insert((callee, passed)) {
                let further = self.measures.calls.0.get(&callee).into_iter().flatten();
                calls.extend(further.map(|&(next, step)| (next, passed.max(step))));
            }
        }
        true
    }
}
