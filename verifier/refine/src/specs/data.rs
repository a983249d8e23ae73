//! Refined data declarations: the types of constructors, abstract refinements and sizes.

use super::scope::Bound;
use super::types::{Elaborator, own_name};
use super::{Item, Provenance, Result, Scope, Specs, Typed};
use crate::Finding;
use crate::rtype::{Base, Forall, Predicate, PredicateVariable, RType, Shape, nu};
use crate::theory::{Polarity, signature};
use ebb_haskell::program::{ConId, TyConId};
use ebb_haskell::types::{Head, Scheme, Type};
use ebb_logic::{FunctionId, Representation, Term, TermKind};
use ebb_syntax::annotation::{self as syntax, AnnotationKind, Data};
use std::rc::Rc;

/// The variances of abstract refinements, each by its type and place, while they are being found.
type OpenVariances = Vec<((TyConId, usize), Polarity)>;

/// Whether a constructor's result has just the constructor's own abstract refinements, as a match takes it to.
fn are_passed_on(own: &[PredicateVariable], result: &[Predicate]) -> bool {
    let is_same = |(variable, predicate): (&PredicateVariable, &Predicate)| {
        let arguments = predicate.parameters.iter().copied().map(Term::var).chain([nu()]).collect();
        predicate.body == Term::apply(variable.function, arguments)
    };
    own.len() <= result.len()
        && own.iter().zip(result).all(is_same)
        && result[own.len()..].iter().all(|predicate| predicate.body.is_true())
}

impl<'p> Specs<'p> {
    /// The annotations of a type, the root's first.
    fn data_annotations(&mut self, tycon: TyConId) -> Vec<(Item<'p>, &'p Data)> {
        let origin = self.program.tycon(tycon).origin;
        self.load_builtin(origin.module);
        let mut found = Vec::new();
        for item in self.items_named(origin.name) {
            if let AnnotationKind::Data(data) = &item.annotation.kind
                && data.name == item.name
                && (self.unit(item.unit).module == origin.module
                    || self.tycon_named(item.unit, data.name) == Some(tycon))
            {
                found.push((item, data));
            }
        }
        found.sort_by_key(|(item, _)| self.unit(item.unit).provenance);
        found
    }

    fn declaration(&mut self, tycon: TyConId) -> Option<(Item<'p>, &'p Data)> {
        self.data_annotations(tycon)
            .into_iter()
            .find(|(_, data)| !data.constructors.is_empty() || !data.predicates.is_empty())
    }

    fn data_elaborator(&mut self, tycon: TyConId, data: &Data) -> Elaborator<'_, 'p> {
        let parameters = self.program.tycon(tycon).parameters.iter().copied();
        let mut elaborator = Elaborator::new(self);
        elaborator.named = data.parameters.iter().copied().zip(parameters).collect();
        elaborator
    }

    /// A type's abstract refinements, over its own parameters.
    pub fn data_predicates(&mut self, tycon: TyConId) -> Rc<[PredicateVariable]> {
        if let Some(known) = self.data_predicates.get(&tycon) {
            return known.clone();
        }
        self.data_predicates.insert(tycon, Rc::from([]));
        let predicates: Rc<[PredicateVariable]> = if tycon == self.program.known().list {
            let function = signature("before", vec![Representation::Boxed; 2], Representation::Bool);
            let element = Type::var(self.program.tycon(tycon).parameters[0]);
            Rc::from([PredicateVariable {
                function: self.theory.system.add_function(function),
                parameters: vec![element; 2],
            }])
        } else if let Some((item, data)) = self.declaration(tycon) {
            let declared =
                self.data_elaborator(tycon, data).predicate_variables(&data.predicates, &Scope::of(item.unit));
            self.report(declared).map_or(Rc::from([]), |(predicates, _)| predicates.into())
        } else {
            Rc::from([])
        };
        self.data_predicates.insert(tycon, predicates.clone());
        predicates
    }

    /// The parameter types of each abstract refinement of a type.
    pub fn predicate_types(&mut self, ty: &Type) -> Vec<Vec<Type>> {
        let Some((tycon, arguments)) = ty.as_con() else { return Vec::new() };
        let parameters = &self.program.tycon(tycon).parameters;
        let predicates = self.data_predicates(tycon);
        if predicates.is_empty() || arguments.len() < parameters.len() {
            return Vec::new();
        }
        let actual = parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        predicates
            .iter()
            .map(|predicate| predicate.parameters.iter().map(|ty| ty.substitute(&actual)).collect())
            .collect()
    }

