//! Turns the types of annotations into refinement types.

use super::refinement_arguments::Position;
use super::scope::Bound;
use super::{Item, Provenance, Result, Scope, Specs};
use crate::rtype::{Base, Forall, PredicateVariable, RType, Shape, nu, replace};
use crate::theory::signature;
use crate::{Fault, Finding};
use ebb_haskell::program::{Form, TyConId};
use ebb_haskell::types::{Head, Scheme, TyVar, Type};
use ebb_logic::{Representation, Term, Var};
use ebb_syntax::annotation::{self as syntax, AnnotationKind, PredicateArgument, PredicateBinder, TypeKind};
use ebb_syntax::{Name, Span, Symbol};

/// The most parts that one annotation may have once its aliases are expanded.
const LARGEST_EXPANSION: usize = 200_000;
const DEEPEST_ALIAS: usize = 200;

/// The state of one annotation's elaboration.
pub(super) struct Elaborator<'s, 'p> {
    pub specs: &'s mut Specs<'p>,
    /// What each type variable's name means.
    pub named: Vec<(Symbol, TyVar)>,
    /// The variables made for names and holes, which the Haskell type will determine.
    pub fresh: Vec<TyVar>,
    parts: usize,
    aliases: usize,
}

/// The name by which a parameter or a component is known to what follows it.
pub(super) fn own_name(ty: &syntax::Type) -> Option<Symbol> {
    match &ty.kind {
        TypeKind::Named(name, _) => Some(*name),
        TypeKind::Refined { binder, .. } => *binder,
        _ => None,
    }
}

/// Makes `variable`, which stood for the value itself, the type's own.
pub(super) fn close(ty: &RType, variable: Var) -> RType {
    let closed = ty.with_refinement(replace(&ty.refinement, variable, &nu()));
    if !closed.mentions(variable) {
        return closed;
    }
    let opened = closed.open(&Term::var(variable));
    match opened.as_base() {
        Some(base) => opened.with_shape(Shape::Base(Base { this: Some(variable), ..base.clone() })),
        None => opened,
    }
}

impl<'s, 'p> Elaborator<'s, 'p> {
    pub fn new(specs: &'s mut Specs<'p>) -> Self {
        Self { specs, named: Vec::new(), fresh: Vec::new(), parts: 0, aliases: 0 }
    }

    pub fn count_part(&mut self, span: Span) -> Result<()> {
        self.parts += 1;
        if self.parts > LARGEST_EXPANSION {
            return Err(Finding::error(
                Fault::Limit,
                span,
                format!("aliases expand to more than {LARGEST_EXPANSION} parts"),
            ));
        }
        Ok(())
    }

    pub fn inside_alias<T>(
        &mut self,
        name: Name,
        span: Span,
        expand: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.aliases == DEEPEST_ALIAS {
            return Err(Finding::spec(span, format!("the alias `{name}` is defined by itself")));
        }
        self.aliases += 1;
        let expanded = expand(self);
        self.aliases -= 1;
        // The user can mend only the use of a built-in alias.
        expanded
            .map_err(|error| if error.span.file == super::index::BUILT_IN { Finding { span, ..error } } else { error })
    }

    pub fn hole(&mut self, hint: Option<&Type>) -> RType {
        hint.map_or_else(|| RType::base(Head::Var(self.fresh_variable(Symbol::new("_"))), Vec::new()), RType::trivial)
    }

    fn fresh_variable(&mut self, name: Symbol) -> TyVar {
        let variable = self.specs.program.fresh_tyvar(name);
        self.fresh.push(variable);
        variable
    }

