//! Qualifiers: the defaults, those that users write, and those scraped from specs.

use super::types::Elaborator;
use super::{Provenance, Result, Scope, Specs, UnitId};
use crate::rtype::{NU, RType, Shape};
use ebb_haskell::types::{Head, Type};
use ebb_logic::{Qualifier, Representation, Sort, Term, TermKind, Var};
use ebb_syntax::Symbol;
use ebb_syntax::annotation::{self as syntax, AnnotationKind};
use rustc_hash::FxHashMap;

/// The most parameters of a scraped qualifier, with the refined value.
const MOST_PARAMETERS: usize = 5;

#[derive(Default)]
pub(super) struct Qualifiers {
    /// The variable for each place and sort, shared so that equal qualifiers have equal bodies.
    parameters: FxHashMap<(usize, Sort), Var>,
    known: FxHashMap<(Vec<Var>, Term), usize>,
    /// How many measures have their default qualifiers.
    measures: usize,
    has_defaults: bool,
}

/// Lets each type variable stand for any sort.
fn generalise(sort: &Sort, variables: &mut Vec<u32>) -> Sort {
    match sort {
        Sort::Rigid(variable) => {
            if !variables.contains(variable) {
                variables.push(*variable);
            }
            Sort::Any(variables.iter().position(|known| known == variable).unwrap_or_default() as u32)
        }
        Sort::Set(element) => Sort::Set(generalise(element, variables).into()),
        Sort::Data(tycon, arguments) => {
            Sort::Data(*tycon, arguments.iter().map(|each| generalise(each, variables)).collect())
        }
        _ => sort.clone(),
    }
}

fn orders(a: &Term, b: &Term) -> [Term; 5] {
    let (a, b) = (|| a.clone(), || b.clone());
    [
        Term::less(a(), b()),
        Term::at_most(a(), b()),
        Term::equal(a(), b()),
        Term::at_most(b(), a()),
        Term::less(b(), a()),
    ]
}

impl<'p> Specs<'p> {
    /// The first parameter is the refined value.
    pub fn add_qualifier(&mut self, parameters: &[(Var, Sort)], body: &Term, tier: u8) {
        if parameters.iter().any(|(_, sort)| *sort == Sort::Function) {
            return;
        }
        let (system, mut variables) = (&mut self.theory.system, Vec::new());
        let mut shared = Vec::new();
        for (place, (_, sort)) in parameters.iter().enumerate() {
            let sort = generalise(sort, &mut variables);
            shared.push(
                *self
                    .qualifiers
                    .parameters
                    .entry((place, sort.clone()))
                    .or_insert_with(|| system.add_variable(None, sort)),
            );
        }
        let body = body.substitute(&|found| {
            parameters.iter().position(|(each, _)| *each == found).map(|at| Term::var(shared[at]))
        });
        let at = *self.qualifiers.known.entry((shared.clone(), body.clone())).or_insert_with(|| {
            system.qualifiers.push(Qualifier { parameters: shared, body, tier });
            system.qualifiers.len() - 1
        });
        system.qualifiers[at].tier = system.qualifiers[at].tier.min(tier);
    }

    /// Makes a qualifier of each conjunct in a spec.
    pub(super) fn scrape(&mut self, ty: &RType, provenance: Provenance) {
        self.scrape_within(ty, &mut Vec::new(), u8::from(provenance >= Provenance::SpecFile));
    }

    fn scrape_within(&mut self, ty: &RType, binders: &mut Vec<(Var, Sort)>, tier: u8) {
        let depth = binders.len();
        if !ty.refinement.is_true() {
            let sort = self.theory.sort_of(ty);
            self.scrape_term(&ty.refinement, sort, binders, tier);
        }
        match &*ty.shape {
            _ if ty.is_trivial_inside() => {}
            Shape::Base(base) => {
                if let (Some(this), head) = (base.this, base.head) {
                    binders.push((this, self.theory.sort_of(ty)));
                    if let Head::Con(tuple) = head
                        && self.theory.is_tuple(tuple)
                    {
                        self.scrape_components(base, tuple, this, binders, tier);
                    }
                }
                base.arguments.iter().for_each(|argument| self.scrape_within(argument, binders, tier));
                let slots = if base.predicates.is_empty() { Vec::new() } else { self.predicate_types(&ty.erase()) };
                for (predicate, slot) in base.predicates.iter().zip(slots) {
                    let sorts: Vec<Sort> = slot.iter().map(|ty| self.theory.sort_of_type(ty)).collect();
                    binders.extend(predicate.parameters.iter().copied().zip(sorts.iter().cloned()));
                    sorts
                        .last()
                        .into_iter()
                        .for_each(|sort| self.scrape_term(&predicate.body, sort.clone(), binders, tier));
                }
            }
            Shape::Function(function) => {
                self.scrape_within(&function.parameter, binders, tier);
                binders.extend(function.binder.map(|binder| (binder, self.theory.sort_of(&function.parameter))));
                self.scrape_within(&function.result, binders, tier);
            }
            Shape::Forall(forall) => self.scrape_within(&forall.body, binders, tier),
        }
        binders.truncate(depth);
    }

