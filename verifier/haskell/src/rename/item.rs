//! The top-level definitions of a module.

use super::tree::{Clause, Generality, Item, Term};
use super::{Renamer, pattern_variables};
use crate::core::Owner;
use crate::input::Outcome;
use crate::program::{ClassId, GlobalId, InstanceId};
use crate::types::{Scheme, Substitution, TyVar, substitution};
use ebb_syntax::Span;
use ebb_syntax::ast::{self, Declaration, DeclarationKind, Ident};

impl Renamer<'_> {
    /// The definitions for which `wanted` holds, in source order.
    pub fn items(&mut self, wanted: impl Fn(Owner) -> bool) -> Outcome<Vec<Item>> {
        let mut items = Vec::new();
        for (place, declaration) in self.source.syntax.declarations.iter().enumerate() {
            let span = declaration.span;
            match &declaration.kind {
                DeclarationKind::Function(name, clauses) => {
                    let id = self.program.resolve_global(self.module, *name)?;
                    if wanted(Owner::Value(id)) {
                        let generality = self.generality(clauses);
                        items.push(self.value(id, generality, span, |this| this.function(clauses, span))?);
                    }
                }
                DeclarationKind::Pattern(pattern, rhs) => {
                    self.pattern_items(place, (pattern, rhs), span, &wanted, &mut items)?;
                }
                DeclarationKind::Class(class) => {
                    let id = self.types.class(class.head.name)?;
                    for (name, clauses, span) in functions(&class.body) {
                        let method = self.program.method_named(id, name)?;
                        if wanted(Owner::DefaultMethod(method)) {
                            items.push(self.default_method(id, method, class, clauses, span)?);
                        }
                    }
                }
                DeclarationKind::Instance(instance) => {
                    let id = self.source.instances[&place];
                    for (name, clauses, span) in functions(&instance.body) {
                        let method = self.program.method_named(self.program.instance(id).head.class, name)?;
                        if wanted(Owner::InstanceMethod(id, method)) {
                            items.push(self.instance_method(id, method, instance, clauses, span)?);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(items)
    }

    /// Each variable matches the pattern against a value that all share.
    fn pattern_items(
        &mut self,
        place: usize,
        (pattern, rhs): (&ast::Pattern, &ast::Rhs),
        span: Span,
        wanted: impl Fn(Owner) -> bool,
        items: &mut Vec<Item>,
    ) -> Outcome<()> {
        let shared = self.source.matched.get(&place).copied();
        if let Some(id) = shared.filter(|&id| wanted(Owner::Value(id))) {
            items.push(self.value(id, Generality::Unconstrained, span, |this| this.guarded_value(rhs, span))?);
        }
        for variable in pattern_variables(self.program, self.module, pattern)? {
            let id = self.program.resolve_global(self.module, variable)?;
            let select = |this: &mut Self| {
                let whole = match shared {
                    Some(shared) => this.global(shared, span),
                    None => this.guarded_value(rhs, span)?,
                };
                let pattern = this.pattern(pattern)?;
                Ok(Term::case(whole, vec![Clause::plain(vec![pattern], this.variable(variable)?)], span))
            };
            if wanted(Owner::Value(id)) {
                items.push(self.value(id, Generality::Unconstrained, span, select)?);
            }
        }
        Ok(())
    }

    fn value(
        &mut self,
        id: GlobalId,
        generality: Generality,
        span: Span,
        rename: impl FnOnce(&mut Self) -> Outcome<Term>,
    ) -> Outcome<Item> {
        let scoped = self.source.signed.get(&id);
        let value = self.scoped(|this| {
            this.scope_type_variables(scoped.map_or(&[], Vec::as_slice));
            rename(this)
        })?;
        let signature = scoped.map(|_| self.program.global(id).scheme.clone());
        let mentions = std::mem::take(&mut self.mentions);
        Ok(Item { owner: Owner::Value(id), signature, value, generality, mentions, span })
    }

    fn default_method(
        &mut self,
        class: ClassId,
        method: GlobalId,
        declared: &ast::Class,
        clauses: &[ast::Clause],
        span: Span,
    ) -> Outcome<Item> {
        let global = self.program.global(method);
        let own_signature = declared.body.iter().find_map(|member| match &member.kind {
            DeclarationKind::DefaultSignature(names, ty) => {
                names.iter().any(|name| name.name.base == global.origin.name).then_some(ty)
            }
            _ => None,
        });
        let scheme = match own_signature {
            Some(ty) => self.scoped(|this| crate::declare::class::method(&mut this.types, class, ty))?,
            None => global.scheme.clone(),
        };
        self.method(Owner::DefaultMethod(method), scheme, &self.program.class(class).parameters, clauses, span)
    }

    fn instance_method(
        &mut self,
        id: InstanceId,
        method: GlobalId,
        declared: &ast::Instance,
        clauses: &[ast::Clause],
        span: Span,
    ) -> Outcome<Item> {
        let (program, instance) = (self.program, self.program.instance(id));
        let (class, global) = (program.class(instance.head.class), program.global(method));
        let Scheme { variables, context, body } = &global.scheme;
        let variables = variables[class.parameters.len()..].to_vec();
        let own = Scheme { variables, context: context[1..].to_vec(), body: body.clone() }.into_type();
        let own = program.refresh(&own).substitute(&substitution(&class.parameters, &instance.head.arguments));
        let (variables, context) = (instance.variables.clone(), instance.context.clone());
        let mut scheme = Scheme { variables, context, body: program.normalise(&own) }.flattened();
        let mut scoped = instance.variables.clone();
        for member in &declared.body {
            if let DeclarationKind::Signature(names, ty) = &member.kind
                && names.iter().any(|name| name.name.base == global.origin.name)
            {
                scheme = self.scoped(|this| this.named_as_in(ty, scheme, &instance.variables, &mut scoped))?;
            }
        }
        self.method(Owner::InstanceMethod(id, method), scheme, &scoped, clauses, span)
    }

    /// A method's signature in an instance only gives names to the method's own type variables.
    fn named_as_in(
        &mut self,
        ty: &ast::Type,
        scheme: Scheme,
        outer: &[TyVar],
        scoped: &mut Vec<TyVar>,
    ) -> Outcome<Scheme> {
        self.types.variables.extend(outer);
        let written = self.signature(ty)?;
        let mut renaming = Substitution::default();
        scheme.body.matches(&written.scheme.body, &scheme.variables[outer.len()..], &mut renaming);
        renaming.retain(|_, ty| ty.as_var().is_some_and(|variable| written.scoped.contains(&variable)));
        let mut renamed = scheme.map(|ty| ty.substitute(&renaming));
        for variable in &mut renamed.variables {
            *variable = renaming.get(variable).and_then(|ty| ty.as_var()).unwrap_or(*variable);
        }
        scoped.extend(written.scoped);
        Ok(renamed)
    }

    fn method(
        &mut self,
        owner: Owner,
        scheme: Scheme,
        scoped: &[TyVar],
        clauses: &[ast::Clause],
        span: Span,
    ) -> Outcome<Item> {
        let value = self.scoped(|this| {
            this.scope_type_variables(scoped);
            this.function(clauses, span)
        })?;
        let mentions = std::mem::take(&mut self.mentions);
        Ok(Item { owner, signature: Some(scheme), value, generality: Generality::Full, mentions, span })
    }
}

fn functions(body: &[Declaration]) -> impl Iterator<Item = (Ident, &[ast::Clause], Span)> {
    body.iter().filter_map(|member| match &member.kind {
        DeclarationKind::Function(name, clauses) => Some((*name, clauses.as_slice(), member.span)),
        _ => None,
    })
}