    /// `hint` is the Haskell type at this place, if it is known.
    pub fn ty(&mut self, ty: &'p syntax::Type, scope: &Scope<'p>, hint: Option<&Type>) -> Result<RType> {
        self.count_part(ty.span)?;
        if let Some(Type::Forall(scheme)) = hint {
            let inner = self.ty(ty, scope, Some(&scheme.body))?;
            let (predicates, body) = match inner.as_forall() {
                Some(forall) if forall.variables.is_empty() => (forall.predicates.clone(), forall.body.clone()),
                // A synonym for a polymorphic type has brought its own quantifier.
                Some(_) => return Ok(inner),
                _ => (Vec::new(), inner),
            };
            let (variables, context) = (scheme.variables.clone(), scheme.context.clone());
            return Ok(RType::forall(Forall { variables, predicates, context, body }));
        }
        match &ty.kind {
            TypeKind::Hole => Ok(self.hole(hint)),
            TypeKind::Var(name, arguments) => self.variable(*name, arguments, scope, hint),
            TypeKind::Con { name, predicates, arguments } => {
                self.named_type(*name, predicates, arguments, ty.span, scope, hint)
            }
            TypeKind::Satisfying(inner, predicates) => {
                let inner = self.ty(inner, scope, hint)?;
                self.refine_abstractly(inner, predicates, Position::AfterType, ty.span, scope)
            }
            TypeKind::Refined { base, predicate, .. } if predicate.is_hole() => self.ty(base, scope, hint),
            TypeKind::Refined { binder, base, predicate } => {
                let name = binder.unwrap_or_else(|| Symbol::new("v"));
                let this = self.specs.theory.placeholder(Some(name));
                let base = self.ty(base, &scope.with_value(name, Term::var(this), hint.cloned()), hint)?;
                let predicate =
                    self.predicate(predicate, &scope.with_value(name, Term::var(this), Some(base.erase())))?;
                Ok(close(&base.strengthen(predicate), this))
            }
            TypeKind::Function { binder, parameter, result } => self.function(*binder, parameter, result, scope, hint),
            TypeKind::Named(name, inner) => Ok(self.binder_type(Some(*name), inner, scope, hint)?.1),
            TypeKind::Forall { variables, predicates, body } => self.forall(variables, predicates, body, scope, hint),
            TypeKind::Context(_, body) => self.ty(body, scope, hint),
            TypeKind::Exists(binders, body) => self.existential(binders, body, ty.span, scope, hint),
            TypeKind::Value(_) => Err(Finding::spec(ty.span, "a type is needed here, not a value")),
        }
    }

    /// The type of a named parameter or field, which may use the name for the value itself.
    pub fn binder_type(
        &mut self,
        name: Option<Symbol>,
        ty: &'p syntax::Type,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<(Var, RType)> {
        let variable = self.specs.theory.placeholder(name);
        let is_short = matches!(ty.kind, TypeKind::Refined { binder: None, .. });
        let inner = match name {
            Some(name) if is_short || scope.find(name).next().is_none() => {
                scope.with_value(name, Term::var(variable), hint.cloned())
            }
            _ => scope.clone(),
        };
        Ok((variable, close(&self.ty(ty, &inner, hint)?, variable)))
    }

    fn function(
        &mut self,
        binder: Option<Symbol>,
        parameter: &'p syntax::Type,
        result: &'p syntax::Type,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        // Files of 2013 may write `(Ord k) ->` for `(Ord k) =>`.
        if let TypeKind::Con { name, .. } = parameter.kind
            && self.specs.program.lookup_class(self.specs.unit(scope.unit).module, name).is_some()
            && self.specs.tycon_named(scope.unit, name).is_none()
            && self
                .specs
                .definitions(scope.unit, name, |kind| matches!(kind, AnnotationKind::TypeAlias { .. }))
                .is_empty()
        {
            return self.ty(result, scope, hint);
        }
        let (parameter_hint, result_hint) = match hint {
            Some(Type::Function(parameter, result)) => (Some(&**parameter), Some(&**result)),
            _ => (None, None),
        };
        let (variable, parameter_type) = self.binder_type(binder, parameter, scope, parameter_hint)?;
        let Some(name) = binder.or(own_name(parameter)) else {
            return Ok(RType::function(None, parameter_type, self.ty(result, scope, result_hint)?));
        };
        self.specs.theory.system.variables[variable.0 as usize].name = Some(name.as_str());
        let inner = scope.with_value(name, Term::var(variable), Some(parameter_type.erase()));
        Ok(RType::function(Some(variable), parameter_type, self.ty(result, &inner, result_hint)?))
    }

    fn forall(
        &mut self,
        variables: &[Symbol],
        predicates: &'p [PredicateBinder],
        body: &'p syntax::Type,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let mut shadowing = Vec::new();
        for &name in variables {
            let variable = self.fresh_variable(name);
            self.named.push((name, variable));
            shadowing.push(variable);
        }
        let (mut predicates, inner) = self.predicate_variables(predicates, scope)?;
        let mut body = self.ty(body, &inner, hint)?;
        self.named.retain(|(_, variable)| !shadowing.contains(variable));
        if let Some(nested) = body.as_forall().filter(|nested| nested.variables.is_empty()).cloned() {
            predicates.extend(nested.predicates);
            body = nested.body;
        }
        Ok(RType::forall(Forall { variables: Vec::new(), predicates, context: Vec::new(), body }))
    }

    pub fn predicate_variables(
        &mut self,
        binders: &'p [PredicateBinder],
        scope: &Scope<'p>,
    ) -> Result<(Vec<PredicateVariable>, Scope<'p>)> {
        let (mut variables, mut inner) = (Vec::new(), scope.clone());
        for binder in binders {
            let types = binder.parameters.iter().map(|(_, ty)| Ok(self.ty(ty, scope, None)?.erase()));
            let parameters = types.collect::<Result<Vec<_>>>()?;
            let function =
                signature(binder.name.as_str(), vec![Representation::Boxed; parameters.len()], Representation::Bool);
            let function = self.specs.theory.system.add_function(function);
            inner = inner.with(binder.name, Bound::Predicate(function, binder));
            variables.push(PredicateVariable { function, parameters });
        }
        Ok((variables, inner))
    }

