//! Code with its names resolved and most of its sugar gone. Inference fills in the types.

use crate::core::{Literal, LocalId, Missing, Owner};
use crate::infer::{Predicate, Ty};
use crate::program::{ConId, GlobalId, TyConId};
use crate::types::{Scheme, Type};
use ebb_syntax::{Span, Symbol};

/// A top-level value, an instance's method or a class's default.
pub(crate) struct Item {
    pub owner: Owner,
    pub signature: Option<Scheme>,
    pub value: Term,
    pub generality: Generality,
    /// The values without signatures that it mentions.
    pub mentions: Vec<GlobalId>,
    pub span: Span,
}

/// How polymorphic a binding with no signature may be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Generality {
    Monomorphic,
    /// Under the monomorphism restriction.
    Unconstrained,
    Full,
}

pub(crate) struct LocalName {
    pub name: Option<Symbol>,
    pub span: Span,
}

pub(crate) struct Term {
    pub kind: TermKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

pub(crate) enum TermKind {
    /// With its instantiated constraints; none where its own type was still being inferred.
    Variable(Variable, Option<Vec<Predicate>>),
    Constructor(ConId),
    Literal(Literal, LiteralType),
    Apply(Box<Term>, Vec<Term>),
    TypeApply(Box<Term>, Type),
    /// With no parameters it is a guarded value.
    Function(Matches),
    Case(Box<Term>, Matches),
    If(Box<[Term; 3]>),
    Let(Vec<Group>, Box<Term>),
    /// The type is not a `Forall`.
    Typed(Box<Term>, Type),
    Missing(Missing),
}

#[derive(Clone, Copy)]
pub(crate) enum LiteralType {
    Num,
    Fractional,
    IsString,
    String,
    Exactly(TyConId),
}

pub(crate) struct Matches {
    pub arity: usize,
    pub clauses: Vec<Clause>,
    /// What it means that no clause applies.
    pub missing: Missing,
}

pub(crate) struct Clause {
    pub patterns: Vec<Pattern>,
    pub groups: Vec<Group>,
    pub bodies: Vec<(Vec<Guard>, Term)>,
    pub span: Span,
}

pub(crate) enum Guard {
    Test(Term),
    Bind(Pattern, Term),
    Let(Vec<Group>),
}

/// One strongly connected component of a block's bindings.
pub(crate) struct Group {
    pub bindings: Vec<Binding>,
    pub recursive: bool,
    /// The components that remain without the uses of binders that have signatures, as places in `bindings`.
    pub typing_order: Vec<Vec<usize>>,
}

pub(crate) struct Binding {
    pub binder: Binder,
    pub value: Term,
    /// Has a bang, or is an unboxed pattern.
    pub strict: bool,
    /// Under `MonoLocalBinds`, the variables from outside the binding that it mentions.
    pub free: Option<Vec<Variable>>,
    pub span: Span,
}

pub(crate) enum Binder {
    Variable {
        local: LocalId,
        signature: Option<Scheme>,
        generality: Generality,
    },
    /// Unless the binding is strict, it has only constructors and variables. With its variables' signatures.
    Pattern(Pattern, Vec<(LocalId, Scheme)>),
}

pub(crate) struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
    pub span: Span,
}

pub(crate) enum PatternKind {
    Wildcard,
    /// A variable is `x@_`.
    As(LocalId, Box<Pattern>),
    Constructor {
        id: ConId,
        fields: Vec<Pattern>,
        existentials: Vec<Ty>,
    },
    Literal(Box<Term>),
    /// Holds only constructors and variables.
    Lazy(Box<Pattern>),
    Bang(Box<Pattern>),
    View(Box<Term>, Box<Pattern>),
    Typed(Box<Pattern>, Type),
}

impl Term {
    pub fn new(kind: TermKind, span: Span) -> Self {
        Self { kind, ty: Ty::UNSET, span }
    }

    pub fn local(local: LocalId, span: Span) -> Self {
        Self::new(TermKind::Variable(Variable::Local(local), None), span)
    }

    pub fn global(id: GlobalId, span: Span) -> Self {
        Self::new(TermKind::Variable(Variable::Global(id), None), span)
    }

    pub fn construct(id: ConId, arguments: Vec<Term>, span: Span) -> Self {
        Self::new(TermKind::Constructor(id), span).apply(arguments, span)
    }

    pub fn apply(self, arguments: Vec<Term>, span: Span) -> Self {
        match self.kind {
            _ if arguments.is_empty() => self,
            TermKind::Apply(function, mut earlier) => {
                earlier.extend(arguments);
                Self::new(TermKind::Apply(function, earlier), span)
            }
            _ => Self::new(TermKind::Apply(Box::new(self), arguments), span),
        }
    }

    pub fn function(arity: usize, clauses: Vec<Clause>, span: Span) -> Self {
        Self::new(TermKind::Function(Matches { arity, clauses, missing: Missing::Pattern(None) }), span)
    }

    pub fn lambda(patterns: Vec<Pattern>, body: Term, span: Span) -> Self {
        Self::function(patterns.len(), vec![Clause::plain(patterns, body)], span)
    }

    pub fn case(scrutinee: Term, clauses: Vec<Clause>, span: Span) -> Self {
        Self::new(
            TermKind::Case(Box::new(scrutinee), Matches { arity: 1, clauses, missing: Missing::Pattern(None) }),
            span,
        )
    }

    pub fn within(self, groups: Vec<Group>, span: Span) -> Self {
        if groups.is_empty() { self } else { Self::new(TermKind::Let(groups, Box::new(self)), span) }
    }
}

impl Clause {
    pub fn plain(patterns: Vec<Pattern>, body: Term) -> Self {
        Self { patterns, groups: Vec::new(), span: body.span, bodies: vec![(Vec::new(), body)] }
    }
}

impl Group {
    /// A binding that the compiler makes up. It is monomorphic unless it has a signature.
    pub fn single(local: LocalId, signature: Option<Scheme>, value: Term) -> Self {
        let binder = Binder::Variable { local, signature, generality: Generality::Monomorphic };
        let binding = Binding { binder, span: value.span, value, strict: false, free: None };
        Self { bindings: vec![binding], recursive: false, typing_order: vec![vec![0]] }
    }
}

impl Pattern {
    pub fn new(kind: PatternKind, span: Span) -> Self {
        Self { kind, ty: Ty::UNSET, span }
    }

    pub fn wildcard(span: Span) -> Self {
        Self::new(PatternKind::Wildcard, span)
    }

    pub fn variable(local: LocalId, span: Span) -> Self {
        Self::new(PatternKind::As(local, Box::new(Self::wildcard(span))), span)
    }

    pub fn constructor(id: ConId, fields: Vec<Pattern>, span: Span) -> Self {
        Self::new(PatternKind::Constructor { id, fields, existentials: Vec::new() }, span)
    }

    pub fn variables(&self) -> Vec<LocalId> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(pattern) = pending.pop() {
            match &pattern.kind {
                PatternKind::Wildcard | PatternKind::Literal(_) => {}
                PatternKind::As(local, inner) => {
                    found.push(*local);
                    pending.push(inner);
                }
                PatternKind::Constructor { fields, .. } => pending.extend(fields),
                PatternKind::Lazy(inner)
                | PatternKind::Bang(inner)
                | PatternKind::View(_, inner)
                | PatternKind::Typed(inner, _) => pending.push(inner),
            }
        }
        found
    }

    pub fn banged(self) -> Self {
        let span = self.span;
        Self::new(PatternKind::Bang(Box::new(self)), span)
    }
}
