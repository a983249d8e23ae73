//! Patterns.

use super::Renamer;
use super::tree::{Clause, Pattern, PatternKind, Term};
use crate::core::LocalId;
use crate::input::{LoadError, Outcome};
use crate::program::{ConId, ModuleId, Program};
use crate::types::Type;
use ebb_library::Namespace;
use ebb_syntax::ast::{self, Boxity, Ident, PatternKind as Written};
use ebb_syntax::fixity::{self, Element, Node};
use ebb_syntax::{Name, Span};

/// Where a pattern's variables come from.
#[derive(Clone, Copy)]
pub(super) enum Binders {
    /// They are new, and bound together with the locals from this one on.
    Since(LocalId),
    /// Their block has put them in scope.
    InScope,
}

impl Renamer<'_> {
    /// Leaves the variables in scope.
    pub(super) fn patterns(&mut self, patterns: &[ast::Pattern]) -> Outcome<Vec<Pattern>> {
        self.all_with(patterns, Binders::Since(self.next_local()))
    }

    pub(super) fn pattern(&mut self, pattern: &ast::Pattern) -> Outcome<Pattern> {
        self.pattern_with(pattern, Binders::Since(self.next_local()))
    }

    pub(super) fn pattern_with(&mut self, pattern: &ast::Pattern, binders: Binders) -> Outcome<Pattern> {
        let span = pattern.span;
        let kind = match &pattern.kind {
            Written::Wildcard => PatternKind::Wildcard,
            Written::Var(name) => return Ok(Pattern::variable(self.binder(*name, binders)?, span)),
            Written::Literal(ast::Literal::String(text)) if !self.has("OverloadedStrings") => {
                self.descend(text.len(), span)?;
                let character = |it| Ok(literal_pattern(self.literal(&ast::Literal::Char(it), span)?));
                let characters = text.chars().map(character).collect::<Outcome<_>>()?;
                return Ok(self.list_pattern(characters, span));
            }
            Written::Literal(literal) => return Ok(literal_pattern(self.literal(literal, span)?)),
            Written::Con(name, fields) => {
                self.descend(fields.len(), span)?;
                let fields = self.all_with(fields, binders)?;
                return self.constructor_pattern(*name, fields, span);
            }
            Written::Infix(elements) => return self.infix_pattern(elements, binders, span),
            Written::Record { constructor, fields, wildcard } => {
                return self.record_pattern(*constructor, fields, *wildcard, binders, span);
            }
            Written::Tuple(boxity, parts) => {
                return Ok(Pattern::constructor(
                    self.tuple(*boxity, parts.len()),
                    self.all_with(parts, binders)?,
                    span,
                ));
            }
            Written::List(elements) => {
                self.descend(elements.len(), span)?;
                let elements = self.all_with(elements, binders)?;
                return Ok(self.list_pattern(elements, span));
            }
            Written::As(name, inner) => {
                PatternKind::As(self.binder(*name, binders)?, Box::new(self.pattern_with(inner, binders)?))
            }
            Written::Lazy(inner) if is_simple(inner) => PatternKind::Lazy(Box::new(self.pattern_with(inner, binders)?)),
            Written::Lazy(inner) => {
                let (selection, simple) = self.simplified(inner, binders)?;
                let lazy = Pattern::new(PatternKind::Lazy(Box::new(simple)), span);
                PatternKind::View(Box::new(Term::function(1, vec![selection], span)), Box::new(lazy))
            }
            Written::Bang(inner) => PatternKind::Bang(Box::new(self.pattern_with(inner, binders)?)),
            Written::View(function, inner) => {
                PatternKind::View(Box::new(self.expression(function)?), Box::new(self.pattern_with(inner, binders)?))
            }
            Written::Typed(inner, ty) => {
                let ty = self.pattern_type(ty)?;
                PatternKind::Typed(Box::new(self.pattern_with(inner, binders)?), ty)
            }
        };
        Ok(Pattern::new(kind, span))
    }

    /// Splits a lazy match into a clause that returns the variables' values, and a simple pattern for its result.
    pub(super) fn simplified(&mut self, pattern: &ast::Pattern, binders: Binders) -> Outcome<(Clause, Pattern)> {
        let (span, variables) = (pattern.span, pattern_variables(self.program, self.module, pattern)?);
        let tuple = (variables.len() != 1).then(|| self.program.tuple(variables.len()).1);
        let selection = self.scoped(|this| {
            let pattern = this.pattern(pattern)?;
            let mut values = variables.iter().map(|name| this.variable(*name)).collect::<Outcome<Vec<_>>>()?;
            let result = match tuple {
                Some(tuple) => Term::construct(tuple, values, span),
                None => values.remove(0),
            };
            Ok(Clause::plain(vec![pattern], result))
        })?;
        let parts = variables.iter().map(|name| Ok(Pattern::variable(self.binder(*name, binders)?, name.span)));
        let mut parts = parts.collect::<Outcome<Vec<_>>>()?;
        Ok(match tuple {
            Some(tuple) => (selection, Pattern::constructor(tuple, parts, span)),
            None => (selection, parts.remove(0)),
        })
    }

    /// A variable that is not in scope enters it, and stands for whatever type is there.
    pub(super) fn pattern_type(&mut self, ty: &ast::Type) -> Outcome<Type> {
        let (ty, new) = self.types.collecting(|types| types.value_type(ty))?;
        self.types.variables.extend(&new);
        self.types.flexible.extend(new);
        Ok(ty)
    }

    pub(super) fn tuple(&self, boxity: Boxity, arity: usize) -> ConId {
        if boxity == Boxity::Boxed { self.program.tuple(arity).1 } else { self.program.unboxed_tuple(arity).1 }
    }

    /// The place of a labelled field among a constructor's.
    pub(super) fn field_place(&self, constructor: ConId, label: Ident) -> Outcome<usize> {
        let constructor = self.program.constructor(constructor);
        let message = || format!("`{}` has no field `{}`", constructor.origin.name, label.name);
        let place = constructor.fields.iter().position(|field| field.label == Some(label.name.base));
        place.ok_or_else(|| LoadError::typing(label.span, message()))
    }

    /// Whether matching can fail, as opposed to diverge.
    pub(super) fn is_refutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Lazy(_) => false,
            PatternKind::Literal(_) => true,
            PatternKind::As(_, inner)
            | PatternKind::Bang(inner)
            | PatternKind::View(_, inner)
            | PatternKind::Typed(inner, _) => self.is_refutable(inner),
            PatternKind::Constructor { id, fields, .. } => {
                self.program.constructors_of(self.program.constructor(*id).tycon).len() > 1
                    || fields.iter().any(|field| self.is_refutable(field))
            }
        }
    }

    fn all_with(&mut self, patterns: &[ast::Pattern], binders: Binders) -> Outcome<Vec<Pattern>> {
        patterns.iter().map(|pattern| crate::with_stack(|| self.pattern_with(pattern, binders))).collect()
    }

    fn binder(&mut self, name: Ident, binders: Binders) -> Outcome<LocalId> {
        match binders {
            Binders::Since(first) => self.bind(name, first),
            Binders::InScope => self.local_named(name.name).ok_or_else(|| LoadError::defined_twice(name)),
        }
    }

    fn constructor_pattern(&self, name: Ident, fields: Vec<Pattern>, span: Span) -> Outcome<Pattern> {
        let id = self.program.resolve_constructor(self.module, name)?;
        let arity = self.program.constructor(id).fields.len();
        if arity != fields.len() {
            return Err(LoadError::arity(span, name.name.base.as_str(), arity, fields.len()));
        }
        Ok(Pattern::constructor(id, fields, span))
    }

    fn infix_pattern(&mut self, elements: &[Element<ast::Pattern>], binders: Binders, span: Span) -> Outcome<Pattern> {
        self.descend(elements.len() / 2, span)?;
        let fixities = self.fixities_in(elements);
        let build = |node: Node<_, Pattern>| match node {
            Node::Operand(operand) => self.pattern_with(operand, binders),
            Node::Binary(left, operator, right) => {
                let span = left.span.to(right.span);
                self.constructor_pattern(operator, vec![left, right], span)
            }
            Node::Negate(span, _) => Err(LoadError::typing(span, "only a literal can be negated in a pattern")),
        };
        fixity::resolve(elements, |operator| fixities[&operator.name], build)
    }

    fn list_pattern(&self, elements: Vec<Pattern>, span: Span) -> Pattern {
        let known = self.program.known();
        let empty = Pattern::constructor(known.nil, Vec::new(), span);
        elements.into_iter().rfold(empty, |tail, head| Pattern::constructor(known.cons, vec![head, tail], span))
    }

    fn record_pattern(
        &mut self,
        name: Ident,
        written: &[(Ident, ast::Pattern)],
        wildcard: bool,
        binders: Binders,
        span: Span,
    ) -> Outcome<Pattern> {
        let id = self.program.resolve_constructor(self.module, name)?;
        let mut fields: Vec<_> = self.program.constructor(id).fields.iter().map(|_| None).collect();
        for (label, pattern) in written {
            if fields[self.field_place(id, *label)?].replace(self.pattern_with(pattern, binders)?).is_some() {
                return Err(LoadError::typing(label.span, format!("the field `{}` is matched twice", label.name)));
            }
        }
        if wildcard {
            for label in other_labels(self.program, self.module, id, written, span) {
                fields[self.field_place(id, label)?] = Some(Pattern::variable(self.binder(label, binders)?, span));
            }
        }
        let fields = fields.into_iter().map(|field| field.unwrap_or_else(|| Pattern::wildcard(span)));
        Ok(Pattern::constructor(id, fields.collect(), span))
    }
}

