//! Measures: functions of the logic, each known by one equation for a constructor.

use super::expression::result_type;
use super::types::Elaborator;
use super::{Item, Provenance, Result, Scope, Specs, Typed, UnitId};
use crate::Finding;
use crate::rtype::{NU, RType, definition_in, nu, replace, replace_all};
use crate::theory::{Embedding, signature};
use ebb_haskell::Era;
use ebb_haskell::program::{ConId, GlobalId, Role};
use ebb_haskell::types::{Head, Type};
use ebb_logic::{Binary, FunctionId, Representation, Term, TermKind, Var};
use ebb_syntax::annotation::{self as syntax, AnnotationKind, MeasureRole};
use ebb_syntax::{Name, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone)]
pub struct Measure {
    pub function: FunctionId,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub has_equations: bool,
}

pub(super) struct Equation {
    pub function: FunctionId,
    /// The instance of the constructor's type to which it applies.
    pub domain: Type,
    pub fields: Vec<Var>,
    /// Over the fields, and [`NU`] for the constructed value.
    pub fact: Term,
}

/// A measure is here once something uses it; no facts are stated of the others.
#[derive(Default)]
pub(super) struct Measures {
    pub all: Vec<Measure>,
    pub lifted: FxHashMap<GlobalId, Option<super::lift::Lifted>>,
    pub equations: FxHashMap<ConId, Vec<Equation>>,
    /// The reflected functions that are being inlined.
    pub reflecting: FxHashSet<GlobalId>,
    pub calls: super::descent::Calls,
    declared: FxHashMap<usize, usize>,
    speaks_of_sizes: bool,
}

fn declared_measure<'p>(item: &Item<'p>) -> Option<&'p syntax::Measure> {
    if let AnnotationKind::Measure(measure) = &item.annotation.kind { Some(measure) } else { None }
}

/// Whether `ty` is an instance of `domain`.
pub(super) fn is_instance(domain: &Type, ty: &Type) -> bool {
    let mut variables = Vec::new();
    domain.free_variables(&mut variables);
    domain.matches(ty, &variables, &mut Default::default())
}

impl<'p> Specs<'p> {
    pub(super) fn find_length(&mut self) {
        let name = Name::unqualified(Symbol::new("len"));
        let mut items = self.definitions(self.root, name, |kind| matches!(kind, AnnotationKind::Measure(_)));
        items.retain(|item| self.unit(item.unit).provenance >= Provenance::SpecFile);
        let Some(&item) = items.first() else { return };
        let measure = self.measure(item);
        if let Some(measure) = self.report(measure) {
            let is_users = |item: &Item| {
                self.unit(item.unit).provenance <= Provenance::Import
                    && declared_measure(item).is_some_and(|each| each.role == MeasureRole::Instance)
            };
            self.theory.system.functions[measure.function.0 as usize].natural =
                !self.items_named(name.base).iter().any(is_users);
            self.theory.length = Some(measure.function);
        }
    }

    pub fn note_automatic_sizes(&mut self) {
        self.theory.revision += usize::from(!self.measures.speaks_of_sizes);
        self.measures.speaks_of_sizes = true;
    }

    /// Whether an annotation mentions `autolen`, or a recursion may need it.
    pub fn speaks_of_sizes(&self) -> bool {
        self.measures.speaks_of_sizes
    }

    pub fn measures(&self) -> &[Measure] {
        &self.measures.all
    }

    /// The measures in use that give a value of the type an integer.
    pub fn integer_measures(&mut self, ty: &Type) -> Vec<FunctionId> {
        let fits = |measure: &&Measure| match (&measure.parameters[..], ty) {
            ([domain @ Type::Apply(Head::Con(_), _)], _) => is_instance(domain, ty),
            ([Type::Apply(Head::Var(_), wanted)], Type::Apply(Head::Var(_), found)) => {
                !wanted.is_empty() && wanted.len() == found.len()
            }
            _ => false,
        };
        let is_integer = |measure: &&Measure| {
            self.theory.system.functions[measure.function.0 as usize].result == Representation::Int
        };
        self.measures.all.iter().filter(fits).filter(is_integer).map(|measure| measure.function).collect()
    }

    pub fn is_measured(&self, constructor: ConId) -> bool {
        self.measures.equations.contains_key(&constructor)
    }

    /// Whether equations decide each measure that the predicate applies, of a value that the constructor builds.
    pub fn is_decided_at(&self, constructor: ConId, predicate: &Term) -> bool {
        let equations = self.measures.equations.get(&constructor).map_or(&[][..], Vec::as_slice);
        let mut is_decided = true;
        predicate.visit(&mut |part| {
            if let TermKind::Apply(function, arguments) = part.kind()
                && let Some(measure) = self.measures.all.iter().find(|measure| measure.function == *function)
            {
                is_decided &= measure.has_equations
                    && (arguments[..] != [nu()] || equations.iter().any(|each| each.function == *function));
            }
        });
        is_decided
    }

