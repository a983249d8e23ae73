//! Local bindings and lazy patterns.

use super::{Desugarer, force};
use crate::core::{self, Arm, Binding, Bindings, Expr, ExprKind, LocalId, Missing};
use crate::rename::tree::{self, Binder, Group, Pattern, PatternKind};
use ebb_syntax::Span;

impl Desugarer<'_, '_> {
    pub(super) fn groups(&mut self, groups: &[Group], body: Expr) -> Expr {
        groups.iter().rfold(body, |body, group| match group.bindings.as_slice() {
            [only] if !group.recursive => self.single(only, body),
            bindings => self.recursive(bindings, body),
        })
    }

    /// Binds the variables of a simple pattern, without matching it yet.
    pub(super) fn lazy_match(&mut self, pattern: &Pattern, value: Expr, span: Span, body: Expr) -> Expr {
        let mut aliases = Vec::new();
        let bindings = match self.lazy_pattern(pattern, &mut aliases) {
            core::Pattern { local, parts: None } => Bindings::Single(Binding { local, value, span }),
            pattern => Bindings::Pattern(pattern, value),
        };
        let body = aliases.into_iter().fold(body, |body, (alias, local)| self.alias(alias, local, pattern.span, body));
        within(bindings, body)
    }

    pub(super) fn alias(&mut self, alias: LocalId, local: LocalId, span: Span, body: Expr) -> Expr {
        within(Bindings::Single(Binding { local: alias, value: self.local(local, span), span }), body)
    }

    fn single(&mut self, binding: &tree::Binding, body: Expr) -> Expr {
        let (value, span) = (self.term(&binding.value), binding.span);
        match &binding.binder {
            Binder::Variable { local, .. } => {
                let body = self.forcing(binding, body);
                within(Bindings::Single(Binding { local: *local, value, span }), body)
            }
            Binder::Pattern(pattern, _)
                if binding.strict || pattern.variables().into_iter().any(|it| self.is_unboxed(it)) =>
            {
                self.strict_match(pattern, value, span, body)
            }
            Binder::Pattern(pattern, _) => self.lazy_match(pattern, value, span, body),
        }
    }

    fn recursive(&mut self, bindings: &[tree::Binding], body: Expr) -> Expr {
        let mut flat = Vec::new();
        for binding in bindings {
            let (value, span) = (self.term(&binding.value), binding.span);
            match &binding.binder {
                Binder::Variable { local, .. } => flat.push(Binding { local: *local, value, span }),
                Binder::Pattern(pattern, _) => {
                    let mut aliases = Vec::new();
                    let pattern = self.lazy_pattern(pattern, &mut aliases);
                    flat.push(Binding { local: pattern.local, value, span });
                    self.selections(&pattern, &pattern, span, &mut flat);
                    for (alias, local) in aliases {
                        flat.push(Binding { local: alias, value: self.local(local, span), span });
                    }
                }
            }
        }
        let body = bindings.iter().rfold(body, |body, binding| self.forcing(binding, body));
        within(Bindings::Recursive(flat), body)
    }

    /// Forces a variable that has a bang or is unboxed.
    fn forcing(&mut self, binding: &tree::Binding, body: Expr) -> Expr {
        match binding.binder {
            Binder::Variable { local, .. } if binding.strict || self.is_unboxed(local) => {
                force(self.local(local, binding.span), body)
            }
            _ => body,
        }
    }

    fn is_unboxed(&mut self, local: LocalId) -> bool {
        self.program.is_unlifted(&self.type_of(local))
    }

    /// Where a value has several names, the later ones go to `aliases`, each with the first.
    fn lazy_pattern(&mut self, whole: &Pattern, aliases: &mut Vec<(LocalId, LocalId)>) -> core::Pattern {
        let (mut pattern, mut name) = (whole, None);
        loop {
            match &pattern.kind {
                PatternKind::As(local, inner) => {
                    let first = *name.get_or_insert(*local);
                    aliases.extend((first != *local).then_some((*local, first)));
                    pattern = inner;
                }
                PatternKind::Typed(inner, _) => pattern = inner,
                _ => break,
            }
        }
        let ty = self.finish(whole.ty);
        let local = name.unwrap_or_else(|| self.fresh(ty, whole.span));
        let PatternKind::Constructor { id, fields, .. } = &pattern.kind else {
            return core::Pattern { local, parts: None };
        };
        let parts = fields.iter().map(|field| crate::with_stack(|| self.lazy_pattern(field, aliases))).collect();
        core::Pattern { local, parts: Some((*id, parts)) }
    }

    /// One binding for each variable below `pattern`, which is a part of `whole`.
    fn selections(&mut self, whole: &core::Pattern, pattern: &core::Pattern, span: Span, found: &mut Vec<Binding>) {
        for part in pattern.parts.iter().flat_map(|(_, parts)| parts) {
            if self.made(part.local).is_none() {
                found.push(Binding { local: part.local, value: self.selection(whole, part.local, span), span });
            }
            crate::with_stack(|| self.selections(whole, part, span, found));
        }
    }

    /// Matches all of the pattern, with new variables, and returns the part that `wanted` names.
    fn selection(&mut self, whole: &core::Pattern, wanted: LocalId, span: Span) -> Expr {
        let (mut steps, mut pending, mut result) = (Vec::new(), vec![(whole, whole.local)], whole.local);
        while let Some((pattern, local)) = pending.pop() {
            if pattern.local == wanted {
                result = local;
            }
            if let Some((constructor, parts)) = &pattern.parts {
                let types: Vec<_> = parts.iter().map(|part| self.type_of(part.local)).collect();
                let fields: Vec<_> = types.into_iter().map(|ty| self.fresh(ty, span)).collect();
                pending.extend(parts.iter().zip(fields.iter().copied()).rev());
                steps.push((local, *constructor, fields));
            }
        }
        steps.into_iter().rfold(self.local(result, span), |body, (local, constructor, fields)| {
            let ty = body.ty.clone();
            let is_partial = self.program.constructors_of(self.program.constructor(constructor).tycon).len() > 1;
            let missing = || Box::new(Expr { kind: ExprKind::Missing(Missing::Pattern(None)), ty: ty.clone(), span });
            let (scrutinee, default) = (Box::new(self.local(local, span)), is_partial.then(missing));
            Expr {
                kind: ExprKind::Case { scrutinee, arms: vec![Arm { constructor, fields, body }], default },
                ty,
                span,
            }
        })
    }
}

pub(super) fn within(bindings: Bindings, body: Expr) -> Expr {
    let (ty, span) = (body.ty.clone(), body.span);
    Expr { kind: ExprKind::Let(Box::new(bindings), Box::new(body)), ty, span }
}