    fn variable(
        &mut self,
        name: Symbol,
        arguments: &'p [syntax::Type],
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let (head_hint, hints) = hint.and_then(|hint| hint.unapply(arguments.len())).unzip();
        let argument = scope.find(name).find_map(|bound| match bound {
            Bound::Argument(ty, scope) => Some((*ty, scope.clone())),
            _ => None,
        });
        let known = self.specs.program.known();
        let head = match (argument, name.as_str()) {
            (Some((ty, scope)), _) => self.ty(ty, &scope, head_hint.as_ref())?,
            (None, "int") => RType::base(Head::Con(known.int), Vec::new()),
            (None, "bool") => RType::base(Head::Con(known.bool), Vec::new()),
            (None, "real") => RType::base(Head::Con(known.double), Vec::new()),
            (None, _) => {
                let known = self.named.iter().rev().find(|(known, _)| *known == name).map(|(_, variable)| *variable);
                let variable = known.unwrap_or_else(|| {
                    let variable = self.fresh_variable(name);
                    self.named.push((name, variable));
                    variable
                });
                RType::base(Head::Var(variable), Vec::new())
            }
        };
        let Some(base) = head.as_base().filter(|_| !arguments.is_empty()) else { return Ok(head) };
        let mut all = base.arguments.clone();
        for (index, argument) in arguments.iter().enumerate() {
            all.push(self.ty(argument, scope, hints.as_ref().map(|hints| &hints[index]))?);
        }
        Ok(RType::base(base.head, all))
    }

    fn named_type(
        &mut self,
        name: Name,
        predicates: &'p [PredicateArgument],
        arguments: &'p [syntax::Type],
        span: Span,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let program = self.specs.program;
        let hinted = hint
            .and_then(Type::as_con)
            .map(|(tycon, _)| tycon)
            .filter(|&tycon| program.tycon(tycon).origin.name == name.base);
        let is_expanding = scope.find(name.base).any(|bound| matches!(bound, Bound::Alias));
        let aliases = self.specs.definitions(scope.unit, name, |kind| matches!(kind, AnnotationKind::TypeAlias { .. }));
        let alias = aliases.first().copied().filter(|alias| {
            let is_users = self.specs.unit(alias.unit).provenance <= Provenance::Import && name.qualifier.is_none();
            let is_data = |tycon| {
                let declared = program.tycon(tycon);
                !matches!(declared.form, Form::Synonym(_))
                    && (name.qualifier.is_some() || self.specs.theory.library_name(declared.origin).is_none())
            };
            !is_expanding
                && (is_users
                    || hinted.is_none()
                        && (hint.is_some() || !self.specs.tycon_named(scope.unit, name).is_some_and(is_data)))
        });
        let plain = match (
            alias,
            hinted.or_else(|| alias.is_none().then(|| self.specs.tycon_named(scope.unit, name)).flatten()),
        ) {
            (Some(alias), _) => self.alias(alias, arguments, span, scope, hint)?,
            (None, Some(tycon)) => self.constructed(tycon, arguments, span, scope, hint)?,
            (None, None) if is_expanding => {
                return Err(Finding::spec(span, format!("the alias `{name}` is defined by itself")));
            }
            (None, None) => return Err(Finding::spec(span, format!("there is no type or alias `{name}`"))),
        };
        self.refine_abstractly(plain, predicates, Position::AfterName, span, scope)
    }

    fn alias(
        &mut self,
        alias: Item<'p>,
        arguments: &'p [syntax::Type],
        span: Span,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let AnnotationKind::TypeAlias { parameters, body, .. } = &alias.annotation.kind else {
            return Ok(self.hole(hint));
        };
        let is_value = |parameter: &Symbol| parameter.as_str().starts_with(char::is_uppercase);
        if parameters.iter().skip(arguments.len()).any(is_value) || arguments.len() > parameters.len() && hint.is_none()
        {
            let (name, wanted, given) = (alias.name, parameters.len(), arguments.len());
            return Err(Finding::spec(
                span,
                format!("the alias `{name}` takes {wanted} arguments, and is given {given}"),
            ));
        }
        let mut inner = scope.moved_to(alias.unit).with(alias.name.base, Bound::Alias);
        for (&parameter, argument) in parameters.iter().zip(arguments) {
            inner = inner.with(parameter, Bound::Argument(argument, scope.clone()));
        }
        let expanded = self.inside_alias(alias.name, span, |this| this.ty(body, &inner, hint))?;
        let extra = arguments.get(parameters.len()..).unwrap_or_default();
        if extra.is_empty() {
            return Ok(expanded);
        }
        let Some(mut base) = expanded.as_base().filter(|base| base.arguments.len() >= extra.len()).cloned() else {
            return Err(Finding::spec(span, format!("the alias `{}` is given too many arguments", alias.name)));
        };
        for (place, argument) in base.arguments.iter_mut().rev().zip(extra.iter().rev()) {
            *place = self.ty(argument, scope, Some(&place.erase()))?;
        }
        Ok(expanded.with_shape(Shape::Base(base)))
    }