    /// Whether the predicate speaks of no more of the value than its outermost constructor.
    pub fn is_shallow(&self, predicate: &Term) -> bool {
        let is_length = |term: &Term| self.theory.length.is_some_and(|length| *term == Term::apply(length, vec![nu()]));
        let is_constant = |term: &Term| matches!(term.kind(), TermKind::Apply(_, fields) if fields.is_empty());
        match predicate.kind() {
            _ if !predicate.mentions(NU) => !predicate.has_unknown(),
            TermKind::Var(_) | TermKind::Unknown(..) => false,
            TermKind::Apply(function, arguments) if arguments[..] == [nu()] => {
                let all = self.measures.equations.values().flatten().filter(|each| each.function == *function);
                let mut facts = all.map(|each| each.fields.iter().all(|&field| !each.fact.mentions(field))).peekable();
                facts.peek().is_some() && facts.all(|ignores_fields| ignores_fields)
            }
            TermKind::Binary(Binary::Less | Binary::Equal, left, right)
                if *left == Term::int(0) && is_length(right) =>
            {
                true
            }
            TermKind::Binary(Binary::LessOrEqual, left, right) if *left == Term::int(1) && is_length(right) => true,
            TermKind::Binary(Binary::Equal, left, right) if is_length(left) => *right == Term::int(0),
            TermKind::Binary(Binary::Equal, left, right) if *left == nu() => is_constant(right),
            _ => predicate.operands().all(|operand| self.is_shallow(operand)),
        }
    }

    /// What the measures say of a value of type `ty` that the constructor builds from the fields.
    pub fn measure_facts(&self, constructor: ConId, ty: &Type, value: &Term, fields: &[Term]) -> Term {
        let equations = self.measures.equations.get(&constructor).into_iter().flatten();
        Term::and(
            equations
                .filter(|equation| is_instance(&equation.domain, ty))
                .map(|equation| replace_all(&replace(&equation.fact, NU, value), &equation.fields, fields)),
        )
    }

    /// Whether a function on `domain` may be meant for a value of type `ty`.
    fn accepts(&mut self, domain: &Type, ty: Option<&Type>) -> bool {
        let (Some((wanted, _)), Some((found, _))) = (domain.as_con(), ty.and_then(Type::as_con)) else { return true };
        let are_numbers = [wanted, found]
            .iter()
            .all(|&each| matches!(self.theory.embedding(each), Embedding::Integer(_) | Embedding::Real { .. }));
        wanted == found || are_numbers
    }

