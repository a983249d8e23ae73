//! Notes what is known of each expression, for [`crate::inferred`]. It adds no constraint.

use super::{Generator, Value};
use crate::rtype::RType;
use ebb_logic::{NodeId, Term};
use ebb_syntax::Span;

pub struct Observation {
    pub span: Span,
    /// The hypotheses at and above it hold the facts about `term`.
    pub node: NodeId,
    pub term: Option<Term>,
    pub ty: RType,
}

impl Generator<'_, '_> {
    pub(super) fn observe(&mut self, span: Span, value: &Value) {
        if self.specs.settings.types {
            let (term, ty) = (Some(value.term.clone()), value.ty.clone());
            self.output.observations.push(Observation { span, node: self.at, term, ty });
        }
    }

    pub(super) fn observe_type(&mut self, span: Span, ty: &RType) {
        if self.specs.settings.types {
            self.output.observations.push(Observation { span, node: self.at, term: None, ty: ty.clone() });
        }
    }

    pub(super) fn observe_seriousness(&mut self) {
        for definition in self.program.code().definitions.iter().filter(|_| self.specs.settings.types) {
            let mut serious = Vec::new();
            crate::walk::visit(&definition.body, &mut |expr| {
                serious.extend(self.is_tainted(expr).then_some(expr.span))
            });
            let is_serious = self.taint.has_binder(ebb_termination::Binder::Top(definition.owner));
            serious.extend(crate::inferred::name_span(self.program, definition).filter(|_| is_serious));
            self.output.serious.extend(serious);
        }
    }
}
