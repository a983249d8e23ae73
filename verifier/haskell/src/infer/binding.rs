//! The typing rules of bindings: generalisation, and its undoing where one type serves every use.

use super::store::{Node, Poly};
use super::{Inference, Predicate, Ty, Wanted};
use crate::input::{LoadError, Outcome};
use crate::program::variable_name;
use crate::rename::tree::{Binder, Binding, Generality, Group, Variable};
use std::rc::Rc;

/// A variable that a local binding was generalised over.
pub(super) struct Quantified {
    variable: Ty,
    /// The level around the binding.
    level: u32,
}

impl Inference<'_> {
    pub(super) fn groups(&mut self, groups: &mut [Group]) -> Outcome<()> {
        for Group { bindings, typing_order, .. } in groups {
            for binding in bindings.iter() {
                if let Binder::Variable { local, signature: Some(scheme), .. } = &binding.binder {
                    self.locals[local.0 as usize] = self.written(&scheme.clone().into_type());
                    self.generalised.insert(*local);
                }
            }
            typing_order.iter().try_for_each(|component| self.component(bindings, component))?;
        }
        Ok(())
    }

    /// Gives each variable an unknown type, lets `infer` find them, and generalises them.
    pub(super) fn generalising(
        &mut self,
        variables: &[Variable],
        generality: Generality,
        infer: impl FnOnce(&mut Self, &[Ty]) -> Outcome<()>,
    ) -> Outcome<()> {
        let (start, inner) = (self.wanted.len(), self.level + 1);
        let types = self.nested(|this| {
            this.level += u32::from(generality != Generality::Monomorphic);
            let types: Vec<_> = variables.iter().map(|_| this.unknown()).collect();
            variables.iter().zip(&types).for_each(|(&variable, &ty)| this.set_type(variable, ty));
            infer(this, &types).map(|()| types)
        })?;
        if generality == Generality::Monomorphic {
            return Ok(());
        }
        let wanted = self.wanted.split_off(start);
        let mut stuck = self.simplify(wanted)?;
        let mut context = Vec::new();
        if generality == Generality::Full {
            let mut reached = self.store.unknowns(&types, inner);
            let is_closed = |this: &mut Self, it: &Wanted| {
                it.predicate.arguments.iter().all(|&ty| this.store.rigid_level(ty) < inner)
            };
            let (mut closed, open): (Vec<_>, _) = stuck.into_iter().partition(|it| is_closed(self, it));
            context = self.take_connected(&mut closed, |it| &it.predicate, &mut reached, inner);
            stuck = [closed, open].concat();
        }
        // What the remaining constraints mention is decided further out.
        let constrained: Vec<_> = stuck.iter().flat_map(|it| it.predicate.arguments.clone()).collect();
        let in_types = self.store.unknowns(&types, inner);
        for unknown in self.store.unknowns(&constrained, inner).into_iter().filter(|it| in_types.contains(it)) {
            self.store.set(unknown, Node::Unknown(self.level));
        }
        self.wanted.extend(stuck);
        let context = self.without_implied(context);
        self.quantify(variables, &types, context);
        Ok(())
    }

    /// Gives a local binding's variable the type at which all its uses have it, if there is one in scope.
    ///
    /// Later bindings come first, since their variables occur in the uses of earlier ones.
    pub(super) fn specialise(&mut self) {
        for Quantified { variable, level } in std::mem::take(&mut self.quantified).into_iter().rev() {
            let uses = self.uses.remove(&variable).unwrap_or_default();
            let (free, known): (Vec<_>, Vec<_>) =
                uses.iter().partition(|&&ty| matches!(self.store.get(ty).1, Node::Unknown(_)));
            let Some(&chosen) = known.first().or(free.first()) else { continue };
            let normal = self.normal_form(chosen);
            if self.store.rigid_level(chosen) <= level && known.iter().all(|&ty| self.normal_form(ty) == normal) {
                for ty in free.into_iter().chain([variable]) {
                    let (ty, _) = self.store.get(ty);
                    if self.store.all_leaves(chosen, &mut |_, leaf, _| leaf != ty) {
                        self.store.set(ty, Node::Link(chosen));
                    }
                }
            }
        }
    }

    fn component(&mut self, bindings: &mut [Binding], component: &[usize]) -> Outcome<()> {
        let (mut variables, mut least) = (Vec::new(), Generality::Full);
        for &place in component {
            let Binding { binder, value, span, .. } = &mut bindings[place];
            match binder {
                Binder::Variable { signature: Some(scheme), .. } => return self.check_scheme(value, scheme),
                Binder::Variable { local, generality, .. } => {
                    variables.push(Variable::Local(*local));
                    least = least.min(*generality);
                }
                Binder::Pattern(pattern, signatures) => {
                    pattern.variables().into_iter().for_each(|local| self.locals[local.0 as usize] = self.unknown());
                    for (local, scheme) in signatures {
                        if !scheme.variables.is_empty() || !scheme.context.is_empty() {
                            let message = "ebb cannot check a local pattern binding with a polymorphic signature";
                            return Err(LoadError::unsupported(*span, message));
                        }
                        self.locals[local.0 as usize] = self.written(&scheme.body);
                    }
                    least = Generality::Monomorphic;
                }
            }
        }
        let mut free = component.iter().flat_map(|&place| bindings[place].free.iter().flatten());
        if !free.all(|variable| variables.contains(variable) || self.is_closed(*variable)) {
            least = Generality::Monomorphic;
        }
        for variable in variables.iter().filter(|_| least != Generality::Monomorphic) {
            if let Variable::Local(local) = variable {
                self.generalised.insert(*local);
            }
        }
        self.generalising(&variables, least, |this, _| {
            component.iter().try_for_each(|&place| {
                let Binding { binder, value, .. } = &mut bindings[place];
                match binder {
                    Binder::Variable { local, .. } => this.check(value, this.locals[local.0 as usize]),
                    Binder::Pattern(pattern, _) => {
                        this.infer(value).and_then(|ty| this.nested(|this| this.pattern(pattern, ty)))
                    }
                }
            })
        })
    }

    /// Whether a binding that mentions the variable may be generalised under `MonoLocalBinds`.
    fn is_closed(&mut self, variable: Variable) -> bool {
        let ty = match variable {
            Variable::Local(local) if !self.generalised.contains(&local) => return false,
            Variable::Local(local) => Some(self.locals[local.0 as usize]),
            Variable::Global(id) => self.globals.get(&id).copied(),
        };
        ty.is_none_or(|ty| self.store.all_leaves(ty, &mut |_, _, _| false))
    }

    /// Takes out the constraints that share an unknown with `reached`, which grows by theirs.
    fn take_connected<T>(
        &mut self,
        constraints: &mut Vec<T>,
        predicate: impl Fn(&T) -> &Predicate,
        reached: &mut Vec<Ty>,
        level: u32,
    ) -> Vec<Predicate> {
        let mut taken = Vec::new();
        loop {
            let before = reached.len();
            constraints.retain(|constraint| {
                let mut unknowns = self.store.unknowns(&predicate(constraint).arguments, level);
                let is_connected = unknowns.iter().any(|unknown| reached.contains(unknown));
                if is_connected {
                    unknowns.retain(|unknown| !reached.contains(unknown));
                    reached.extend(unknowns);
                    taken.push(predicate(constraint).clone());
                }
                !is_connected
            });
            if reached.len() == before {
                return taken;
            }
        }
    }

    /// Drops repeated constraints, and the superclasses of others.
    fn without_implied(&mut self, context: Vec<Predicate>) -> Vec<Predicate> {
        let mut distinct = Vec::new();
        for predicate in &context {
            let constraint = self.store.export_predicate(predicate);
            if !distinct.contains(&constraint) {
                distinct.push(constraint);
            }
        }
        let mut implied = Vec::new();
        for constraint in &distinct {
            let mut above = Vec::new();
            self.with_superclasses(constraint.clone(), &mut above);
            implied.extend(above.into_iter().skip(1));
        }
        distinct.retain(|constraint| !implied.contains(constraint));
        self.store.import_context(&distinct, &[])
    }

    fn quantify(&mut self, variables: &[Variable], types: &[Ty], context: Vec<Predicate>) {
        let inner = self.level + 1;
        let mut all = Vec::new();
        for (&variable, &body) in variables.iter().zip(types) {
            let mut unknowns = self.store.unknowns(&[body], inner);
            let context = self.take_connected(&mut context.clone(), |it| it, &mut unknowns, inner);
            if !unknowns.is_empty() {
                all.extend_from_slice(&unknowns);
                let poly = Poly { variables: unknowns, context, body, inferred: true };
                let ty = self.store.add(Node::Forall(Rc::new(poly)));
                self.set_type(variable, ty);
            }
        }
        let equality = self.program.known().equality;
        self.givens.extend(context.into_iter().filter(|given| given.class != equality));
        let mut count = 0;
        for variable in all {
            if !self.store.is_rigid(variable) {
                self.store.set(variable, Node::Rigid(self.program.fresh_tyvar(variable_name(count)), inner));
                count += 1;
                if matches!(variables, [Variable::Local(_), ..]) {
                    self.quantified.push(Quantified { variable, level: self.level });
                    self.uses.insert(variable, Vec::new());
                }
            }
        }
    }
}
