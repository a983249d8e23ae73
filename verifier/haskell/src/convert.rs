//! Turns the syntax of types into types.

use crate::input::{ErrorKind, LoadError, Outcome};
use crate::program::{ClassId, Entity, ModuleId, Program, Sort, TyConId, tuple_arity};
use crate::types::{ClassConstraint, Scheme, TyVar, Type};
use ebb_library::Namespace;
use ebb_syntax::ast::{self, Boxity, Ident, TypeKind};
use ebb_syntax::fixity::{self, Node};
use ebb_syntax::{Span, Symbol};

/// The most constructors and variables in a type, since a few synonyms can double it again and again.
pub(crate) const LARGEST_TYPE: u32 = 5000;

pub(crate) struct Converter<'a> {
    pub program: &'a Program,
    pub module: ModuleId,
    /// The variables in scope, the innermost last.
    pub variables: Vec<TyVar>,
    /// The variables that stand for whatever inference finds: wildcards, and those that patterns bind.
    pub flexible: Vec<TyVar>,
    /// While present, it takes each variable that is not in scope.
    implicit: Option<Vec<TyVar>>,
}

pub(crate) struct Signature {
    pub scheme: Scheme,
    /// Those of an explicit `forall`, which `ScopedTypeVariables` puts in scope.
    pub scoped: Vec<TyVar>,
}

impl<'a> Converter<'a> {
    pub fn new(program: &'a Program, module: ModuleId) -> Self {
        Self { program, module, variables: Vec::new(), flexible: Vec::new(), implicit: None }
    }

    /// Quantifies over the variables that are not in scope.
    pub fn signature(&mut self, ty: &ast::Type) -> Outcome<Signature> {
        let (body, variables) = self.collecting(|this| this.value_type(ty))?;
        let explicit = if let TypeKind::Forall(binders, _) = &ty.kind { binders.len() } else { 0 };
        let scoped = Scheme::of(&body).variables.into_iter().take(explicit).collect();
        Ok(Signature { scheme: Scheme { variables, context: Vec::new(), body }.flattened(), scoped })
    }

