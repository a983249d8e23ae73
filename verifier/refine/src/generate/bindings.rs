//! Local bindings.
//!
//! A binding is checked where it stands, which is sound and lends its facts to all that follows. If that fails, the
//! next round checks it wherever it is demanded instead, under the guards that hold there.

use super::obligation::{Blame, Purpose, Reason};
use super::template::Style;
use super::{Generator, Value};
use crate::rtype::RType;
use crate::specs::{Scope, Spec};
use crate::walk;
use ebb_haskell::core::{Binding, Bindings, Expr, ExprKind, LocalId};
use ebb_haskell::types::{Scheme, Type};
use ebb_logic::{NodeId, NodeKind, Term, TermKind};
use ebb_termination::Binder;
use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(super) struct Slot<'p> {
    value: Option<Value>,
    deferred: Option<Rc<Deferred<'p>>>,
    /// What stands for a deferred value wherever it is demanded.
    identity: Option<Term>,
    /// Its spec describes only one instance of its Haskell type.
    is_specialised: bool,
}

pub(super) struct Deferred<'p> {
    bindings: &'p Bindings,
    scope: Scope<'p>,
    within: Rc<[Binder]>,
    /// Even a function that uses it demands it only where its own body does.
    is_patient: bool,
    /// Where it was last checked. Its values serve all that lies beneath.
    checked_at: Cell<Option<NodeId>>,
}

