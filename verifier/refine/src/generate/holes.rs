//! A `_` that stands for a whole parameter or result asks for its refinement to be inferred.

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
            (TypeKind::Function { parameter, result, .. }, Shape::Function(arrow)) => {
                let is_inferred = matches!(parameter.kind, TypeKind::Hole) && !style.is_open;
                let refined = if is_inferred {
                    self.template_in(&arrow.parameter.erase(), style, context)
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