    fn constructed(
        &mut self,
        tycon: TyConId,
        arguments: &'p [syntax::Type],
        span: Span,
        scope: &Scope<'p>,
        hint: Option<&Type>,
    ) -> Result<RType> {
        let program = self.specs.program;
        let declared = program.tycon(tycon);
        if let Form::Synonym(body) = &declared.form {
            let written = Type::con(tycon, declared.parameters.iter().copied().map(Type::var).collect::<Vec<_>>());
            let (body, mut hints) = (
                if declared.parameters.is_empty() { body.clone() } else { program.normalise(&written) },
                Default::default(),
            );
            let extra = arguments.get(declared.parameters.len()..).unwrap_or_default();
            let extra: Vec<TyVar> = extra.iter().map(|_| program.fresh_tyvar(Symbol::new("_"))).collect();
            let body = body.apply(&extra.iter().copied().map(Type::var).collect::<Vec<_>>());
            let parameters: Vec<TyVar> = declared.parameters.iter().copied().chain(extra).collect();
            // A hint has lost its outermost quantifier.
            let unquantified = Scheme::of(&body);
            let variables = [&parameters[..], &unquantified.variables].concat();
            hint.map(|hint| unquantified.body.matches(hint, &variables, &mut hints));
            let mut actual = Vec::new();
            for (index, &parameter) in parameters.iter().enumerate() {
                actual.push((parameter, self.argument(arguments.get(index), scope, hints.get(&parameter))?));
            }
            return Ok(RType::trivial(&body).substitute_types(&actual, program));
        }
        let hints = match hint {
            Some(Type::Apply(Head::Con(hinted), hints)) if *hinted == tycon => Some(&hints[..]),
            _ => None,
        };
        let count = hints.map_or(declared.parameters.len().max(arguments.len()), <[Type]>::len);
        if arguments.len() > count {
            return Err(Finding::spec(span, format!("`{}` is given too many arguments", declared.origin.name)));
        }
        if self.specs.theory.is_tuple(tycon) && arguments.len() == count {
            return self.tuple(tycon, arguments, scope, hints);
        }
        // Without the Haskell type, too few arguments may be meant: the type may be one of a higher kind.
        let is_higher = hints.is_none() && hint.is_some_and(|hint| hint.as_var().is_some()) && arguments.len() < count;
        let mut all = Vec::new();
        for index in 0..if is_higher { arguments.len() } else { count } {
            all.push(self.argument(arguments.get(index), scope, hints.map(|hints| &hints[index]))?);
        }
        Ok(match &all[..] {
            [parameter, result] if tycon == program.known().arrow => {
                RType::function(None, parameter.clone(), result.clone())
            }
            _ if matches!(declared.form, Form::Family) => RType::base(Head::Con(tycon), all).reduced(program),
            _ => RType::base(Head::Con(tycon), all),
        })
    }

    fn argument(&mut self, written: Option<&'p syntax::Type>, scope: &Scope<'p>, hint: Option<&Type>) -> Result<RType> {
        match written {
            Some(written) => self.ty(written, scope, hint),
            None => Ok(self.hole(hint)),
        }
    }

    fn tuple(
        &mut self,
        tycon: TyConId,
        components: &'p [syntax::Type],
        scope: &Scope<'p>,
        hints: Option<&[Type]>,
    ) -> Result<RType> {
        let this = self.specs.theory.placeholder(None);
        let (mut inner, mut all) = (scope.clone(), Vec::new());
        for (index, component) in components.iter().enumerate() {
            let ty = self.ty(component, &inner, hints.map(|hints| &hints[index]))?;
            // A component's own binder does not hide an outer name, which is most often the whole tuple's `v`.
            let is_new =
                |name: &Symbol| matches!(component.kind, TypeKind::Named(..)) || inner.find(*name).next().is_none();
            if let Some(name) = own_name(component).filter(is_new) {
                let term = self.specs.theory.component(tycon, index, &Term::var(this));
                let typed = self.unboxed(term, Some(ty.erase()));
                inner = inner.with(name, Bound::Value(typed));
            }
            all.push(ty);
        }
        Ok(close(&RType::base(Head::Con(tycon), all), this))
    }
}