    pub(super) fn note_predicates_of(&mut self, tycon: TyConId) {
        if tycon == self.program.known().list && !self.orders_lists {
            self.orders_lists = true;
            self.theory.revision += 1;
        }
    }

    /// How the fields of a type use one of its abstract refinements. An unused one counts as covariant.
    pub fn predicate_variance(&mut self, tycon: TyConId, index: usize) -> Polarity {
        if let Some(&known) = self.predicate_variances.get(&(tycon, index)) {
            return known;
        }
        let mut open = vec![((tycon, index), Polarity::default())];
        loop {
            let before = open.clone();
            for (place, &((tycon, index), known)) in before.iter().enumerate() {
                open[place].1 = known.join(self.polarity_in_fields(tycon, index, &mut open));
            }
            if open == before {
                let Some(unused) = open.iter_mut().find(|(_, found)| *found == Polarity::default()) else { break };
                unused.1 = Polarity::POSITIVE;
            }
        }
        self.predicate_variances.extend(open);
        self.predicate_variances[&(tycon, index)]
    }

    fn polarity_in_fields(&mut self, tycon: TyConId, index: usize, open: &mut OpenVariances) -> Polarity {
        let mut found = Polarity::default();
        for &constructor in self.theory.constructors(tycon) {
            // A constructor's own signature has its own names for the abstract refinements.
            let ty = self.constructor_type(constructor);
            let Some(variable) = ty.as_forall().and_then(|forall| forall.predicates.get(index)) else { continue };
            for field in ty.spine().0 {
                found = found.join(self.predicate_polarity(variable.function, &field.parameter, open));
            }
        }
        found
    }

    fn predicate_variance_so_far(&self, key: (TyConId, usize), open: &mut OpenVariances) -> Polarity {
        let so_far = open.iter().find(|(each, _)| *each == key).map(|(_, found)| found);
        self.predicate_variances.get(&key).or(so_far).copied().unwrap_or_else(|| {
            open.push((key, Polarity::default()));
            Polarity::default()
        })
    }

    fn predicate_polarity(&mut self, function: FunctionId, ty: &RType, open: &mut OpenVariances) -> Polarity {
        let within = |term: &Term| {
            let applies = |term: &Term| matches!(term.kind(), TermKind::Apply(applied, _) if *applied == function);
            let mut buried = false;
            term.conjuncts()
                .iter()
                .filter(|part| !applies(part))
                .for_each(|part| part.visit(&mut |part| buried |= applies(part)));
            Polarity { positive: buried || term.conjuncts().iter().any(applies), negative: buried }
        };
        let mut found = within(&ty.refinement);
        match &*ty.shape {
            Shape::Base(base) => {
                for (index, argument) in base.arguments.iter().enumerate() {
                    let variance = self.theory.variance_in(base, index);
                    found = found.join(variance.then(self.predicate_polarity(function, argument, open)));
                }
                for (index, predicate) in base.predicates.iter().enumerate() {
                    let Head::Con(tycon) = base.head else { continue };
                    found =
                        found.join(self.predicate_variance_so_far((tycon, index), open).then(within(&predicate.body)));
                }
                found
            }
            Shape::Function(arrow) => {
                let parameter = Polarity::NEGATIVE.then(self.predicate_polarity(function, &arrow.parameter, open));
                found.join(parameter).join(self.predicate_polarity(function, &arrow.result, open))
            }
            Shape::Forall(forall) => self.predicate_polarity(function, &forall.body, open),
        }
    }

    /// Whether the type asks anything of the values that it takes in, as a parameter or anywhere in its result.
    pub fn has_precondition(&mut self, ty: &RType) -> bool {
        match &*ty.shape {
            Shape::Forall(forall) => self.has_precondition(&forall.body),
            Shape::Function(arrow) => !arrow.parameter.is_trivial() || self.has_precondition(&arrow.result),
            Shape::Base(base) => {
                let in_arguments = base.arguments.iter().enumerate().any(|(index, argument)| {
                    !argument.is_trivial()
                        && (self.theory.variance_in(base, index).negative || self.has_precondition(argument))
                });
                in_arguments
                    || base.predicates.iter().enumerate().any(|(index, predicate)| {
                        !predicate.body.is_true()
                            && matches!(base.head, Head::Con(tycon) if self.predicate_variance(tycon, index).negative)
                    })
            }
        }
    }

