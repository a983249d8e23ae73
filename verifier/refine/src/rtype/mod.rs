//! Refinement types.

mod substitute;

use ebb_haskell::types::{ClassConstraint, Head, Scheme, TyVar, Type};
use ebb_logic::{Binary, FunctionId, Term, TermKind, Var};
use std::rc::Rc;

/// The value that a refinement speaks of.
pub const NU: Var = Var(0);

#[derive(Clone, Debug)]
pub struct RType {
    pub shape: Rc<Shape>,
    /// Over [`NU`]. A `Forall`'s is always true.
    pub refinement: Term,
}

#[derive(Debug)]
pub enum Shape {
    Base(Base),
    Function(Function),
    Forall(Forall),
}

#[derive(Clone, Debug)]
pub struct Base {
    pub head: Head,
    pub arguments: Vec<RType>,
    /// One for each abstract refinement of the type, or none if all are true.
    pub predicates: Vec<Predicate>,
    /// Names the whole value inside `arguments` and `predicates`. A tuple's components depend on each other by it.
    pub this: Option<Var>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub binder: Option<Var>,
    pub parameter: RType,
    pub result: RType,
}

#[derive(Clone, Debug)]
pub struct Forall {
    pub variables: Vec<TyVar>,
    pub predicates: Vec<PredicateVariable>,
    pub context: Vec<ClassConstraint>,
    pub body: RType,
}

/// What stands for an abstract refinement: a body over the parameters and [`NU`].
#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub parameters: Vec<Var>,
    pub body: Term,
}

/// An abstract refinement, which is an uninterpreted function where it is in scope.
#[derive(Clone, Debug)]
pub struct PredicateVariable {
    pub function: FunctionId,
    /// The last is the type of the refined value.
    pub parameters: Vec<Type>,
}

pub fn nu() -> Term {
    Term::var(NU)
}

pub fn replace(term: &Term, variable: Var, by: &Term) -> Term {
    term.substitute(&|found| (found == variable).then(|| by.clone()))
}

pub fn replace_all(term: &Term, variables: &[Var], by: &[Term]) -> Term {
    term.substitute(&|found| {
        variables.iter().position(|&variable| variable == found).and_then(|at| by.get(at).cloned())
    })
}

/// The `t` of a conjunct `ν = t`.
pub fn definition_in(refinement: &Term) -> Option<Term> {
    let is_nu = |term: &Term| *term.kind() == TermKind::Var(NU);
    refinement.conjuncts().iter().find_map(|conjunct| match conjunct.kind() {
        TermKind::Binary(Binary::Equal, left, right) if is_nu(left) && !right.mentions(NU) => Some(right.clone()),
        TermKind::Binary(Binary::Equal, left, right) if is_nu(right) && !left.mentions(NU) => Some(left.clone()),
        _ => None,
    })
}

impl Predicate {
    pub fn always() -> Self {
        Self { parameters: Vec::new(), body: Term::bool(true) }
    }

    /// The last argument is the refined value.
    pub fn apply(&self, arguments: &[Term]) -> Term {
        let Some((value, others)) = arguments.split_last() else { return self.body.clone() };
        self.body.substitute(&|found| match self.parameters.iter().position(|&parameter| parameter == found) {
            Some(at) => others.get(at).cloned(),
            None => (found == NU).then(|| value.clone()),
        })
    }

    fn meet(&self, other: &Predicate) -> Predicate {
        if self.body.is_true() {
            return other.clone();
        }
        let arguments: Vec<Term> = self.parameters.iter().copied().chain([NU]).map(Term::var).collect();
        Predicate { parameters: self.parameters.clone(), body: Term::and([self.body.clone(), other.apply(&arguments)]) }
    }
}

impl RType {
    pub fn new(shape: Shape) -> Self {
        Self { shape: Rc::new(shape), refinement: Term::bool(true) }
    }

    pub fn base(head: Head, arguments: Vec<RType>) -> Self {
        Self::new(Shape::Base(Base { head, arguments, predicates: Vec::new(), this: None }))
    }

    pub fn function(binder: Option<Var>, parameter: RType, result: RType) -> Self {
        Self::new(Shape::Function(Function { binder, parameter, result }))
    }

    /// The body itself if there is nothing to quantify.
    pub fn forall(forall: Forall) -> Self {
        if forall.variables.is_empty() && forall.predicates.is_empty() {
            forall.body
        } else {
            Self::new(Shape::Forall(forall))
        }
    }

    /// The Haskell type with no refinement.
    pub fn trivial(ty: &Type) -> Self {
        match ty {
            Type::Apply(head, arguments) => Self::base(*head, arguments.iter().map(Self::trivial).collect()),
            Type::Function(parameter, result) => Self::function(None, Self::trivial(parameter), Self::trivial(result)),
            Type::Forall(scheme) => Self::of_scheme(scheme, Self::trivial(&scheme.body)),
        }
    }

    pub fn of_scheme(scheme: &Scheme, body: RType) -> Self {
        let (variables, context) = (scheme.variables.clone(), scheme.context.clone());
        Self::forall(Forall { variables, predicates: Vec::new(), context, body })
    }

