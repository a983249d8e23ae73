//! The direction in which subtyping passes through each parameter of a type.

use super::Theory;
use ebb_haskell::program::{Form, ModuleKind, TyConId};
use ebb_haskell::types::{Head, TyVar, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Whether something occurs where values are given out, and where they are taken in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Polarity {
    pub positive: bool,
    pub negative: bool,
}

impl Polarity {
    pub const POSITIVE: Self = Self { positive: true, negative: false };
    pub const NEGATIVE: Self = Self { positive: false, negative: true };
    pub const BOTH: Self = Self { positive: true, negative: true };

    pub fn join(self, other: Self) -> Self {
        Self { positive: self.positive || other.positive, negative: self.negative || other.negative }
    }

    /// The polarity of a place that has `inner` within a place that has this one.
    pub fn then(self, inner: Self) -> Self {
        Self {
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }
}

/// Library types that only give out values of their last parameter, although their representation hides it.
pub const CONTAINERS: [&str; 10] =
    ["Array#", "SmallArray#", "Array", "SmallArray", "Vector", "Map", "Set", "IntMap", "Seq", "NonEmpty"];
const ACTIONS: [&str; 3] = ["IO", "ST", "STM"];

type Table = FxHashMap<TyConId, Vec<Polarity>>;

impl Theory<'_> {
    /// The variance of one argument of a type.
    pub fn variance(&mut self, head: Head, index: usize, count: usize) -> Polarity {
        match head {
            Head::Var(variable) if index + 1 == count && self.functors.contains(&variable) => Polarity::POSITIVE,
            Head::Var(_) => Polarity::BOTH,
            Head::Con(tycon) => self.variances(tycon).get(index).copied().unwrap_or(Polarity::BOTH),
        }
    }

    /// Whether it is a library type with a parameter that no field mentions. Such a type reads its values out of raw
    /// memory, so its constructor vouches for no refinement of them.
    pub fn has_hidden_contents(&self, tycon: TyConId) -> bool {
        let ([only], Some(_)) = (self.constructors(tycon), self.library_name(self.program.tycon(tycon).origin)) else {
            return false;
        };
        let (constructor, mut held) = (self.program.constructor(*only), Vec::new());
        constructor.fields.iter().for_each(|field| field.ty.free_variables(&mut held));
        constructor.variables.iter().any(|variable| !held.contains(variable))
    }

    pub fn declare_variances(&mut self, tycon: TyConId, variances: &[Polarity]) {
        self.variances.insert(tycon, variances.into());
    }

    fn variances(&mut self, tycon: TyConId) -> Rc<[Polarity]> {
        if let Some(known) = self.variances.get(&tycon) {
            return known.clone();
        }
        let mut open: Vec<TyConId> = self.reachable(tycon).iter().copied().chain([tycon]).collect();
        open.retain(|each| !self.variances.contains_key(each));
        let unseen = |each: &TyConId| (*each, vec![Polarity::default(); self.program.tycon(*each).parameters.len()]);
        let mut table: Table = open.iter().map(unseen).collect();
        loop {
            let mut next = table.clone();
            for &each in &open {
                let found = self.variances_given(each, &table);
                next.entry(each).or_default().iter_mut().zip(found).for_each(|(known, new)| *known = known.join(new));
            }
            if next == table && !self.settle_phantoms(&mut next) {
                break;
            }
            table = next;
        }
        self.variances.extend(table.into_iter().map(|(each, found)| (each, found.into())));
        self.variances[&tycon].clone()
    }

    /// Specs may give a phantom parameter a meaning: what a library's pointer holds, or a user's label.
    fn settle_phantoms(&self, table: &mut Table) -> bool {
        let mut changed = false;
        for (&tycon, variances) in table {
            let in_library = self.library_name(self.program.tycon(tycon).origin).is_some();
            for phantom in variances.iter_mut().filter(|variance| **variance == Polarity::default()) {
                *phantom = if in_library { Polarity::BOTH } else { Polarity::POSITIVE };
                changed = true;
            }
        }
        changed
    }

    fn variances_given(&self, tycon: TyConId, table: &Table) -> Vec<Polarity> {
        let declared = self.program.tycon(tycon);
        let count = declared.parameters.len();
        if tycon == self.program.known().arrow {
            return vec![Polarity::NEGATIVE, Polarity::POSITIVE];
        }
        if self.library_name(declared.origin).is_some_and(|name| CONTAINERS.contains(&name) || ACTIONS.contains(&name))
        {
            return vec![Polarity::POSITIVE; count];
        }
        let constructors = self.constructors(tycon);
        let in_library = self.program.module(declared.origin.module).kind == ModuleKind::Library;
        if constructors.is_empty() {
            return vec![
                if in_library || matches!(declared.form, Form::Family) {
                    Polarity::BOTH
                } else {
                    Polarity::default()
                };
                count
            ];
        }
        // The variables that a library's types apply are functors; a user's may be anything.
        let under_variable = if in_library { Polarity::POSITIVE } else { Polarity::BOTH };
        let inside = |head: Head, index: usize, _: usize| match head {
            Head::Var(_) => under_variable,
            Head::Con(inner) => {
                let known = table.get(&inner).map(Vec::as_slice).or(self.variances.get(&inner).map(|all| &all[..]));
                known.and_then(|all| all.get(index).copied()).unwrap_or(Polarity::BOTH)
            }
        };
        let mut found = vec![Polarity::default(); count];
        for constructor in constructors.iter().map(|&each| self.program.constructor(each)) {
            let indices = constructor.result.as_con().map_or(&[][..], |(_, arguments)| arguments);
            for (polarity, index) in found.iter_mut().zip(indices) {
                let is_plain = indices.iter().filter(|other| *other == index).count() == 1;
                let is_constrained = constructor.context.iter().any(|given| given.arguments.contains(index));
                *polarity = polarity.join(match index.as_var() {
                    Some(variable) if is_plain && !is_constrained => {
                        let fields = constructor.fields.iter();
                        fields.fold(Polarity::default(), |all, field| {
                            all.join(polarity_in(variable, &field.ty, &mut { inside }))
                        })
                    }
                    _ => Polarity::BOTH,
                });
            }
        }
        found
    }

    /// Whether the type is a function from the parameter, as a state transformer is, and so needs no value of it.
    pub fn only_passes_on(&self, tycon: TyConId, index: usize) -> bool {
        let [only] = self.constructors(tycon) else { return false };
        let constructor = self.program.constructor(*only);
        let parameter = constructor.result.as_con().and_then(|(_, indices)| indices.get(index));
        let takes_it = |ty: &Type| matches!(ty, Type::Function(taken, _) if Some(&**taken) == parameter);
        constructor.fields.iter().all(|field| takes_it(&field.ty))
    }

    /// Whether a field takes in values of the type's last parameter, even if every type that it applies is a functor.
    pub fn takes_elements_in(&mut self, tycon: TyConId) -> bool {
        let program = self.program;
        self.constructors(tycon).iter().map(|&each| program.constructor(each)).any(|constructor| {
            let last = constructor.result.as_con().and_then(|(_, indices)| indices.last()?.as_var());
            let mut inside = |head, index, count| match head {
                Head::Con(inner) if self.library_name(program.tycon(inner).origin).is_some() => {
                    self.variance(head, index, count)
                }
                _ => Polarity::POSITIVE,
            };
            let mut fields = constructor.fields.iter();
            last.is_some_and(|last| fields.any(|field| polarity_in(last, &field.ty, &mut inside).negative))
        })
    }

    /// How a variable occurs in a type.
    pub fn polarity(&mut self, variable: TyVar, ty: &Type) -> Polarity {
        polarity_in(variable, ty, &mut |head, index, count| self.variance(head, index, count))
    }
}

fn polarity_in(variable: TyVar, ty: &Type, inside: &mut dyn FnMut(Head, usize, usize) -> Polarity) -> Polarity {
    match ty {
        Type::Apply(head, arguments) => {
            let mut found = if *head == Head::Var(variable) { Polarity::POSITIVE } else { Polarity::default() };
            for (index, argument) in arguments.iter().enumerate() {
                let within = polarity_in(variable, argument, inside);
                if within != Polarity::default() {
                    found = found.join(inside(*head, index, arguments.len()).then(within));
                }
            }
            found
        }
        Type::Function(parameter, result) => Polarity::NEGATIVE
            .then(polarity_in(variable, parameter, inside))
            .join(polarity_in(variable, result, inside)),
        Type::Forall(scheme) => polarity_in(variable, &scheme.body, inside),
    }
}