    /// The components of a dependent tuple become parameters of their own.
    fn scrape_components(
        &mut self,
        base: &crate::rtype::Base,
        tuple: ebb_haskell::program::TyConId,
        this: Var,
        binders: &mut Vec<(Var, Sort)>,
        tier: u8,
    ) {
        let mut named: Vec<(Term, Var)> = Vec::new();
        for (index, component) in base.arguments.iter().enumerate() {
            let sort = self.theory.sort_of(component);
            let rename = &mut |term: &Term| {
                named.iter().find(|(each, _)| each == term).map(|(_, variable)| Term::var(*variable))
            };
            self.scrape_term(&component.refinement.rewrite(rename), sort.clone(), binders, tier);
            let variable = self.theory.placeholder(None);
            named.push((self.theory.component(tuple, index, &Term::var(this)), variable));
            binders.push((variable, sort));
        }
    }

    fn scrape_term(&mut self, refinement: &Term, sort: Sort, binders: &[(Var, Sort)], tier: u8) {
        for conjunct in refinement.conjuncts() {
            let mut parameters = vec![(NU, sort.clone())];
            conjunct.visit(&mut |term| {
                if let TermKind::Var(variable) = term.kind()
                    && parameters.iter().all(|(known, _)| known != variable)
                {
                    parameters.extend(binders.iter().rev().find(|(binder, _)| binder == variable).cloned());
                }
            });
            if parameters.len() > MOST_PARAMETERS || conjunct.is_false() {
                continue;
            }
            let tier = tier.max(parameters.len().saturating_sub(3) as u8);
            if conjunct.mentions(NU) {
                self.add_qualifier(&parameters, conjunct, tier);
            } else {
                parameters.remove(0);
            }
            // A loop's parameters may come in another order than the spec's.
            for other in usize::from(conjunct.mentions(NU))..parameters.len() {
                parameters.swap(0, other);
                self.add_qualifier(&parameters, conjunct, tier + 1);
            }
        }
    }

    pub(super) fn written_qualifier(
        &mut self,
        written: &'p [(Symbol, syntax::Type)],
        body: &'p syntax::Expr,
        scope: &Scope<'p>,
        tier: u8,
    ) -> Result<()> {
        let mut elaborator = Elaborator::new(self);
        let (mut scope, mut parameters) = (scope.clone(), Vec::new());
        for (name, ty) in written {
            // A sort that cannot be read, such as `List List a`, stands for any.
            let ty = elaborator.ty(ty, &scope, None).unwrap_or_else(|_| elaborator.hole(None)).erase();
            let variable = elaborator.specs.theory.placeholder(Some(*name));
            parameters.push((variable, elaborator.specs.theory.sort_of_type(&ty)));
            scope = scope.with_value(*name, Term::var(variable), Some(ty));
        }
        let body = elaborator.predicate(body, &scope)?;
        for conjunct in body.conjuncts().iter().filter(|conjunct| !conjunct.is_false()) {
            let used = parameters
                .iter()
                .enumerate()
                .filter(|(place, (variable, _))| *place == 0 || conjunct.mentions(*variable));
            self.add_qualifier(&used.map(|(_, parameter)| parameter.clone()).collect::<Vec<_>>(), conjunct, tier);
        }
        Ok(())
    }

    /// Adds the defaults and the imported qualifiers, and those of each measure that has come into use.
    pub fn complete_qualifiers(&mut self) {
        if !std::mem::replace(&mut self.qualifiers.has_defaults, true) {
            self.add_defaults();
            for (index, unit) in
                self.units.clone().into_iter().enumerate().filter(|(_, unit)| unit.provenance != Provenance::Root)
            {
                for annotation in unit.annotations {
                    if let AnnotationKind::Qualifier { parameters, body, .. } = &annotation.kind {
                        let is_general = self.program.module(unit.module).name == "Prelude";
                        drop(self.written_qualifier(parameters, body, &Scope::of(UnitId(index)), u8::from(is_general)));
                    }
                }
            }
        }
        while let Some(measure) = self.measures().get(self.qualifiers.measures).cloned() {
            self.qualifiers.measures += 1;
            if let [domain] = &measure.parameters[..] {
                let is_length = Some(measure.function) == self.theory.length;
                self.add_measure_defaults(
                    &|value| Term::apply(measure.function, vec![value]),
                    domain,
                    &measure.result,
                    u8::from(!is_length),
                );
            }
        }
    }