    pub fn erase(&self) -> Type {
        match &*self.shape {
            Shape::Base(base) => Type::Apply(base.head, base.arguments.iter().map(Self::erase).collect()),
            Shape::Function(function) => Type::function(function.parameter.erase(), function.result.erase()),
            Shape::Forall(forall) => {
                let (variables, context) = (forall.variables.clone(), forall.context.clone());
                Scheme { variables, context, body: forall.body.erase() }.into_type()
            }
        }
    }

    pub fn as_base(&self) -> Option<&Base> {
        if let Shape::Base(base) = &*self.shape { Some(base) } else { None }
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let Shape::Function(function) = &*self.shape { Some(function) } else { None }
    }

    pub fn as_forall(&self) -> Option<&Forall> {
        if let Shape::Forall(forall) = &*self.shape { Some(forall) } else { None }
    }

    /// What lies beneath any `Forall`.
    pub fn body(&self) -> &RType {
        self.as_forall().map_or(self, |forall| forall.body.body())
    }

    /// The arrows from left to right, and the final result.
    pub fn spine(&self) -> (Vec<&Function>, &RType) {
        let (mut arrows, mut rest) = (Vec::new(), self.body());
        while let Some(function) = rest.as_function() {
            arrows.push(function);
            rest = &function.result;
        }
        (arrows, rest)
    }

    pub fn with_refinement(&self, refinement: Term) -> Self {
        Self { shape: self.shape.clone(), refinement }
    }

    pub fn with_shape(&self, shape: Shape) -> Self {
        Self { shape: Rc::new(shape), refinement: self.refinement.clone() }
    }

    pub fn strengthen(&self, more: Term) -> Self {
        match &*self.shape {
            _ if more.is_true() => self.clone(),
            Shape::Forall(forall) => Self::forall(Forall { body: forall.body.strengthen(more), ..forall.clone() }),
            _ => self.with_refinement(Term::and([self.refinement.clone(), more])),
        }
    }

    pub fn is_trivial(&self) -> bool {
        self.refinement.is_true() && self.is_trivial_inside()
    }

    pub fn is_trivial_inside(&self) -> bool {
        match &*self.shape {
            Shape::Base(base) => {
                base.arguments.iter().all(Self::is_trivial) && base.predicates.iter().all(|p| p.body.is_true())
            }
            Shape::Function(function) => function.parameter.is_trivial() && function.result.is_trivial(),
            Shape::Forall(forall) => forall.body.is_trivial(),
        }
    }

    /// Visits every refinement and predicate body.
    pub fn visit_terms(&self, visit: &mut dyn FnMut(&Term)) {
        visit(&self.refinement);
        match &*self.shape {
            Shape::Base(base) => {
                base.arguments.iter().for_each(|argument| argument.visit_terms(visit));
                base.predicates.iter().for_each(|predicate| visit(&predicate.body));
            }
            Shape::Function(function) => {
                function.parameter.visit_terms(visit);
                function.result.visit_terms(visit);
            }
            Shape::Forall(forall) => forall.body.visit_terms(visit),
        }
    }

    pub fn mentions(&self, variable: Var) -> bool {
        let mut found = false;
        self.visit_terms(&mut |term| found = found || term.mentions(variable));
        found
    }

    /// The type of the very value `term`, whose parts no longer need a name for it.
    pub fn open(&self, term: &Term) -> Self {
        match self.as_base() {
            Some(base @ Base { this: Some(this), .. }) => {
                self.with_shape(Shape::Base(Base { this: None, ..base.clone() })).substitute(*this, term)
            }
            _ => self.clone(),
        }
    }

    /// Adds the refinements of `other`, which has the same Haskell type, but not those of its parameters.
    pub fn meet(&self, other: &RType) -> Self {
        let top = self.strengthen(other.refinement.clone());
        match (&*self.shape, &*other.shape) {
            _ if other.is_trivial_inside() => top,
            (Shape::Base(ours), Shape::Base(theirs)) if ours.arguments.len() == theirs.arguments.len() => {
                let opened = ours.this.map_or_else(|| other.clone(), |this| other.open(&Term::var(this)));
                let theirs = opened.as_base().unwrap_or(theirs);
                let predicates = match (&ours.predicates[..], &theirs.predicates[..]) {
                    (all, []) | ([], all) => all.to_vec(),
                    (left, right) => left.iter().zip(right).map(|(a, b)| a.meet(b)).collect(),
                };
                let arguments = ours.arguments.iter().zip(&theirs.arguments).map(|(a, b)| a.meet(b)).collect();
                top.with_shape(Shape::Base(Base {
                    head: ours.head,
                    arguments,
                    predicates,
                    this: ours.this.or(theirs.this),
                }))
            }
            (Shape::Function(ours), Shape::Function(theirs)) => {
                let result =
                    ours.binder.map_or_else(|| theirs.result.clone(), |ours| theirs.result_for(&Term::var(ours)));
                let binder = ours.binder.or(theirs.binder);
                top.with_shape(Shape::Function(Function { binder, result: ours.result.meet(&result), ..ours.clone() }))
            }
            _ => top,
        }
    }
}

impl Function {
    pub fn result_for(&self, argument: &Term) -> RType {
        self.binder.map_or_else(|| self.result.clone(), |binder| self.result.substitute(binder, argument))
    }

    pub fn is_dependent(&self) -> bool {
        self.binder.is_some_and(|binder| self.result.mentions(binder))
    }
}
