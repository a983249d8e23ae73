//! Fits a spec to the Haskell type of what it describes.

use super::types::Elaborator;
use super::{Result, Scope};
use crate::Finding;
use crate::rtype::{Forall, RType};
use ebb_haskell::Program;
use ebb_haskell::program::Form;
use ebb_haskell::types::{Head, Scheme, Substitution, TyVar, Type};
use ebb_syntax::{Span, annotation};

struct Unifier<'a> {
    program: &'a Program,
    /// The spec's own variables, which give way first.
    fresh: &'a [TyVar],
    /// The Haskell type's variables, of which a spec may describe one instance.
    general: &'a [TyVar],
    solution: Substitution,
}

impl Unifier<'_> {
    fn resolve(&self, ty: &Type) -> Type {
        ty.replace(&|variable| self.solution.get(&variable).map(|found| self.resolve(found)))
    }

    fn is_family(&self, ty: &Type) -> bool {
        ty.as_con().is_some_and(|(tycon, _)| matches!(self.program.tycon(tycon).form, Form::Family))
    }

    fn unify(&mut self, haskell: &Type, spec: &Type) -> bool {
        let (haskell, spec) = (self.resolve(haskell), self.resolve(spec));
        if haskell == spec {
            return true;
        }
        for flexible in [self.fresh, self.general] {
            for (one, other) in [(&spec, &haskell), (&haskell, &spec)] {
                if let Some(variable) = one.as_var().filter(|variable| flexible.contains(variable)) {
                    let mut inside = Vec::new();
                    other.free_variables(&mut inside);
                    return !inside.contains(&variable) && self.solution.insert(variable, other.clone()).is_none();
                }
            }
        }
        match (&haskell, &spec) {
            (Type::Forall(a), Type::Forall(b))
                if a.variables != b.variables && a.variables.len() == b.variables.len() =>
            {
                let renaming = b.variables.iter().copied().zip(a.variables.iter().copied().map(Type::var)).collect();
                self.unify(&a.body, &b.body.substitute(&renaming))
            }
            (Type::Forall(scheme), _) => self.unify(&scheme.body, &spec),
            (_, Type::Forall(scheme)) => self.unify(&haskell, &scheme.body),
            (Type::Function(a, b), Type::Function(c, d)) => self.unify(a, c) && self.unify(b, d),
            (Type::Apply(head, these), Type::Apply(other, those)) if head == other && these.len() == those.len() => {
                these.iter().zip(those.iter()).all(|(a, b)| self.unify(a, b))
            }
            _ if self.is_family(&haskell) || self.is_family(&spec) => true,
            (Type::Apply(Head::Var(_), last), _) | (_, Type::Apply(Head::Var(_), last)) if !last.is_empty() => {
                let (Some((a, these)), Some((b, those))) = (haskell.unapply(1), spec.unapply(1)) else { return false };
                self.unify(&a, &b) && self.unify(&these[0], &those[0])
            }
            _ => false,
        }
    }
}

impl<'p> Elaborator<'_, 'p> {
    /// The spec over the Haskell type's own variables, and the instance of that type which it describes.
    pub fn fitted(
        &mut self,
        written: &'p annotation::Type,
        scope: &Scope<'p>,
        scheme: &Scheme,
    ) -> Result<(RType, Substitution)> {
        let spec = self.ty(written, scope, Some(&scheme.body))?;
        self.fit(spec, scheme, written.span)
    }

    pub fn fit(&mut self, spec: RType, scheme: &Scheme, span: Span) -> Result<(RType, Substitution)> {
        let program = self.specs.program;
        let (mut predicates, body) = match spec.as_forall() {
            Some(forall) if forall.variables.is_empty() => (forall.predicates.clone(), forall.body.clone()),
            _ => (Vec::new(), spec),
        };
        let mut unifier =
            Unifier { program, fresh: &self.fresh, general: &scheme.variables, solution: Substitution::default() };
        if !unifier.unify(&scheme.body, &body.erase()) {
            let (spec, haskell) = (program.show_type(&body.erase()), program.show_type(&scheme.body));
            return Err(Finding::spec(span, format!("the spec's type `{spec}` is not the Haskell type `{haskell}`")));
        }
        let solution: Substitution =
            unifier.solution.iter().map(|(&variable, ty)| (variable, unifier.resolve(ty))).collect();
        let replacements: Vec<_> = solution.iter().map(|(&variable, ty)| (variable, RType::trivial(ty))).collect();
        let body = body.substitute_types(&replacements, program);
        let mut variables = scheme.variables.clone();
        body.erase().free_variables(&mut variables);
        for parameter in predicates.iter_mut().flat_map(|predicate| &mut predicate.parameters) {
            *parameter = parameter.substitute(&solution);
        }
        variables.retain(|each| {
            !solution.contains_key(each) && (scheme.variables.contains(each) || self.fresh.contains(each))
        });
        let context = scheme.context.iter().map(|given| given.substitute(&solution)).collect();
        let instance = solution.into_iter().filter(|(variable, _)| scheme.variables.contains(variable)).collect();
        Ok((RType::forall(Forall { variables, predicates, context, body }), instance))
    }
}