    /// A function from the fields, quantified over the constructor's variables and its type's abstract refinements.
    pub fn constructor_type(&mut self, constructor: ConId) -> RType {
        if let Some(known) = self.constructors.get(&constructor) {
            return known.clone();
        }
        let written = self.written_constructor(constructor);
        let ty = match self.report(written).flatten() {
            Some(ty) => ty,
            None if constructor == self.program.known().cons => self.cons_type(),
            None => {
                let fields = self.program.constructor(constructor).fields.iter().rev();
                let result = self.constructed_type(constructor);
                let body =
                    fields.fold(result, |result, field| RType::function(None, RType::trivial(&field.ty), result));
                self.quantified(constructor, body)
            }
        };
        self.constructors.insert(constructor, ty.clone());
        ty
    }

    /// Whether some field has a refinement of its own, which is not an abstract one.
    pub fn has_refined_fields(&mut self, constructor: ConId) -> bool {
        let ty = self.constructor_type(constructor);
        ty.as_forall().is_none_or(|forall| forall.predicates.is_empty())
            && ty.spine().0.iter().any(|field| !field.parameter.refinement.is_true())
    }

    fn constructed_type(&mut self, constructor: ConId) -> RType {
        let declared = self.program.constructor(constructor);
        let mut predicates = Vec::new();
        for variable in self.data_predicates(declared.tycon).iter() {
            let parameters: Vec<_> =
                variable.parameters.iter().skip(1).map(|_| self.theory.placeholder(None)).collect();
            let arguments = parameters.iter().copied().map(Term::var).chain([nu()]).collect();
            predicates.push(Predicate { parameters, body: Term::apply(variable.function, arguments) });
        }
        let plain = RType::trivial(&declared.result);
        plain.as_base().map_or(plain.clone(), |base| RType::new(Shape::Base(Base { predicates, ..base.clone() })))
    }

    fn quantified(&mut self, constructor: ConId, body: RType) -> RType {
        let declared = self.program.constructor(constructor);
        let types = self.predicate_types(&declared.result);
        let variables = self.data_predicates(declared.tycon);
        let predicates = variables
            .iter()
            .zip(types)
            .map(|(variable, parameters)| PredicateVariable { function: variable.function, parameters });
        let (variables, context) = (declared.variables.clone(), declared.context.clone());
        RType::forall(Forall { variables, predicates: predicates.collect(), context, body })
    }

    /// `x:a -> [a<p x>]<p> -> [a]<p>`
    fn cons_type(&mut self) -> RType {
        let known = *self.program.known();
        let (list, head) = (self.constructed_type(known.cons), self.theory.placeholder(None));
        let Some(mut tail) = list.as_base().cloned() else { return list };
        let element = tail.arguments[0].clone();
        tail.arguments[0] = element.strengthen(tail.predicates[0].apply(&[Term::var(head), nu()]));
        let body = RType::function(Some(head), element, RType::function(None, RType::new(Shape::Base(tail)), list));
        self.quantified(known.cons, body)
    }

    fn written_constructor(&mut self, constructor: ConId) -> Result<Option<RType>> {
        let declared = self.program.constructor(constructor);
        let body = declared
            .fields
            .iter()
            .rev()
            .fold(declared.result.clone(), |result, field| Type::function(field.ty.clone(), result));
        let scheme = Scheme { variables: declared.variables.clone(), context: declared.context.clone(), body };
        let is_own = |written: &&syntax::Constructor| written.name.base == declared.origin.name;
        // Each instance of a data family has an annotation of its own.
        let all = match declared.result.head_tycon() {
            Some(family) if family != declared.tycon => self.data_annotations(family),
            _ => Vec::from_iter(self.declaration(declared.tycon)),
        };
        let found = all.into_iter().find_map(|(item, data)| Some((item, data, data.constructors.iter().find(is_own)?)));
        let Some((item, data, written)) = found else { return self.constructor_signature(constructor, &scheme) };
        if let Some((other, signature)) =
            self.constructor_item(constructor).filter(|(other, _)| other.unit == self.root)
        {
            self.trust(
                "unchecked",
                format!("the signature of {}, which its data annotation hides", other.name),
                Some(signature.span),
            );
        }
        if written.fields.len() != declared.fields.len() {
            return Err(Finding::spec(
                written.span,
                format!("`{}` has {} fields", written.name, declared.fields.len()),
            ));
        }
        let mut scope = Scope::of(item.unit);
        for (binder, variable) in data.predicates.iter().zip(self.data_predicates(declared.tycon).iter()) {
            scope = scope.with(binder.name, Bound::Predicate(variable.function, binder));
        }
        let mut result = self.constructed_type(constructor);
        let mut elaborator = Elaborator::new(self);
        let mut fields = Vec::new();
        for ((label, ty), field) in written.fields.iter().zip(&declared.fields) {
            let (binder, refined) = elaborator.binder_type(*label, ty, &scope, Some(&field.ty))?;
            if let Some(name) = label.or(own_name(ty)) {
                scope = scope.with_value(name, Term::var(binder), Some(field.ty.clone()));
            }
            fields.push((binder, refined));
        }
        if let Some(refined) = &written.result {
            let refined = elaborator.ty(refined, &scope, Some(&declared.result))?;
            result = if refined.as_base().is_some_and(|base| base.predicates.is_empty()) {
                refined.meet(&result)
            } else {
                refined
            };
        }
        let body = fields
            .into_iter()
            .rev()
            .fold(result, |result, (binder, field)| RType::function(Some(binder), field, result));
        let (fitted, instance) = elaborator.fit(body, &scheme, written.span)?;
        if !instance.is_empty() {
            return Err(Finding::spec(
                written.span,
                format!("the fields of `{}` do not have their Haskell types", written.name),
            ));
        }
        let ty = self.quantified(constructor, fitted.body().clone());
        self.note_constructor(&ty, item, constructor, written.span);
        Ok(Some(ty))
    }