    /// The application of the measure or field of that name which fits the arguments, and its type.
    pub(super) fn measure_call(
        &mut self,
        from: UnitId,
        name: Name,
        arguments: &[Typed],
        span: Span,
    ) -> Result<Option<(Term, Type)>> {
        let first = arguments.first().and_then(|argument| argument.ty.as_ref());
        let terms: Vec<Term> = arguments.iter().map(|argument| argument.term.clone()).collect();
        let pair = self.program.tuple(2);
        if let (Some(index), [value]) = (["fst", "snd"].iter().position(|&each| name.base == each), &terms[..])
            && first.and_then(Type::as_con).is_none_or(|(tycon, _)| tycon == pair.0)
        {
            return Ok(Some(self.selection(pair.1, index, value, arguments)));
        }
        let is_candidate = |kind: &AnnotationKind| match kind {
            AnnotationKind::Measure(measure) => measure.role != MeasureRole::Instance,
            kind => {
                matches!(kind, AnnotationKind::LiftMeasure(_) | AnnotationKind::Inline(_) | AnnotationKind::Data(_))
            }
        };
        let mut candidates = self.definitions(from, name, is_candidate);
        // Within one file, a measure hides a field of the same name.
        candidates.sort_by_key(|item| {
            (
                self.unit(item.unit).provenance == Provenance::Builtin,
                item.unit != from,
                matches!(item.annotation.kind, AnnotationKind::Data(_)),
            )
        });
        candidates.sort_by_key(|item| first.is_none() && matches!(item.annotation.kind, AnnotationKind::Data(_)));
        let mut misfit = None;
        for item in candidates {
            let mut wanted = Vec::new();
            let (domain, call) = match &item.annotation.kind {
                AnnotationKind::Measure(_) => {
                    let measure = self.measure(item)?;
                    if measure.parameters.len() != arguments.len() {
                        continue;
                    }
                    wanted.clone_from(&measure.parameters);
                    let is_overloaded = self
                        .items_named(name.base)
                        .iter()
                        .filter_map(declared_measure)
                        .any(|each| each.role == MeasureRole::Instance)
                        && (self.unit(item.unit).provenance >= Provenance::SpecFile
                            || declared_measure(&item).is_some_and(|each| each.role == MeasureRole::Class));
                    let call = (
                        Term::apply(measure.function, terms.clone()),
                        result_type(&measure.parameters, &measure.result, arguments),
                    );
                    (measure.parameters.first().filter(|_| !is_overloaded).cloned(), call)
                }
                AnnotationKind::Data(data) => {
                    let (Some((constructor, index)), [value]) =
                        (self.written_field(item.unit, data, name.base), &terms[..])
                    else {
                        continue;
                    };
                    (
                        Some(self.program.constructor(constructor).result.clone()),
                        self.selection(constructor, index, value, arguments),
                    )
                }
                _ => {
                    let Some(global) = self.program.lookup_value(self.unit(item.unit).module, item.name) else {
                        continue;
                    };
                    let (mut parameters, mut result) = (Vec::new(), &self.program.global(global).scheme.body);
                    while let Type::Function(parameter, rest) = result {
                        parameters.push((**parameter).clone());
                        result = rest;
                    }
                    if parameters.len() != arguments.len() {
                        continue;
                    }
                    wanted.clone_from(&parameters);
                    let term = self.lifted_call(global, &self.program.global(global).scheme.body, &terms, span)?;
                    (parameters.first().cloned(), (term, result_type(&parameters, result, arguments)))
                }
            };
            match domain {
                Some(domain) if !self.accepts(&domain, first) => drop(misfit.get_or_insert((domain, call))),
                _ => {
                    let first = usize::from(domain.is_none());
                    Elaborator::new(self).expect_all(wanted.iter().zip(arguments).skip(first), span)?;
                    return Ok(Some(call));
                }
            }
        }
        let is_selector = |global| matches!(self.program.global(global).role, Role::Selector(_));
        match (misfit, first) {
            (Some(_), _) if self.program.lookup_value(self.unit(from).module, name).is_some_and(is_selector) => {
                Ok(None)
            }
            (Some((domain, _)), Some(found)) if self.settings.era == Era::Modern => {
                let (domain, found) = (self.program.show_type(&domain), self.program.show_type(found));
                Err(Finding::spec(span, format!("`{name}` measures a `{domain}`, and is given a `{found}`")))
            }
            (misfit, _) => Ok(misfit.map(|(_, call)| call)),
        }
    }

    fn written_field(&self, unit: UnitId, data: &syntax::Data, label: Symbol) -> Option<(ConId, usize)> {
        data.constructors.iter().find_map(|written| {
            let index = written.fields.iter().position(|(name, _)| *name == Some(label))?;
            let constructor = self.constructor_of(self.tycon_named(unit, data.name), unit, written.name)?;
            (index < self.program.constructor(constructor).fields.len()).then_some((constructor, index))
        })
    }

    fn selection(&mut self, constructor: ConId, index: usize, value: &Term, arguments: &[Typed]) -> (Term, Type) {
        let declared = self.program.constructor(constructor);
        let ty = result_type(std::slice::from_ref(&declared.result), &declared.fields[index].ty, arguments);
        (self.theory.field(constructor, index, value), ty)
    }

    pub(super) fn add_measure(
        &mut self,
        name: Symbol,
        parameters: Vec<Type>,
        result: Type,
        has_equations: bool,
    ) -> Measure {
        let representations = parameters.iter().map(|parameter| self.theory.representation(parameter)).collect();
        let function = signature(name.as_str(), representations, self.theory.representation(&result));
        let measure =
            Measure { function: self.theory.system.add_function(function), parameters, result, has_equations };
        self.measures.all.push(measure.clone());
        self.theory.revision += 1;
        measure
    }

    pub(super) fn measure(&mut self, item: Item<'p>) -> Result<Measure> {
        let key = std::ptr::from_ref(item.annotation).addr();
        if let Some(&known) = self.measures.declared.get(&key) {
            return Ok(self.measures.all[known].clone());
        }
        let written =
            declared_measure(&item).ok_or_else(|| Finding::spec(item.annotation.span, "a measure is needed"))?;
        let ty = Elaborator::new(self).ty(&written.ty, &Scope::of(item.unit), None)?;
        let mut instances = self.items_named(written.name.base);
        let is_builtin = |item: &Item| self.unit(item.unit).provenance == Provenance::Builtin;
        instances.retain(|each| {
            declared_measure(each).is_some_and(|each| each.role == MeasureRole::Instance)
                && (is_builtin(&item) || !is_builtin(each))
        });
        let (arrows, result) = ty.spine();
        let parameters = arrows.iter().map(|arrow| arrow.parameter.erase()).collect();
        self.measures.declared.insert(key, self.measures.all.len());
        let has_equations = !written.equations.is_empty() || !instances.is_empty();
        let measure = self.add_measure(written.name.base, parameters, result.erase(), has_equations);
        self.define(&measure, item, &ty)?;
        for instance in instances.into_iter().filter(|each| !std::ptr::eq(each.annotation, item.annotation)) {
            let Some(written) = declared_measure(&instance) else { continue };
            let ty = Elaborator::new(self).ty(&written.ty, &Scope::of(instance.unit), None)?;
            self.define(&measure, instance, &ty)?;
        }
        Ok(measure)
    }

