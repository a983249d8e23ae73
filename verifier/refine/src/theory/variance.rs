//! The direction in which subtyping passes through each parameter of a type.

use super::Theory;
use crate::rtype::{Base, RType};
use ebb_haskell::program::{Constructor, Form, ModuleKind, TyConId};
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
    /// The variance of one argument of a type, supposing that those which a library's type applies are covariant.
    pub fn variance(&mut self, head: Head, index: usize, count: usize) -> Polarity {
        match head {
            Head::Var(variable) if index + 1 == count && self.functors.contains(&variable) => Polarity::POSITIVE,
            Head::Var(_) => Polarity::BOTH,
            Head::Con(tycon) => self.variances(tycon).get(index).copied().unwrap_or(Polarity::BOTH),
        }
    }

    /// The variance of one argument of a type, given all its arguments.
    pub fn variance_in(&mut self, base: &Base, index: usize) -> Polarity {
        let declared = self.variance(base.head, index, base.arguments.len());
        let Head::Con(tycon) = base.head else { return declared };
        let may_lack_arguments = |argument: &RType| {
            argument.as_base().is_some_and(|base| match base.head {
                Head::Con(inner) => {
                    base.arguments.len() < self.program.tycon(inner).parameters.len()
                        || matches!(self.program.tycon(inner).form, Form::Family)
                }
                Head::Var(_) => true,
            })
        };
        if base.arguments.len() < 2 || !base.arguments.iter().any(may_lack_arguments) {
            return declared;
        }
        let arguments: Vec<Type> = base.arguments.iter().map(RType::erase).collect();
        self.variance_at(Head::Con(tycon), &arguments, index)
    }

    pub fn variance_at(&mut self, head: Head, arguments: &[Type], index: usize) -> Polarity {
        let declared = self.variance(head, index, arguments.len());
        let Head::Con(tycon) = head else { return declared };
        let applied = self.applied_arguments(tycon, arguments);
        for ty in &applied {
            super::visit_tycons(ty, &mut |inner| drop(self.variances(inner)));
        }
        let is_functor = |variable| self.functors.contains(&variable);
        let holds = applied.iter().all(|ty| self.is_covariant(ty, &Table::default(), &is_functor));
        if holds { declared } else { Polarity::BOTH }
    }

    /// The arguments on whose covariance the type's own variances rest.
    fn applied_arguments<'t>(&self, tycon: TyConId, arguments: &'t [Type]) -> Vec<&'t Type> {
        let places = (0..arguments.len()).filter(|&place| self.applies_parameter(tycon, place, &mut Vec::new()));
        places.map(|place| &arguments[place]).collect()
    }

    /// Whether the parameter is applied by a library's type: this one, or one to which it is handed on.
    fn applies_parameter(&self, tycon: TyConId, index: usize, seen: &mut Vec<(TyConId, usize)>) -> bool {
        if seen.contains(&(tycon, index)) {
            return false;
        }
        seen.push((tycon, index));
        let in_library = self.library_name(self.program.tycon(tycon).origin).is_some();
        self.constructors(tycon).iter().map(|&each| self.program.constructor(each)).any(|constructor| {
            let Some(parameter) = indices_of(constructor).get(index).and_then(Type::as_var) else { return false };
            let is_parameter = |ty: &Type| matches!(ty, Type::Apply(head, _) if *head == Head::Var(parameter));
            let mut applies = |ty: &Type| match ty {
                Type::Apply(Head::Con(inner), arguments) => (0..arguments.len())
                    .any(|place| is_parameter(&arguments[place]) && self.applies_parameter(*inner, place, seen)),
                Type::Apply(_, arguments) => in_library && is_parameter(ty) && !arguments.is_empty(),
                _ => false,
            };
            constructor.fields.iter().any(|field| field.ty.any(&mut applies))
        })
    }

    /// Whether a type that lacks arguments only gives out values of them.
    fn is_covariant(&self, ty: &Type, table: &Table, is_functor: &dyn Fn(TyVar) -> bool) -> bool {
        let Some((tycon, arguments)) = ty.as_con() else { return ty.as_var().is_some_and(is_functor) };
        let lacking = self.variances_so_far(tycon, table).and_then(|all| all.get(arguments.len()..));
        lacking.is_some_and(|all| !all.is_empty() && all.iter().all(|variance| !variance.negative))
            && self.applied_arguments(tycon, arguments).iter().all(|ty| self.is_covariant(ty, table, is_functor))
    }

    fn variances_so_far<'t>(&'t self, tycon: TyConId, table: &'t Table) -> Option<&'t [Polarity]> {
        table.get(&tycon).map(Vec::as_slice).or(self.variances.get(&tycon).map(|all| &all[..]))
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
        // A library's type takes the variables that it applies for functors, which `variance_at` checks at each use.
        let under_variable = if in_library { Polarity::POSITIVE } else { Polarity::BOTH };
        let mut found = vec![Polarity::default(); count];
        for constructor in constructors.iter().map(|&each| self.program.constructor(each)) {
            let indices = indices_of(constructor);
            let is_parameter = |variable| indices.contains(&Type::var(variable));
            let is_covariant = |ty: &Type| self.is_covariant(ty, table, &is_parameter);
            let inside = |head: Head, arguments: &[Type], index: usize| match head {
                Head::Var(_) => under_variable,
                Head::Con(inner) if self.applied_arguments(inner, arguments).into_iter().all(is_covariant) => {
                    let known = self.variances_so_far(inner, table);
                    known.and_then(|all| all.get(index).copied()).unwrap_or(Polarity::BOTH)
                }
                Head::Con(_) => Polarity::BOTH,
            };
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

    /// Whether a type that lacks its last argument has a field that takes in values of it.
    pub fn takes_elements_in(&mut self, container: &Type) -> bool {
        let Some((tycon, arguments)) = container.as_con() else { return false };
        self.takes_in(tycon, arguments, arguments.len(), &mut Vec::new())
    }

    /// Unlike the variance, this looks at what the type's variables stand for, and passes over phantoms and indices.
    fn takes_in(&mut self, tycon: TyConId, arguments: &[Type], index: usize, open: &mut Vec<(Type, usize)>) -> bool {
        const DEEPEST: usize = 12;
        let program = self.program;
        let Some(&element) = program.tycon(tycon).parameters.get(index) else { return false };
        let mut arguments = arguments.to_vec();
        arguments.splice(index..arguments.len().min(index + 1), [Type::var(element)]);
        let whole = (Type::con(tycon, arguments), index);
        if open.contains(&whole) || open.len() > DEEPEST {
            return !open.contains(&whole);
        }
        let fields: Vec<Type> =
            self.constructors(tycon).iter().flat_map(|&each| self.field_types(each, &whole.0)).collect();
        open.push(whole);
        let mut inside = |head, arguments: &[Type], index| match head {
            Head::Con(inner)
                if self.library_name(program.tycon(inner).origin).is_none() && !self.constructors(inner).is_empty() =>
            {
                Polarity { positive: true, negative: self.takes_in(inner, arguments, index, open) }
            }
            _ => self.variance_at(head, arguments, index),
        };
        let found = fields.iter().any(|field| polarity_in(element, field, &mut inside).negative);
        open.pop();
        found
    }

    /// How a variable occurs in a type.
    pub fn polarity(&mut self, variable: TyVar, ty: &Type) -> Polarity {
        polarity_in(variable, ty, &mut |head, arguments, index| self.variance_at(head, arguments, index))
    }
}

fn indices_of(constructor: &Constructor) -> &[Type] {
    constructor.result.as_con().map_or(&[], |(_, indices)| indices)
}

fn polarity_in(variable: TyVar, ty: &Type, inside: &mut dyn FnMut(Head, &[Type], usize) -> Polarity) -> Polarity {
    match ty {
        Type::Apply(head, arguments) => {
            let mut found = if *head == Head::Var(variable) { Polarity::POSITIVE } else { Polarity::default() };
            for (index, argument) in arguments.iter().enumerate() {
                let within = polarity_in(variable, argument, inside);
                if within != Polarity::default() {
                    found = found.join(inside(*head, arguments, index).then(within));
                }
            }
            found
        }
        Type::Function(parameter, result) => Polarity::NEGATIVE
            .then(polarity_in(variable, parameter, inside))
            .join(polarity_in(variable, result, inside)),
        Type::Forall(scheme) => {
            let mut constrained = Vec::new();
            scheme.context.iter().flat_map(|given| &given.arguments).for_each(|ty| ty.free_variables(&mut constrained));
            // A dictionary's methods both take and make values.
            if constrained.contains(&variable) { Polarity::BOTH } else { polarity_in(variable, &scheme.body, inside) }
        }
    }
}
