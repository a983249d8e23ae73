//! Haskell types, without synonyms, and their unification.

use crate::FILE;
use ebb_library::{Entity, Library, Namespace};
use ebb_syntax::ast::{self, DeclarationKind, TypeKind};
use ebb_syntax::{Name, parse_declarations};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Var(String),
    /// Qualified, unless it has special syntax.
    Con(String),
    Apply(Box<Type>, Box<Type>),
    /// Matches every type.
    Hole,
    /// Of higher rank, unboxed or promoted.
    Exotic,
}

/// The type of a function or a method.
pub struct Scheme {
    pub context: Vec<Type>,
    pub body: Type,
}

#[derive(Default)]
pub struct Substitution(pub BTreeMap<String, Type>);

impl Type {
    pub fn con(name: &str) -> Self {
        Self::Con(name.to_owned())
    }

    pub fn applied(self, arguments: impl IntoIterator<Item = Self>) -> Self {
        arguments.into_iter().fold(self, |function, argument| Self::Apply(function.into(), argument.into()))
    }

    /// The head and its arguments.
    pub fn spine(&self) -> (&Self, Vec<&Self>) {
        let Self::Apply(function, argument) = self else { return (self, Vec::new()) };
        let (head, mut arguments) = function.spine();
        arguments.push(argument);
        (head, arguments)
    }

    /// The name of the constructor at the head, or an empty one, and the arguments.
    pub fn constructed(&self) -> (&str, Vec<&Self>) {
        match self.spine() {
            (Self::Con(name), arguments) => (name, arguments),
            (_, arguments) => ("", arguments),
        }
    }

    pub fn parameters(&self) -> Vec<&Self> {
        match self.constructed() {
            ("->", parts) if parts.len() == 2 => [vec![parts[0]], parts[1].parameters()].concat(),
            _ => Vec::new(),
        }
    }

    /// The variables and constructors.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Apply(function, argument) => [function.leaves(), argument.leaves()].concat(),
            _ => vec![self],
        }
    }

    /// A constructor or synonym of the library, applied.
    pub fn named(library: &Library, entity: Entity<'_>, arguments: Vec<Self>) -> Self {
        let text = library.declaration(entity).unwrap_or_default();
        let parsed = if text.starts_with("type ") { declaration(library, entity) } else { None };
        let Some(DeclarationKind::Synonym(head, body)) = parsed else {
            return Self::Con(format!("{}.{}", entity.module, entity.name)).applied(arguments);
        };
        let mut arguments = arguments.into_iter();
        let bindings = head.parameters.iter().map(|parameter| parameter.name.to_string()).zip(&mut arguments);
        Self::read(library, &body, Vec::new()).replace(&bindings.collect()).applied(arguments)
    }

    fn replace(&self, bindings: &BTreeMap<String, Self>) -> Self {
        match self {
            Self::Var(name) => bindings.get(name).unwrap_or(self).clone(),
            Self::Apply(function, argument) => function.replace(bindings).applied([argument.replace(bindings)]),
            _ => self.clone(),
        }
    }

    fn read(library: &Library, ty: &ast::Type, arguments: Vec<Self>) -> Self {
        let read = |part: &ast::Type| Self::read(library, part, Vec::new());
        let head = match &ty.kind {
            TypeKind::Var(name) => Self::Var(name.to_string()),
            TypeKind::Con(ident) => match type_entity(ident.name) {
                Some(entity) => return Self::named(library, entity, arguments),
                None => Self::con(ident.name.base.as_str()),
            },
            TypeKind::Apply(head, first) => Self::read(library, head, first.iter().map(read).collect()),
            TypeKind::Function(from, to) => Self::con("->").applied([read(from), read(to)]),
            TypeKind::List(element) => Self::con("[]").applied([read(element)]),
            TypeKind::Tuple(ast::Boxity::Boxed, fields) => {
                Self::Con(format!("({})", ",".repeat(fields.len().saturating_sub(1)))).applied(fields.iter().map(read))
            }
            _ => Self::Exotic,
        };
        head.applied(arguments)
    }
}

impl Scheme {
    /// `None` for what is no function or method.
    pub fn of(library: &Library, value: Entity<'_>) -> Option<Self> {
        let (mut context, members) = match declaration(library, value)? {
            DeclarationKind::Class(class) => {
                let parameters = class.head.parameters.iter().map(|parameter| Type::Var(parameter.name.to_string()));
                let own = Type::named(library, library.parent(value)?, parameters.collect());
                (vec![own], class.body.into_iter().map(|member| member.kind).collect())
            }
            other => (Vec::new(), vec![other]),
        };
        let mut ty = members.iter().find_map(|member| match member {
            DeclarationKind::Signature(names, ty) if names[0].name.base == value.name => Some(ty),
            _ => None,
        })?;
        loop {
            match &ty.kind {
                TypeKind::Forall(_, body) => ty = body,
                TypeKind::Context(constraints, body) => {
                    context.extend(constraints.iter().map(|constraint| Type::read(library, constraint, Vec::new())));
                    ty = body;
                }
                _ => return Some(Self { context, body: Type::read(library, ty, Vec::new()) }),
            }
        }
    }
}

impl Substitution {
    pub fn apply(&self, ty: &Type) -> Type {
        let next = ty.replace(&self.0);
        if next == *ty { next } else { self.apply(&next) }
    }

    pub fn unify(&mut self, left: &Type, right: &Type) -> bool {
        match (self.apply(left), self.apply(right)) {
            (Type::Hole, _) | (_, Type::Hole) => true,
            (left, right) if left == right => true,
            (Type::Var(name), other) | (other, Type::Var(name)) => {
                !other.leaves().contains(&&Type::Var(name.clone())) && self.0.insert(name, other).is_none()
            }
            (Type::Apply(f, x), Type::Apply(g, y)) => self.unify(&f, &g) && self.unify(&x, &y),
            _ => false,
        }
    }
}

/// The entity that a qualified name in an interface stands for.
pub fn type_entity(name: Name) -> Option<Entity<'static>> {
    Some(Entity { module: name.qualifier?.as_str(), namespace: Namespace::Type, name: name.base.as_str() })
}

fn declaration(library: &Library, entity: Entity<'_>) -> Option<DeclarationKind> {
    Some(parse_declarations(library.declaration(entity)?, FILE).ok()?.pop()?.kind)
}