    fn add_defaults(&mut self) {
        let [v, x, y] = [(); 3].map(|()| self.theory.placeholder(None));
        let (value, other, third) = (Term::var(v), Term::var(x), Term::var(y));
        for sort in [Sort::Int, Sort::Real] {
            for body in orders(&value, &Term::int(0))
                .into_iter()
                .chain([Term::negation(Term::equal(value.clone(), Term::int(0)))])
            {
                self.add_qualifier(&[(v, sort.clone())], &body, 0);
            }
        }
        let any = [(v, Sort::Rigid(0)), (x, Sort::Rigid(0))];
        for body in orders(&value, &other) {
            self.add_qualifier(&any, &body, 0);
        }
        self.add_qualifier(&any, &Term::negation(Term::equal(value.clone(), other.clone())), 1);
        self.add_qualifier(&[(v, Sort::Bool)], &value, 0);
        self.add_qualifier(&[(v, Sort::Bool)], &Term::negation(value.clone()), 0);
        let integers = [(v, Sort::Int), (x, Sort::Int), (y, Sort::Int)];
        let near = |offset: i32| Term::sum(other.clone(), Term::int(offset));
        for body in [Term::equal(value.clone(), Term::int(1)), Term::at_most(Term::int(-1), value.clone())] {
            self.add_qualifier(&integers[..1], &body, 1);
        }
        for body in [Term::at_most(value.clone(), near(1)), Term::at_most(near(-1), value.clone())] {
            self.add_qualifier(&integers[..2], &body, 1);
        }
        let sum = Term::sum(other.clone(), third.clone());
        let difference = Term::difference(other, third);
        for body in [
            Term::equal(value.clone(), sum),
            Term::equal(value.clone(), difference.clone()),
            Term::at_most(value, difference),
        ] {
            self.add_qualifier(&integers, &body, 2);
        }
    }

    /// Comparisons of a measure with 0, with itself on another value, and with an integer.
    pub fn add_measure_defaults(&mut self, measure: &dyn Fn(Term) -> Term, domain: &Type, result: &Type, tier: u8) {
        let [v, x] = [(); 2].map(|()| self.theory.placeholder(None));
        let sort = self.theory.sort_of_type(domain);
        let twin = match &sort {
            Sort::Data(tycon, arguments) => {
                let vary = |(place, sort): (usize, &Sort)| {
                    if matches!(sort, Sort::Rigid(_)) { Sort::Rigid(u32::MAX - place as u32) } else { sort.clone() }
                };
                Sort::Data(*tycon, arguments.iter().enumerate().map(vary).collect())
            }
            sort => sort.clone(),
        };
        let (of_value, of_other) = (measure(Term::var(v)), measure(Term::var(x)));
        let (one, two) = ([(v, sort.clone())], [(v, sort.clone()), (x, twin)]);
        match self.theory.representation(result) {
            Representation::Int => {
                orders(&of_value, &Term::int(0))[2..].iter().for_each(|body| self.add_qualifier(&one, body, tier));
                orders(&of_value, &of_other).iter().for_each(|body| self.add_qualifier(&two, body, tier));
                for body in orders(&of_value, &Term::var(x)) {
                    self.add_qualifier(&[(v, sort.clone()), (x, Sort::Int)], &body, 1);
                    self.add_qualifier(&[(x, Sort::Int), (v, sort.clone())], &body, 1);
                }
                // What a loop with an accumulator returns.
                let total = self.theory.placeholder(None);
                let body = Term::equal(Term::var(total), Term::sum(Term::var(x), of_value));
                self.add_qualifier(&[(total, Sort::Int), (v, sort), (x, Sort::Int)], &body, 2);
            }
            Representation::Bool => {
                [of_value.clone(), Term::negation(of_value)].iter().for_each(|body| self.add_qualifier(&one, body, 1))
            }
            _ => self.add_qualifier(&two, &Term::equal(of_value, of_other), 1),
        }
    }
}