    /// Also returns the variables that `convert` met and were not in scope.
    pub fn collecting<T>(&mut self, convert: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<(T, Vec<TyVar>)> {
        let outer = self.implicit.replace(Vec::new());
        let result = convert(self);
        let found = std::mem::replace(&mut self.implicit, outer);
        Ok((result?, found.unwrap_or_default()))
    }

    /// Puts new variables in scope.
    pub fn bind(&mut self, binders: &[ast::TypeBinder]) -> Vec<TyVar> {
        let bound: Vec<_> = binders.iter().map(|binder| self.program.fresh_tyvar(binder.name)).collect();
        self.variables.extend(&bound);
        bound
    }

    pub fn context(&mut self, context: &[ast::Type]) -> Outcome<Vec<ClassConstraint>> {
        let mut found = Vec::new();
        for constraint in context {
            let ty = self.convert(constraint)?;
            self.constraints(&ty, constraint.span, &mut found)?;
        }
        Ok(found)
    }

    pub fn class(&self, ident: Ident) -> Outcome<ClassId> {
        let class = self.program.as_class(Entity::Type(self.program.resolve_type(self.module, ident)?));
        class.ok_or_else(|| LoadError::typing(ident.span, format!("`{}` is not a class", ident.name)))
    }

    pub fn convert_all(&mut self, types: &[ast::Type]) -> Outcome<Vec<Type>> {
        types.iter().map(|ty| self.convert(ty)).collect()
    }

    /// A type that has values, so neither a class nor a constructor that lacks arguments.
    pub fn value_type(&mut self, written: &ast::Type) -> Outcome<Type> {
        let ty = self.convert(written)?;
        if let Some((tycon, arguments)) = ty.as_con().filter(|_| self.program.sources.contains_key(&self.module)) {
            let name = self.program.name(Entity::Type(tycon));
            if self.program.sort(tycon) == Sort::Class {
                return Err(LoadError::typing(written.span, format!("`{name}` is a class, not a type")));
            }
            let arity = self.program.tycon(tycon).parameters.len();
            if arity != arguments.len() && !self.program.constructors_of(tycon).is_empty() {
                return Err(LoadError::arity(written.span, name, arity, arguments.len()));
            }
        }
        Ok(ty)
    }

    pub fn convert(&mut self, ty: &ast::Type) -> Outcome<Type> {
        crate::with_stack(|| self.applied(ty, Vec::new()))
    }

    fn applied(&mut self, ty: &ast::Type, mut arguments: Vec<Type>) -> Outcome<Type> {
        let program = self.program;
        let opaque = |spelling: String| Type::con(program.builtin_type(&spelling), []);
        let head = match &ty.kind {
            TypeKind::Con(ident) => return self.constructor(*ident, &arguments),
            TypeKind::Apply(head, own) => {
                // The head comes first in the order of a signature's variables.
                if let TypeKind::Var(name) = head.kind {
                    self.variable(name, head.span)?;
                }
                arguments.splice(0..0, self.convert_all(own)?);
                return self.applied(head, arguments);
            }
            TypeKind::Kinded(inner, _) => return self.applied(inner, arguments),
            TypeKind::Var(name) => Type::var(self.variable(*name, ty.span)?),
            TypeKind::Function(parameter, result) => {
                let parameter = self.value_type(parameter)?;
                let result = Scheme::of(&self.value_type(result)?);
                Scheme { body: Type::function(parameter, result.body), ..result }.into_type()
            }
            TypeKind::List(element) => Type::con(program.builtin_type("[]"), [self.convert(element)?]),
            TypeKind::Tuple(Boxity::Boxed, parts) => Type::con(program.tuple(parts.len()).0, self.convert_all(parts)?),
            TypeKind::Tuple(_, parts) => Type::con(program.unboxed_tuple(parts.len()).0, self.convert_all(parts)?),
            TypeKind::Infix(elements) => self.infix(elements)?,
            TypeKind::Forall(binders, body) => {
                let outer = self.variables.len();
                let variables = self.bind(binders);
                let body = self.convert(body)?;
                self.variables.truncate(outer);
                Scheme { variables, context: Vec::new(), body }.flattened().into_type()
            }
            TypeKind::Context(context, body) => {
                let context = self.context(context)?;
                Scheme { variables: Vec::new(), context, body: self.convert(body)? }.flattened().into_type()
            }
            TypeKind::Promoted(ident) => opaque(format!("'{}", ident.name.base)),
            TypeKind::Natural(value) => opaque(value.to_string()),
            TypeKind::String(text) => opaque(format!("{text:?}")),
            TypeKind::Wildcard => {
                let variable = program.fresh_tyvar(Symbol::new("_"));
                self.flexible.push(variable);
                Type::var(variable)
            }
        };
        Ok(head.apply(&arguments))
    }

    fn infix(&mut self, elements: &[fixity::Element<ast::Type>]) -> Outcome<Type> {
        let (program, module) = (self.program, self.module);
        let fixity = |operator: Ident| program.fixity(module, Namespace::Type, operator.name);
        fixity::resolve(elements, fixity, |node| match node {
            Node::Operand(operand) => self.convert(operand),
            Node::Binary(left, operator, right) => {
                let ty = if operator.name.base.as_str().starts_with(char::is_lowercase) {
                    Type::var(self.variable(operator.name.base, operator.span)?).apply(&[left, right])
                } else {
                    self.constructor(operator, &[left, right])?
                };
                within_limit(ty, operator.span)
            }
            Node::Negate(span, _) => Err(LoadError::typing(span, "a type cannot be negated")),
        })
    }

    fn variable(&mut self, name: Symbol, span: Span) -> Outcome<TyVar> {
        let mut known = self.variables.iter().rev().chain(self.implicit.iter().flatten());
        if let Some(variable) = known.find(|variable| variable.name == name) {
            return Ok(*variable);
        }
        let unbound = || LoadError::typing(span, format!("the type variable `{name}` is not in scope"));
        let variable = self.program.fresh_tyvar(name);
        self.implicit.as_mut().ok_or_else(unbound)?.push(variable);
        Ok(variable)
    }

    fn constructor(&self, ident: Ident, arguments: &[Type]) -> Outcome<Type> {
        let tycon = self.program.resolve_type(self.module, ident).or_else(|error| self.promoted(ident).ok_or(error))?;
        if self.program.sort(tycon) != Sort::Synonym {
            return Ok(Type::con(tycon, []).apply(arguments));
        }
        let arity = self.program.tycon(tycon).parameters.len();
        self.program.check_readable(Entity::Type(tycon), ident)?;
        let expanded = self.program.expand(tycon, arguments);
        let lacking = || LoadError::arity(ident.span, ident.name.base.as_str(), arity, arguments.len());
        within_limit(expanded.ok_or_else(lacking)?, ident.span)
    }

    /// A data constructor that is used as a type without a tick, or the kind `*`.
    fn promoted(&self, ident: Ident) -> Option<TyConId> {
        let name = ident.name.base;
        let has_kinds = self.program.sources.get(&self.module)?.syntax.extensions.has("DataKinds");
        let is_constructor = self.program.visible(self.module, Namespace::Value, name).next().is_some() || name == ":";
        (name == "*" || has_kinds && is_constructor).then(|| self.program.builtin_type(&format!("'{name}")))
    }

    /// Constraints are read as types, so that synonyms for them expand.
    fn constraints(&self, ty: &Type, span: Span, found: &mut Vec<ClassConstraint>) -> Outcome<()> {
        let shown = || self.program.show_type(ty);
        let unsupported = || LoadError::unsupported(span, format!("ebb cannot use the constraint `{}`", shown()));
        let (tycon, arguments) = ty.as_con().ok_or_else(unsupported)?;
        match self.program.sort(tycon) {
            Sort::Class => found.push(ClassConstraint { class: ClassId(tycon.0), arguments: arguments.to_vec() }),
            Sort::Family => return Err(unsupported()),
            _ if tuple_arity(self.program.name(Entity::Type(tycon))).is_some() => {
                arguments.iter().try_for_each(|part| self.constraints(part, span, found))?;
            }
            _ => return Err(LoadError::typing(span, format!("`{}` is a type, not a constraint", shown()))),
        }
        Ok(())
    }
}

fn within_limit(ty: Type, span: Span) -> Outcome<Type> {
    if ty.is_larger_than(LARGEST_TYPE) { Err(LoadError::type_too_large(span)) } else { Ok(ty) }
}

impl LoadError {
    pub(crate) fn arity(span: Span, name: &str, expected: usize, given: usize) -> Self {
        let plural = if expected == 1 { "" } else { "s" };
        Self::typing(span, format!("`{name}` takes {expected} argument{plural}, but has {given} here"))
    }

    pub(crate) fn type_too_large(span: Span) -> Self {
        Self::new(ErrorKind::Limit, span, format!("a type here has more than {LARGEST_TYPE} parts"))
    }
}
