//! The typing rules of patterns.

use super::store::Node;
use super::{Inference, Predicate, Ty};
use crate::input::Outcome;
use crate::program::ConId;
use crate::rename::tree::{LiteralType, Pattern, PatternKind, TermKind};
use crate::types::TyVar;
use ebb_syntax::Span;

impl Inference<'_> {
    /// What the pattern reveals is assumed until the enclosing [`Self::nested`] ends.
    pub(super) fn pattern(&mut self, pattern: &mut Pattern, ty: Ty) -> Outcome<()> {
        pattern.ty = ty;
        let span = pattern.span;
        crate::with_stack(|| match &mut pattern.kind {
            PatternKind::Wildcard => Ok(()),
            PatternKind::As(local, inner) => {
                // A variable of a pattern binding has a type already.
                match self.locals[local.0 as usize] {
                    Ty::UNSET => self.locals[local.0 as usize] = ty,
                    earlier => self.expect(ty, earlier, span)?,
                }
                self.pattern(inner, ty)
            }
            PatternKind::Constructor { id, fields, existentials } => {
                let (ty, _) = self.instantiate(ty, &[], span)?;
                let types = self.constructor_pattern(*id, ty, existentials, span)?;
                fields.iter_mut().zip(types).try_for_each(|(field, ty)| self.pattern(field, ty))
            }
            PatternKind::Literal(literal) => {
                if !matches!(literal.kind, TermKind::Literal(_, LiteralType::Exactly(_))) {
                    self.want_class(self.literal_classes.eq, ty, span)?;
                }
                self.check(literal, ty)
            }
            PatternKind::Lazy(inner) => self.nested(|this| this.pattern(inner, ty)),
            PatternKind::Bang(inner) => self.pattern(inner, ty),
            PatternKind::View(function, inner) => {
                let result = self.unknown();
                let view = self.store.function(ty, result);
                self.check(function, view).and_then(|()| self.pattern(inner, result))
            }
            PatternKind::Typed(inner, written) => {
                let written = self.written(written);
                self.expect(written, ty, span).and_then(|()| self.pattern(inner, ty))
            }
        })
    }

    /// The types of the fields.
    fn constructor_pattern(&mut self, id: ConId, ty: Ty, existentials: &mut Vec<Ty>, span: Span) -> Outcome<Vec<Ty>> {
        let constructor = self.program.constructor(id);
        let mut replaced: Vec<(TyVar, Ty)> = Vec::new();
        // The arguments of the result that a GADT's constructor fixes.
        let mut indices = Vec::new();
        let Some((tycon, written)) = constructor.result.as_con() else { return Ok(Vec::new()) };
        let head = self.program.data_instance_head(constructor.tycon);
        let arguments: Vec<_> = written.iter().map(|_| self.unknown()).collect();
        for (place, (written, &argument)) in written.iter().zip(&arguments).enumerate() {
            let is_new =
                |variable: &TyVar, replaced: &[(TyVar, Ty)]| replaced.iter().all(|(other, _)| other != variable);
            match written.as_var().filter(|variable| is_new(variable, &replaced)) {
                Some(variable) => replaced.push((variable, argument)),
                // What selects a family's instance must be known beforehand.
                None if head.get(place).is_some_and(|own| own.as_var().is_none()) => {
                    let mut variables = Vec::new();
                    written.free_variables(&mut variables);
                    variables.retain(|variable| is_new(variable, &replaced));
                    replaced.extend(variables.into_iter().map(|variable| (variable, self.unknown())));
                    let written = self.store.import(written, &replaced);
                    self.expect(written, argument, span)?;
                }
                None => indices.push((written, argument)),
            }
        }
        let tycon = self.store.con(tycon);
        let result = self.store.apply(tycon, &arguments);
        self.expect(result, ty, span)?;
        let is_plain =
            replaced.len() == constructor.variables.len() && indices.is_empty() && constructor.context.is_empty();
        if !is_plain {
            // An index whose form is known gives the constructor's variables their types outright.
            for (written, argument) in &indices {
                let (mut found, target) = (Default::default(), self.normal_form(*argument));
                written.matches(&target, &constructor.variables, &mut found);
                for (variable, ty) in found {
                    if replaced.iter().all(|(other, _)| *other != variable) {
                        replaced.push((variable, self.store.import(&ty, &[])));
                    }
                }
            }
            self.level += 1;
            for variable in &constructor.variables {
                if replaced.iter().all(|(other, _)| other != variable) {
                    let ty = self.rigid(self.program.fresh_tyvar(variable.name), self.level);
                    existentials.push(ty);
                    replaced.push((*variable, ty));
                }
            }
            let mut context = self.store.import_context(&constructor.context, &replaced);
            for (written, argument) in indices {
                let index = self.store.import(written, &replaced);
                // Nothing is learnt of an index that is unknown, unless the constructor alone decides it.
                if !matches!(self.store.get(argument).1, Node::Unknown(_)) || self.store.rigid_level(index) < self.level
                {
                    context.push(Predicate { class: self.program.known().equality, arguments: vec![argument, index] });
                }
            }
            self.assume(&context, span)?;
        }
        Ok(constructor.fields.iter().map(|field| self.store.import(&field.ty, &replaced)).collect())
    }
}
