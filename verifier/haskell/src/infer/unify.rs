//! Makes types equal, or assumes that they are.

use super::store::Node;
use super::{Assumptions, Inference, Predicate, Ty};
use crate::convert::LARGEST_TYPE;
use crate::input::{LoadError, Outcome};
use crate::types::{ClassConstraint, Type, substitution};
use ebb_syntax::Span;

/// How many equations and assumptions one unification applies, since they need not terminate.
const REWRITES: u32 = 1000;

enum Mismatch {
    Different,
    Infinite,
    /// A rigid variable would leave its scope.
    Escapes(Ty),
    TooLarge,
}

struct Unification {
    span: Span,
    /// Whether a rigid variable or a family is taken to equal the other side, as in a GADT's match.
    assuming: bool,
    steps: u32,
    rewrites: u32,
}

impl Inference<'_> {
    pub(super) fn expect(&mut self, actual: Ty, expected: Ty, span: Span) -> Outcome<()> {
        self.equate(actual, expected, Unification { span, assuming: false, steps: 0, rewrites: 0 })
    }

    /// The parameter and the result of a function type.
    pub(super) fn expect_function(&mut self, ty: Ty, span: Span) -> Outcome<(Ty, Ty)> {
        if let Some(parts) = self.store.as_function(ty) {
            return Ok(parts);
        }
        let (parameter, result) = (self.unknown(), self.unknown());
        let function = self.store.function(parameter, result);
        self.expect(function, ty, span).map(|()| (parameter, result))
    }

    /// Opens a level at which the constraints hold, until the enclosing [`Self::nested`] ends.
    pub(super) fn assume(&mut self, context: &[Predicate], span: Span) -> Outcome<()> {
        if context.is_empty() {
            return Ok(());
        }
        let equality = self.program.known().equality;
        self.givens.extend(context.iter().filter(|given| given.class != equality).cloned());
        let mut classes = Vec::new();
        for given in context {
            let given = self.store.export_predicate(given);
            self.with_superclasses(given, &mut classes);
        }
        let (equal, classes): (Vec<_>, _) =
            self.store.import_context(&classes, &[]).into_iter().partition(|given| given.class == equality);
        let equalities = self.equalities().to_vec();
        self.assumptions.push(Assumptions { outer: self.assumed, level: self.level, classes, equalities });
        self.assumed = Some(self.assumptions.len() - 1);
        for given in equal {
            if let [left, right] = given.arguments[..] {
                self.equate(left, right, Unification { span, assuming: true, steps: 0, rewrites: 0 })?;
            }
        }
        Ok(())
    }

    pub(super) fn with_superclasses(&self, constraint: ClassConstraint, found: &mut Vec<ClassConstraint>) {
        let mut pending = vec![constraint];
        while let Some(constraint) = pending.pop() {
            if !found.contains(&constraint) {
                let class = self.program.class(constraint.class);
                let types = substitution(&class.parameters, &constraint.arguments);
                pending.extend(class.superclasses.iter().map(|above| above.substitute(&types)));
                found.push(constraint);
            }
        }
    }

    /// The type as it is now, with the assumed equalities applied and families reduced.
    pub(super) fn normal_form(&mut self, ty: Ty) -> Type {
        let mut exported = self.store.export(ty);
        let equalities = self.equalities().to_vec();
        let rules: Vec<_> =
            equalities.iter().map(|&(left, right)| (self.store.export(left), self.store.export(right))).collect();
        for _ in 0..=rules.len() {
            exported = self.program.normalise(&exported);
            let next = rules.iter().fold(exported.clone(), |ty, (left, right)| replaced(&ty, left, right));
            if rules.is_empty() || next == exported || next.is_larger_than(LARGEST_TYPE) {
                break;
            }
            exported = next;
        }
        exported
    }

    fn equalities(&self) -> &[(Ty, Ty)] {
        self.assumed.map_or(&[], |place| &self.assumptions[place].equalities)
    }

    fn equate(&mut self, actual: Ty, expected: Ty, mut unification: Unification) -> Outcome<()> {
        let outcome = self.unify(actual, expected, &mut unification);
        let reason = match outcome {
            Ok(()) if !self.store.overflowed => return Ok(()),
            Ok(()) | Err(Mismatch::TooLarge) => return Err(LoadError::type_too_large(unification.span)),
            Err(Mismatch::Different) => String::new(),
            Err(Mismatch::Infinite) => ", and a type cannot contain itself".to_owned(),
            Err(Mismatch::Escapes(variable)) => format!(", and `{}` would escape its scope", self.show(variable)),
        };
        let (expected, actual) = (self.show(expected), self.show(actual));
        Err(LoadError::typing(
            unification.span,
            format!("expected the type `{expected}`, but found `{actual}`{reason}"),
        ))
    }

    fn unify(&mut self, left: Ty, right: Ty, state: &mut Unification) -> Result<(), Mismatch> {
        let ((left, left_node), (right, right_node)) = (self.store.get(left), self.store.get(right));
        state.steps += 1;
        match (left_node, right_node) {
            _ if left == right => Ok(()),
            _ if state.steps > 2 * LARGEST_TYPE || state.rewrites > REWRITES => Err(Mismatch::TooLarge),
            (Node::Unknown(level), _) => self.bind(left, level, right, state),
            (_, Node::Unknown(level)) => self.bind(right, level, left, state),
            (Node::App(f, a), Node::App(g, b)) => {
                crate::with_stack(|| self.unify(f, g, state).and_then(|()| self.unify(a, b, state)))
            }
            (Node::Forall(this), Node::Forall(that))
                if this.variables.len() == that.variables.len() && this.context.len() == that.context.len() =>
            {
                let shared = self.fresh_rigid(&this.variables, u32::MAX);
                let (this, that) = (self.store.open(&this, &shared), self.store.open(&that, &shared));
                if this.1.iter().zip(&that.1).any(|(a, b)| a.class != b.class) {
                    return Err(Mismatch::Different);
                }
                self.unify(this.0, that.0, state)
            }
            _ => self.unify_by_rewriting(left, right, state),
        }
    }

    fn unify_by_rewriting(&mut self, left: Ty, right: Ty, state: &mut Unification) -> Result<(), Mismatch> {
        state.rewrites += 1;
        if let Some(left) = self.rewrite(left) {
            return crate::with_stack(|| self.unify(left, right, state));
        }
        if let Some(right) = self.rewrite(right) {
            return crate::with_stack(|| self.unify(left, right, state));
        }
        state.rewrites -= 1;
        let nodes = (self.store.get(left).1, self.store.get(right).1);
        let has_family = matches!(nodes, (Node::Family(..), _) | (_, Node::Family(..)));
        match nodes {
            _ if has_family && self.normal_form(left) == self.normal_form(right) => {}
            _ if has_family && !state.assuming => self.defer(left, right, state.span),
            _ if !state.assuming => return Err(Mismatch::Different),
            (Node::Family(..), _) => self.assume_equal(left, right),
            (_, Node::Family(..)) => self.assume_equal(right, left),
            (Node::Rigid(_, this), Node::Rigid(_, that)) if that > this => self.assume_equal(right, left),
            (Node::Rigid(..), _) => self.assume_equal(left, right),
            (_, Node::Rigid(..)) => self.assume_equal(right, left),
            _ => return Err(Mismatch::Different),
        }
        Ok(())
    }

    /// One step at the head of a type, by a family's equation or an assumption.
    fn rewrite(&mut self, ty: Ty) -> Option<Ty> {
        match self.store.get(ty) {
            (ty, Node::Rigid(..)) => self.equalities().iter().find(|(left, _)| *left == ty).map(|&(_, right)| right),
            (ty, Node::Family(..)) => {
                let normal = self.normal_form(ty);
                (normal != self.store.export(ty)).then(|| self.store.import(&normal, &[]))
            }
            _ => None,
        }
    }

    fn assume_equal(&mut self, left: Ty, right: Ty) {
        let (part, whole) = (self.store.export(left), self.normal_form(right));
        if let Some(place) = self.assumed.filter(|_| !whole.any(&mut |inner| *inner == part)) {
            self.assumptions[place].equalities.push((left, right));
        }
    }

    fn defer(&mut self, left: Ty, right: Ty, span: Span) {
        self.want(Predicate { class: self.program.known().equality, arguments: vec![left, right] }, span);
    }

    fn bind(&mut self, unknown: Ty, level: u32, mut ty: Ty, state: &mut Unification) -> Result<(), Mismatch> {
        // Within a GADT's match, terms get the more precise of two equal types.
        let equalities = self.equalities();
        if !equalities.is_empty() && self.assumed.is_some_and(|place| self.assumptions[place].level <= level) {
            let normal = self.normal_form(ty);
            ty = self.store.import(&normal, &[]);
            if ty == unknown {
                return Ok(());
            }
        }
        let mut fault = None;
        self.store.all_leaves(ty, &mut |store, leaf, node| {
            match node {
                _ if leaf == unknown => fault = Some(Mismatch::Infinite),
                Node::Unknown(inner) if inner > level => store.set(leaf, Node::Unknown(level)),
                Node::Rigid(_, inner) if inner > level => fault = Some(Mismatch::Escapes(leaf)),
                _ => {}
            }
            fault.is_none()
        });
        let Some(fault) = fault else {
            self.store.set(unknown, Node::Link(ty));
            self.progress += 1;
            return Ok(());
        };
        let normal = self.normal_form(ty);
        if normal != self.store.export(ty) {
            state.rewrites += 1;
            let ty = self.store.import(&normal, &[]);
            return self.unify(unknown, ty, state);
        }
        let is_family = matches!(self.store.get(ty).1, Node::Family(..));
        is_family.then(|| self.defer(unknown, ty, state.span)).ok_or(fault)
    }

    /// New rigid variables with the names of the given ones.
    pub(super) fn fresh_rigid(&mut self, like: &[Ty], level: u32) -> Vec<Ty> {
        let fresh = |&variable| match self.store.get(variable) {
            (_, Node::Rigid(variable, _)) => self.rigid(self.program.fresh_tyvar(variable.name), level),
            (other, _) => other,
        };
        like.iter().map(fresh).collect()
    }

    pub(super) fn rigid(&mut self, variable: crate::types::TyVar, level: u32) -> Ty {
        let ty = self.store.variable(variable);
        self.store.set(ty, Node::Rigid(variable, level));
        ty
    }
}

fn replaced(ty: &Type, left: &Type, right: &Type) -> Type {
    match left.as_var() {
        Some(variable) => ty.replace(&|other| (other == variable).then(|| right.clone())),
        None if ty == left => right.clone(),
        None => ty.map(|inner| replaced(inner, left, right)),
    }
}
