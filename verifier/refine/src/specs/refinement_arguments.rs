//! What stands between angle brackets: `Int<p x>`, `[a]<{\x y -> x < y}>`, `(a, b)<p>`.

use super::scope::Bound;
use super::types::{Elaborator, close};
use super::{Result, Scope, Typed};
use crate::Finding;
use crate::rtype::{Base, NU, Predicate, RType, Shape, nu, replace};
use ebb_haskell::Era;
use ebb_haskell::program::TyConId;
use ebb_haskell::types::{Head, Type};
use ebb_logic::{FunctionId, Term};
use ebb_syntax::annotation::{ExprKind, PredicateArgument, PredicateBinder, TypeKind};
use ebb_syntax::{Span, Symbol};

/// Where abstract refinements are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// `T <p> a`
    AfterName,
    /// `(T a)<p>`, `T a <<p>>`
    AfterType,
}

fn predicate_named<'p>(scope: &Scope<'p>, name: Symbol) -> Option<(FunctionId, &'p PredicateBinder)> {
    scope.find(name).find_map(|bound| match bound {
        Bound::Predicate(function, binder) => Some((*function, *binder)),
        _ => None,
    })
}

impl<'p> Elaborator<'_, 'p> {
    /// The arguments fill the type's abstract refinements if it has any, and otherwise refine the value itself.
    pub fn refine_abstractly(
        &mut self,
        ty: RType,
        arguments: &'p [PredicateArgument],
        position: Position,
        span: Span,
        scope: &Scope<'p>,
    ) -> Result<RType> {
        if arguments.is_empty() {
            return Ok(ty);
        }
        if let Some(base @ Base { head: Head::Con(tycon), .. }) = ty.as_base()
            && (position == Position::AfterName && self.relates_to_itself(*tycon)
                || !self.is_about_the_whole(*tycon, &arguments[0], scope))
        {
            if self.specs.theory.is_tuple(*tycon) {
                return self.relate_components(&ty, *tycon, arguments, span, scope);
            }
            let slots = self.specs.predicate_types(&ty.erase());
            let is_partial = base.arguments.len() < self.specs.program.tycon(*tycon).parameters.len();
            if is_partial && !self.specs.data_predicates(*tycon).is_empty() {
                return Err(Finding::unsupported(span, "an abstract refinement of a type that lacks arguments"));
            }
            let is_relation = matches!(&arguments[0], PredicateArgument::Lambda(names, _) if names.len() > 1);
            // In 2013 such an argument was passed over in silence.
            if slots.is_empty() && is_relation && self.specs.settings.era == Era::Of2013 {
                let name = self.specs.program.tycon(*tycon).origin.name;
                self.specs.trust("unchecked", format!("an abstract refinement that {name} does not have"), Some(span));
                return Ok(ty);
            }
            if !slots.is_empty() {
                let surplus = arguments.get(slots.len()..).unwrap_or_default();
                if !surplus.iter().all(says_nothing) {
                    return Err(Finding::spec(
                        span,
                        format!("the type takes only {} abstract refinements", slots.len()),
                    ));
                }
                self.specs.note_predicates_of(*tycon);
                let mut predicates = vec![Predicate::always(); slots.len()];
                for ((argument, slot), predicate) in arguments.iter().zip(&slots).zip(&mut predicates) {
                    *predicate = self.predicate_argument(argument, slot, span, scope)?;
                }
                return Ok(ty.meet(&RType::new(Shape::Base(Base { predicates, this: None, ..stripped(base) }))));
            }
        }
        arguments
            .iter()
            .try_fold(ty, |ty, argument| Ok(ty.meet(&self.refinement(argument, &[], &ty.erase(), span, scope)?)))
    }

    /// Whether the type's first abstract refinement is about values of the type, as of the tails of a stream.
    fn relates_to_itself(&mut self, tycon: TyConId) -> bool {
        let predicates = self.specs.data_predicates(tycon);
        predicates.first().and_then(|first| first.parameters.last()).and_then(Type::head_tycon) == Some(tycon)
    }

    /// Whether the argument is a predicate variable that was declared on this very type.
    fn is_about_the_whole(&mut self, tycon: TyConId, argument: &PredicateArgument, scope: &Scope<'p>) -> bool {
        let PredicateArgument::Apply(name, given) = argument else { return false };
        let Some((_, binder)) = predicate_named(scope, *name) else { return false };
        let own = self.specs.program.tycon(tycon).origin.name;
        binder.parameters.len() == given.len() + 1
            && matches!(binder.parameters.last(), Some((_, last)) if matches!(&last.kind, TypeKind::Con { name, .. } if name.base == own))
    }

    fn relate_components(
        &mut self,
        tuple: &RType,
        tycon: TyConId,
        arguments: &'p [PredicateArgument],
        span: Span,
        scope: &Scope<'p>,
    ) -> Result<RType> {
        let this = self.specs.theory.placeholder(None);
        let opened = tuple.open(&Term::var(this));
        let Some(mut base) = opened.as_base().filter(|base| arguments.len() < base.arguments.len()).cloned() else {
            return Err(Finding::spec(span, "the tuple is given too many abstract refinements"));
        };
        // As in LiquidHaskell, each predicate is given the earlier components from the nearest back.
        let mut earlier = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let term = self.specs.theory.component(tycon, index, &Term::var(this));
            earlier.insert(0, self.unboxed(term, Some(base.arguments[index].erase())));
            let next = &mut base.arguments[index + 1];
            *next = next.meet(&self.refinement(argument, &earlier, &next.erase(), span, scope)?);
        }
        Ok(close(&opened.with_shape(Shape::Base(base)), this))
    }

    fn predicate_argument(
        &mut self,
        argument: &'p PredicateArgument,
        slot: &[Type],
        span: Span,
        scope: &Scope<'p>,
    ) -> Result<Predicate> {
        let Some((value, others)) = slot.split_last() else { return Ok(Predicate::always()) };
        let parameters: Vec<_> = others.iter().map(|_| self.specs.theory.placeholder(None)).collect();
        let typed = |(&parameter, ty): (_, &Type)| Typed { term: Term::var(parameter), ty: Some(ty.clone()) };
        let given: Vec<Typed> = parameters.iter().zip(others).map(typed).collect();
        let refined = self.refinement(argument, &given, value, span, scope)?;
        let body = self.as_predicate(&refined, &nu());
        let body =
            body.ok_or_else(|| Finding::unsupported(span, "an abstract refinement that refines inside its type"))?;
        Ok(Predicate { parameters, body })
    }

    /// All that the type says of the value, if only the components of tuples are refined inside it.
    fn as_predicate(&mut self, ty: &RType, value: &Term) -> Option<Term> {
        let mut parts = vec![replace(&ty.refinement, NU, value)];
        if !ty.is_trivial_inside() {
            let this = self.specs.theory.placeholder(None);
            let opened = ty.open(&Term::var(this));
            let Base { head: Head::Con(tycon), arguments, .. } = opened.as_base()? else { return None };
            for (index, component) in Some(arguments).filter(|_| self.specs.theory.is_tuple(*tycon))?.iter().enumerate()
            {
                let term = self.specs.theory.component(*tycon, index, &Term::var(this));
                let term = self.unboxed(term, Some(component.erase())).term;
                parts.push(replace(&self.as_predicate(component, &term)?, this, value));
            }
        }
        Some(Term::and(parts))
    }

    /// What the argument says of a value of type `value`, given the values that come before it.
    fn refinement(
        &mut self,
        argument: &'p PredicateArgument,
        given: &[Typed],
        value: &Type,
        span: Span,
        scope: &Scope<'p>,
    ) -> Result<RType> {
        let plain = RType::trivial(value);
        let bind = |names: &[Symbol]| {
            if names.len() > given.len() {
                return Err(Finding::spec(span, "the abstract refinement has too many parameters"));
            }
            Ok(names
                .iter()
                .zip(given)
                .fold(scope.clone(), |scope, (&name, typed)| scope.with(name, Bound::Value(typed.clone()))))
        };
        match argument {
            PredicateArgument::Lambda(names, body) => {
                let Some((&last, names)) = names.split_last() else {
                    return Ok(plain.strengthen(self.predicate(body, scope)?));
                };
                Ok(plain.strengthen(self.predicate(body, &bind(names)?.with_value(last, nu(), Some(value.clone())))?))
            }
            PredicateArgument::Typed(names, ty) => self.ty(ty, &bind(names)?, Some(value)),
            PredicateArgument::Apply(name, written) => {
                let Some((function, binder)) = predicate_named(scope, *name) else {
                    return Err(Finding::spec(span, format!("there is no abstract refinement `{name}`")));
                };
                let mut terms =
                    written.iter().map(|each| Ok(self.expression(each, scope)?.term)).collect::<Result<Vec<_>>>()?;
                if terms.len() == binder.parameters.len() && given.is_empty() {
                    return Ok(plain.strengthen(Term::apply(function, terms)));
                }
                let wrong_count =
                    || Finding::spec(span, format!("`{name}` takes {} arguments", binder.parameters.len()));
                let missing = binder.parameters.len().checked_sub(terms.len() + 1).ok_or_else(wrong_count)?;
                // What neither is written nor comes from the type goes by the name in the predicate's declaration.
                for (implicit, _) in &binder.parameters[terms.len()..][..missing.saturating_sub(given.len())] {
                    let found = implicit.and_then(|name| scope.find(name).next());
                    let Some(Bound::Value(typed)) = found else { return Err(wrong_count()) };
                    terms.push(typed.term.clone());
                }
                terms.extend(given.iter().take(missing).map(|typed| typed.term.clone()));
                terms.push(nu());
                Ok(plain.strengthen(Term::apply(function, terms)))
            }
        }
    }
}

/// `{v:a | true}`
fn says_nothing(argument: &PredicateArgument) -> bool {
    let PredicateArgument::Typed(_, ty) = argument else { return false };
    matches!(&ty.kind, TypeKind::Refined { base, predicate, .. }
        if matches!(predicate.kind, ExprKind::Bool(true)) && matches!(&base.kind, TypeKind::Var(_, given) if given.is_empty()))
}

fn stripped(base: &Base) -> Base {
    Base {
        arguments: base.arguments.iter().map(|argument| RType::trivial(&argument.erase())).collect(),
        ..base.clone()
    }
}
