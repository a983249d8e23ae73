//! Substitution into refinement types: of values, of types and of abstract refinements.

use super::{Base, Forall, Function, Predicate, RType, Shape, replace};
use ebb_haskell::Program;
use ebb_haskell::program::Form;
use ebb_haskell::types::{Head, TyVar};
use ebb_logic::{FunctionId, Term, TermKind, Var};

impl RType {
    pub fn substitute(&self, variable: Var, by: &Term) -> Self {
        let change = |term: &Term| term.mentions(variable).then(|| replace(term, variable, by));
        self.changed(&change, Some(variable)).unwrap_or_else(|| self.clone())
    }

    pub fn substitute_predicates(&self, by: &[(FunctionId, Predicate)]) -> Self {
        if by.is_empty() {
            return self.clone();
        }
        let change = |term: &Term| {
            let mut found = false;
            let changed = term.rewrite(&mut |part| {
                let TermKind::Apply(function, arguments) = part.kind() else { return None };
                let (_, predicate) = by.iter().find(|(variable, _)| variable == function)?;
                found = true;
                Some(predicate.apply(arguments))
            });
            found.then_some(changed)
        };
        self.changed(&change, None).unwrap_or_else(|| self.clone())
    }

    /// `None` if no term changes, so that types stay shared. Nothing changes beneath a binder of `shadowed`.
    fn changed(&self, change: &dyn Fn(&Term) -> Option<Term>, shadowed: Option<Var>) -> Option<Self> {
        let binds = |binder: Option<Var>| binder.is_some() && binder == shadowed;
        let shape = match &*self.shape {
            Shape::Base(base) if binds(base.this) => None,
            Shape::Base(base) => {
                let mut copy: Option<Base> = None;
                for (index, argument) in base.arguments.iter().enumerate() {
                    if let Some(new) = argument.changed(change, shadowed) {
                        copy.get_or_insert_with(|| base.clone()).arguments[index] = new;
                    }
                }
                for (index, predicate) in base.predicates.iter().enumerate() {
                    if let Some(new) = change(&predicate.body) {
                        copy.get_or_insert_with(|| base.clone()).predicates[index].body = new;
                    }
                }
                copy.map(Shape::Base)
            }
            Shape::Function(function) => {
                let parameter = function.parameter.changed(change, shadowed);
                let result = if binds(function.binder) { None } else { function.result.changed(change, shadowed) };
                (parameter.is_some() || result.is_some()).then(|| {
                    Shape::Function(Function {
                        binder: function.binder,
                        parameter: parameter.unwrap_or_else(|| function.parameter.clone()),
                        result: result.unwrap_or_else(|| function.result.clone()),
                    })
                })
            }
            Shape::Forall(forall) => {
                forall.body.changed(change, shadowed).map(|body| Shape::Forall(Forall { body, ..forall.clone() }))
            }
        };
        let refinement = if self.refinement.is_true() { None } else { change(&self.refinement) };
        match (shape, refinement) {
            (None, None) => None,
            (None, Some(refinement)) => Some(self.with_refinement(refinement)),
            (Some(shape), None) => Some(self.with_shape(shape)),
            (Some(shape), Some(refinement)) => Some(Self::new(shape).with_refinement(refinement)),
        }
    }

    /// A refinement on a variable joins those of the type that replaces it.
    pub fn substitute_types(&self, by: &[(TyVar, RType)], program: &Program) -> Self {
        if by.is_empty() {
            return self.clone();
        }
        let inner = |ty: &RType| ty.substitute_types(by, program);
        match &*self.shape {
            Shape::Base(base) => {
                let arguments: Vec<RType> = base.arguments.iter().map(inner).collect();
                let replacement = by.iter().find(|(variable, _)| base.head == Head::Var(*variable));
                match (replacement, base.head) {
                    (Some((_, ty)), _) if arguments.is_empty() => ty.strengthen(self.refinement.clone()),
                    (Some((_, ty)), _) => self.with_shape(ty.applied_to(arguments, base.this, program)),
                    (None, _) if arguments.is_empty() => self.clone(),
                    (None, Head::Con(tycon)) if matches!(program.tycon(tycon).form, Form::Family) => {
                        self.with_shape(Shape::Base(Base { arguments, ..base.clone() })).reduced(program)
                    }
                    (None, _) => self.with_shape(Shape::Base(Base { arguments, ..base.clone() })),
                }
            }
            Shape::Function(function) => self.with_shape(Shape::Function(Function {
                binder: function.binder,
                parameter: inner(&function.parameter),
                result: inner(&function.result),
            })),
            Shape::Forall(forall) => {
                let free: Vec<_> =
                    by.iter().filter(|(variable, _)| !forall.variables.contains(variable)).cloned().collect();
                let erased = free.iter().map(|(variable, ty)| (*variable, ty.erase())).collect();
                let mut forall = Forall { body: forall.body.substitute_types(&free, program), ..forall.clone() };
                forall.context.iter_mut().for_each(|given| *given = given.substitute(&erased));
                for parameter in forall.predicates.iter_mut().flat_map(|predicate| &mut predicate.parameters) {
                    *parameter = parameter.substitute(&erased);
                }
                self.with_shape(Shape::Forall(forall))
            }
        }
    }

    /// Applies a family's equation, if one fits. The refinements of its arguments do not pass through that.
    pub fn reduced(&self, program: &Program) -> Self {
        let applied = self.erase();
        let reduced = program.normalise(&applied);
        if reduced == applied { self.clone() } else { Self::trivial(&reduced).strengthen(self.refinement.clone()) }
    }

    /// A type constructor that lacks arguments has no values, so its own refinement means nothing.
    fn applied_to(&self, more: Vec<RType>, this: Option<Var>, program: &Program) -> Shape {
        let Some(base) = self.as_base() else {
            return Shape::Base(Base {
                head: Head::Con(program.known().arrow),
                arguments: more,
                predicates: vec![],
                this,
            });
        };
        let arguments: Vec<RType> = base.arguments.iter().cloned().chain(more).collect();
        match &arguments[..] {
            [parameter, result] if base.head == Head::Con(program.known().arrow) => {
                Shape::Function(Function { binder: None, parameter: parameter.clone(), result: result.clone() })
            }
            _ => Shape::Base(Base { head: base.head, arguments, predicates: Vec::new(), this }),
        }
    }
}