fn literal_pattern(literal: Term) -> Pattern {
    let span = literal.span;
    Pattern::new(PatternKind::Literal(Box::new(literal)), span)
}

/// What a pattern binds, from left to right.
pub(crate) fn pattern_variables(program: &Program, module: ModuleId, pattern: &ast::Pattern) -> Outcome<Vec<Ident>> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match &pattern.kind {
            Written::Var(name) | Written::As(name, _) => found.push(*name),
            Written::Record { constructor, fields, wildcard: true } => {
                let id = program.resolve_constructor(module, *constructor)?;
                found.extend(other_labels(program, module, id, fields, pattern.span));
            }
            _ => {}
        }
        pending.extend(parts(pattern).into_iter().rev());
    }
    Ok(found)
}

/// The fields that `..` stands for.
pub(super) fn other_labels<T>(
    program: &Program,
    module: ModuleId,
    id: ConId,
    written: &[(Ident, T)],
    span: Span,
) -> Vec<Ident> {
    let labels = program.constructor(id).fields.iter().filter_map(|field| field.label);
    let unwritten = labels.filter(|&label| written.iter().all(|(other, _)| other.name.base != label));
    let in_scope = unwritten.filter(|&label| program.visible(module, Namespace::Value, label).next().is_some());
    in_scope.map(|label| Ident { name: Name::unqualified(label), span }).collect()
}

/// Whether it has only constructors and variables, so that core can match it lazily.
pub(super) fn is_simple(pattern: &ast::Pattern) -> bool {
    !matches!(pattern.kind, Written::Literal(_) | Written::Lazy(_) | Written::Bang(_) | Written::View(..))
        && parts(pattern).into_iter().all(is_simple)
}

fn parts(pattern: &ast::Pattern) -> Vec<&ast::Pattern> {
    match &pattern.kind {
        Written::Wildcard | Written::Var(_) | Written::Literal(_) => Vec::new(),
        Written::Con(_, parts) | Written::Tuple(_, parts) | Written::List(parts) => parts.iter().collect(),
        Written::Infix(elements) => {
            elements.iter().filter_map(|it| if let Element::Operand(part) = it { Some(part) } else { None }).collect()
        }
        Written::Record { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
        Written::As(_, inner)
        | Written::Lazy(inner)
        | Written::Bang(inner)
        | Written::View(_, inner)
        | Written::Typed(inner, _) => vec![inner],
    }
}