impl<'p> Generator<'_, 'p> {
    pub(super) fn define(&mut self, local: LocalId, mut value: Value) {
        if let Some(identity) = self.locals.get(&local).and_then(|slot| slot.identity.clone()) {
            self.assume(Term::equal(identity.clone(), std::mem::replace(&mut value.term, identity)));
        }
        if let Some(name) = self.program.code().locals[local.0 as usize].name {
            if let TermKind::Var(variable) = value.term.kind() {
                self.specs.theory.system.variables[variable.0 as usize].name.get_or_insert(name.as_str());
            }
            self.offer(&value);
            self.observe(self.program.code().locals[local.0 as usize].span, &value);
            self.scope = self.scope.with_value(name, value.term.clone(), Some(self.type_of_local(local)));
        }
        self.locals.entry(local).or_default().value = Some(value);
    }

    /// Defines a variable of a pattern binding, which may have a signature.
    pub(super) fn define_bound(&mut self, local: LocalId, value: Value) {
        if let Some(spec) = self.local_spec(local) {
            self.subsume(
                &value,
                &spec.ty,
                Blame { span: self.program.code().locals[local.0 as usize].span, reason: Reason::Result },
            );
        }
        self.define(local, value);
    }

    /// Demands the local, if it is deferred.
    pub(super) fn local(&mut self, local: LocalId) -> Value {
        if let Some(deferred) = self.deferred(local).filter(|deferred| !self.is_checked(deferred)) {
            let scope = std::mem::replace(&mut self.scope, deferred.scope.clone());
            let within = std::mem::replace(&mut self.within, deferred.within.clone());
            for used in self.deferred_in(deferred.bindings).into_iter().filter(|_| defines_function(deferred.bindings))
            {
                if self.deferred(used).is_some_and(|used| !used.is_patient) {
                    let value = self.local(used);
                    self.define(used, value);
                }
            }
            self.check_bindings(deferred.bindings);
            // A node of its own marks the paths on which the values are known.
            self.at = self.add(NodeKind::Assume(Term::bool(true)));
            deferred.checked_at.set(Some(self.at));
            (self.scope, self.within) = (scope, within);
        }
        let value = self.locals.get(&local).and_then(|slot| slot.value.clone());
        value.unwrap_or_else(|| self.bind(&RType::trivial(&self.type_of_local(local))))
    }

    pub(super) fn deferred(&self, local: LocalId) -> Option<Rc<Deferred<'p>>> {
        self.locals.get(&local)?.deferred.clone()
    }

    pub(super) fn is_specialised(&self, local: LocalId) -> bool {
        self.locals.get(&local).is_some_and(|slot| slot.is_specialised)
    }

    pub(super) fn is_checked(&self, deferred: &Deferred) -> bool {
        deferred.checked_at.get().is_some_and(|checked| self.is_beneath(checked))
    }

    fn deferred_in(&self, bindings: &'p Bindings) -> Vec<LocalId> {
        let (own, mut found) = (walk::locals_of(bindings), Vec::new());
        let mut inner = Vec::new();
        for value in walk::values_of(bindings) {
            walk::visit(value, &mut |part| match &part.kind {
                ExprKind::Let(bindings, _) => inner.extend(walk::locals_of(bindings)),
                ExprKind::Local(local, _)
                    if self.deferred(*local).is_some()
                        && !own.contains(local)
                        && !inner.contains(local)
                        && !found.contains(local) =>
                {
                    found.push(*local)
                }
                _ => {}
            });
        }
        found
    }

    pub(super) fn bindings(&mut self, bindings: &'p Bindings, body: &'p Expr) {
        let locals = walk::locals_of(bindings);
        if !matches!(bindings, Bindings::Pattern(..)) {
            self.lambdas
                .extend(locals.iter().copied().zip(walk::values_of(bindings).into_iter().map(walk::count_lambdas)));
        }
        if matches!(bindings, Bindings::Single(only) if self.is_endless(&only.value)) {
            self.endless.extend(&locals);
        }
        let failures = locals.iter().filter_map(|local| self.plan.failures.get(local)).max().copied().unwrap_or(0);
        let attached = |local: &LocalId| self.specs.attached(Binder::Local(*local));
        let is_marked = locals.iter().any(|local| attached(local).checked_at_use);
        let has_signature = locals.iter().any(|local| attached(local).signature.is_some());

        let is_believed = walk::values_of(bindings).iter().any(|value| self.is_believed(value));
        let is_failure = matches!(bindings, Bindings::Single(only) if self.is_failure(walk::head_of(&only.value)));
        let mut is_deferred = failures > 0 || is_marked || is_failure;
        if !is_deferred && self.has_deferred {
            let waits = |local: &LocalId| {
                self.deferred(*local)
                    .is_some_and(|used| !(self.is_checked(&used) || used.is_patient && defines_function(bindings)))
            };
            is_deferred = self.deferred_in(bindings).iter().any(waits);
        }
        // A signature is checked even if nothing demands its binder.
        let is_used =
            || walk::any(body, &mut |part| matches!(part.kind, ExprKind::Local(local, _) if locals.contains(&local)));
        let is_deferred = is_deferred && !is_believed && (!has_signature || is_used());
        let deferred = is_deferred.then(|| {
            let (scope, within) = (self.scope.clone(), self.within.clone());
            Rc::new(Deferred {
                bindings,
                scope,
                within,
                is_patient: failures > 1 || is_marked || is_failure,
                checked_at: Cell::new(None),
            })
        });
        self.has_deferred |= is_deferred;
        self.locals.extend(locals.iter().map(|&local| (local, Slot { deferred: deferred.clone(), ..Slot::default() })));
        if !is_deferred {
            return self.check_bindings(bindings);
        }
        for local in locals {
            if let ty @ Type::Apply(..) = self.type_of_local(local) {
                let sort = self.specs.theory.sort_of_type(&ty);
                let identity = Term::var(self.quantify(sort));
                self.define(local, Value::new(identity.clone(), &RType::trivial(&ty)));
                self.locals.entry(local).or_default().identity = Some(identity);
            }
        }
    }

    fn check_bindings(&mut self, bindings: &'p Bindings) {
        match bindings {
            Bindings::Single(binding) => self.single(binding),
            Bindings::Recursive(group) => self.recursive(group),
            Bindings::Pattern(pattern, expr) => self.inside(Binder::Local(pattern.local), |this| {
                let value = this.infer(expr);
                this.match_lazily(pattern, value, this.taint.has_loops());
            }),
        }
    }

    fn single(&mut self, binding: &'p Binding) {
        let (binder, ty) = (Binder::Local(binding.local), self.type_of_local(binding.local));
        let spec = self.local_spec(binding.local);
        let is_alias = matches!(binding.value.kind, ExprKind::Local(..));
        if spec.is_none() && (matches!(ty, Type::Apply(..)) || is_alias && matches!(ty, Type::Function(..))) {
            let value = self.inside(binder, |this| this.infer(&binding.value));
            return self.define(binding.local, value);
        }
        if let (None, ExprKind::Local(source, _)) = (&spec, &binding.value.kind)
            && self.type_of_local(*source) == ty
        {
            let value = self.local(*source);
            self.locals.entry(binding.local).or_default().is_specialised = self.is_specialised(*source);
            return self.define(binding.local, value);
        }
        let signature = self.local_signature(binder, spec.as_ref(), &ty, false);
        self.check_binder(binder, &binding.value, &signature, spec.as_ref());
        let value = self.bind_binder(binder, &signature, binding.span);
        self.define(binding.local, value);
    }

    fn recursive(&mut self, group: &'p [Binding]) {
        let deferred = self.deferred(group[0].local);
        deferred.iter().for_each(|deferred| deferred.checked_at.set(Some(self.at)));
        let mut signatures = Vec::new();
        for binding in group {
            let (spec, ty) = (self.local_spec(binding.local), self.type_of_local(binding.local));
            let signature = self.local_signature(Binder::Local(binding.local), spec.as_ref(), &ty, true);
            signatures.push((signature, spec));
        }
        // A recursive value lends no fact to its own definition before it is used there.
        let members = || group.iter().zip(&signatures);
        for (binding, (signature, _)) in members() {
            let sort = self.specs.theory.sort_of(signature);
            let term = Term::var(self.quantify(sort));
            self.define(binding.local, Value { term, ty: signature.clone(), if_forced: Term::bool(true) });
        }
        if self.program.code().locals[group[0].local.0 as usize].name.is_some() && !self.believes_undefined() {
            self.ask(Term::bool(false), Purpose::Dead, group[0].span);
        }
        self.open_group(Binder::Local(group[0].local));
        for (binding, (signature, spec)) in members() {
            self.check_binder(Binder::Local(binding.local), &binding.value, signature, spec.as_ref());
        }
    }

    fn local_signature(&mut self, binder: Binder, spec: Option<&Spec>, ty: &Type, is_recursive: bool) -> RType {
        let style = Style { is_open: false, is_recursive };
        match spec {
            Some(spec) => self.with_holes_filled(binder, &spec.ty, style),
            None => self.styled_template(ty, style),
        }
    }

    fn local_spec(&mut self, local: LocalId) -> Option<Spec<'p>> {
        let signature = self.specs.attached(Binder::Local(local)).signature?;
        let spec = self.specs.signature_in(signature, &self.scope, &Scheme::of(&self.type_of_local(local)));
        let spec = self.specs.report(spec)?;
        self.locals.entry(local).or_default().is_specialised = !spec.instance.is_empty();
        if spec.assumed {
            self.specs.trust("assume", signature.names[0], Some(spec.span));
        }
        Some(spec)
    }
}

fn defines_function(bindings: &Bindings) -> bool {
    walk::values_of(bindings).iter().any(|value| matches!(value.ty, Type::Function(..)))
}