    fn constructor_item(&self, constructor: ConId) -> Option<(Item<'p>, &'p syntax::Signature)> {
        let is_own = |item: &Item| {
            self.unit(item.unit).provenance <= Provenance::Import
                && self.constructor_named(item.unit, item.name) == Some(constructor)
        };
        let items = self.items_named(self.program.constructor(constructor).origin.name);
        items.into_iter().filter(is_own).find_map(|item| Some((item, item.signature?)))
    }

    fn constructor_signature(&mut self, constructor: ConId, scheme: &Scheme) -> Result<Option<RType>> {
        let Some((item, signature)) = self.constructor_item(constructor) else { return Ok(None) };
        let ty = Elaborator::new(self).fitted(&signature.ty, &Scope::of(item.unit), scheme)?.0;
        let held = self.data_predicates(self.program.constructor(constructor).tycon).len();
        if ty.as_forall().is_some_and(|forall| forall.predicates.len() > held) {
            let message = format!("`{}` has an abstract refinement that its type does not declare", item.name);
            return Err(Finding::spec(signature.span, message));
        }
        self.note_constructor(&ty, item, constructor, signature.span);
        // Values of an imported type are also built where nothing checks their fields.
        let is_imported = self.program.constructor(constructor).origin.module != self.program.root();
        if item.unit == self.root && is_imported && !ty.is_trivial() {
            self.trust("assume", item.name, Some(signature.span));
        }
        Ok(Some(ty))
    }

    fn note_constructor(&mut self, ty: &RType, item: Item, constructor: ConId, span: ebb_syntax::Span) {
        let provenance = self.unit(item.unit).provenance;
        self.scrape(ty, provenance);
        let result = ty.spine().1;
        let is_inside_refined = result.as_base().is_some_and(|base| {
            let own = ty.as_forall().map_or(&[][..], |forall| &forall.predicates);
            !base.arguments.iter().all(RType::is_trivial) || !are_passed_on(own, &base.predicates)
        });
        if provenance == Provenance::Root && is_inside_refined {
            self.trust("assume", self.program.constructor(constructor).origin.name, Some(span));
        } else if provenance == Provenance::Root && !result.refinement.is_true() {
            self.refined_results.push((constructor, span));
        }
    }

    /// The size that `data T [size]` gives a value, or a list's length.
    pub fn declared_size(&mut self, ty: &Type, value: &Term) -> Option<Term> {
        let (tycon, _) = ty.as_con()?;
        if !self.theory.has_finite_values(tycon) {
            return None;
        }
        let Some((item, name)) =
            self.data_annotations(tycon).into_iter().find_map(|(item, data)| Some((item, data.size?)))
        else {
            let is_automatic = |item: &Item| matches!(item.annotation.kind, AnnotationKind::AutoSize(_));
            let is_automatic = self.items_named(self.program.tycon(tycon).origin.name).iter().any(is_automatic);
            return match self.theory.length {
                Some(length) if tycon == self.program.known().list => Some(Term::apply(length, vec![value.clone()])),
                _ if is_automatic => self.theory.automatic_size(ty, value),
                _ => None,
            };
        };
        let argument = Typed { term: value.clone(), ty: Some(ty.clone()) };
        let size = Elaborator::new(self).call(name, vec![argument], item.annotation.span, &Scope::of(item.unit));
        self.report(size).map(|size| size.term)
    }
}