    /// The values of all enumerations are the same integers, so a measure's instances could not tell two such apart.
    fn check_distinguishable(&mut self, measure: &Measure, domain: Option<&Type>, item: Item<'p>) -> Result<()> {
        let theory = &mut self.theory;
        let mut numbered =
            |ty: &Type| ty.as_con().map(|(tycon, _)| tycon).filter(|&tycon| theory.embedding(tycon) != Embedding::Data);
        let Some(own) = domain.and_then(&mut numbered) else { return Ok(()) };
        let instances = self.measures.all.iter().filter(|each| each.function == measure.function);
        if instances.flat_map(|each| &each.parameters).filter_map(numbered).any(|other| other != own) {
            return Err(Finding::unsupported(item.annotation.span, "instances of one measure for two enumerations"));
        }
        Ok(())
    }

    fn define(&mut self, measure: &Measure, item: Item<'p>, ty: &RType) -> Result<()> {
        let Some(written) = declared_measure(&item) else { return Ok(()) };
        let domain = ty.spine().0.first().map(|arrow| arrow.parameter.erase());
        if written.role == MeasureRole::Instance {
            self.check_distinguishable(measure, domain.as_ref(), item)?;
            self.measures.all.push(Measure { parameters: domain.iter().cloned().collect(), ..measure.clone() });
        }
        for equation in &written.equations {
            let tycon = domain.as_ref().and_then(Type::as_con).map(|(tycon, _)| tycon);
            let constructor = self.constructor_of(tycon, item.unit, equation.constructor);
            let (Some(constructor), Some(domain), 1) = (constructor, &domain, measure.parameters.len()) else {
                return Err(Finding::spec(
                    equation.span,
                    format!("`{}` is not a constructor of what `{}` measures", equation.constructor, written.name),
                ));
            };
            // A polymorphic value is one term at all its types, so equations at different types would contradict.
            let overlaps = |other: &Equation| other.function == measure.function;
            let is_again = self.measures.equations.get(&constructor).is_some_and(|all| all.iter().any(overlaps));
            if is_again && self.unit(item.unit).provenance == Provenance::Root {
                return Err(Finding::spec(
                    equation.span,
                    format!("`{}` has two equations for `{}`", written.name, equation.constructor),
                ));
            }
            let equation = self.equation(measure, constructor, domain, equation, item)?;
            self.measures.equations.entry(constructor).or_default().push(equation);
        }
        self.derive_invariant(measure, ty, item.unit, false, item.annotation.span);
        Ok(())
    }

    fn equation(
        &mut self,
        measure: &Measure,
        constructor: ConId,
        domain: &Type,
        written: &'p syntax::Equation,
        item: Item<'p>,
    ) -> Result<Equation> {
        let types = self.theory.field_types(constructor, domain);
        if types.len() != written.fields.len() {
            return Err(Finding::spec(written.span, format!("`{}` has {} fields", written.constructor, types.len())));
        }
        let (mut scope, mut fields) = (Scope::of(item.unit), Vec::new());
        for (&name, ty) in written.fields.iter().zip(types) {
            let field = self.theory.placeholder(Some(name));
            scope = scope.with_value(name, Term::var(field), Some(ty));
            fields.push(field);
        }
        let value = Term::apply(measure.function, vec![nu()]);
        let body = match written.binder {
            Some(binder) => Elaborator::new(self)
                .predicate(&written.body, &scope.with_value(binder, nu(), Some(measure.result.clone())))?,
            None => {
                let mut elaborator = Elaborator::new(self);
                let value = elaborator.expression(&written.body, &scope)?;
                elaborator.expect(&measure.result, &value, written.body.span)?;
                Term::equal(nu(), value.term)
            }
        };
        if self.unit(item.unit).provenance == Provenance::Root {
            // In the body `NU` is the measure's result, which is no part of the measured value.
            let result = self.theory.placeholder(None);
            let is_structural = self.descends(measure.function, &replace(&body, NU, &Term::var(result)), &fields);
            if !is_structural || body.conjuncts().len() > 1 || !body.is_true() && definition_in(&body).is_none() {
                self.trust("assume", format!("{} of {}", item.name, written.constructor), Some(written.span));
            }
        }
        Ok(Equation { function: measure.function, domain: domain.clone(), fields, fact: replace(&body, NU, &value) })
    }
}
