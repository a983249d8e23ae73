//! A `_` that stands for a whole parameter or result, or for its predicate, asks for its refinement to be inferred.

use super::Generator;
use super::template::{Context, Style};
use crate::rtype::{Forall, RType, Shape};
use ebb_logic::{Sort, Term};
use ebb_syntax::annotation::{Type, TypeKind};
use ebb_termination::Binder;

impl Generator<'_, '_> {
    /// The binder's declared type, with a template for each such hole.
    pub(super) fn with_holes_filled(&mut self, binder: Binder, declared: &RType, style: Style) -> RType {
        match self.specs.attached(binder).signature.filter(|signature| !signature.assumed) {
            Some(signature) => self.fill(&signature.ty, declared, style, &mut Context::new()),
            None => declared.clone(),
        }
    }

    fn fill(&mut self, written: &Type, ty: &RType, style: Style, context: &mut Context) -> RType {
        match (&written.kind, &*ty.shape) {
            (_, Shape::Forall(forall)) => {
                RType::forall(Forall { body: self.fill(written, &forall.body, style, context), ..forall.clone() })
            }
            (TypeKind::Forall { body, .. } | TypeKind::Context(_, body), _) => self.fill(body, ty, style, context),
            (TypeKind::Hole, _) => self.template_in(&ty.erase(), style, context),
            (TypeKind::Refined { predicate, .. }, Shape::Base(_)) if predicate.is_hole() => {
                let sort = self.specs.theory.sort_of(ty);
                ty.strengthen(self.unknown(sort, context, style))
            }
            (TypeKind::Function { parameter, result, .. }, Shape::Function(arrow)) => {
                let is_hole = matches!(parameter.kind, TypeKind::Hole)
                    || matches!(&parameter.kind, TypeKind::Refined { predicate, .. } if predicate.is_hole());
                let refined = if is_hole && !style.is_open {
                    self.fill(parameter, &arrow.parameter, style, context)
                } else {
                    arrow.parameter.clone()
                };
                let binder = arrow.binder.unwrap_or_else(|| self.specs.theory.placeholder(None));
                let sort = self.specs.theory.sort_of(&refined);
                context.extend((sort != Sort::Function).then(|| (Term::var(binder), sort)));
                RType::function(Some(binder), refined, self.fill(result, &arrow.result, style, context))
                    .with_refinement(ty.refinement.clone())
            }
            _ => ty.clone(),
        }
    }
}
