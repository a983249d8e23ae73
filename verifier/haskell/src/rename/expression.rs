//! Expressions.

use super::Renamer;
use super::pattern::other_labels;
use super::tree::{Clause, Group, LiteralType, Matches, Pattern, Term, TermKind, Variable};
use crate::core::{Literal, Missing};
use crate::input::{LoadError, Outcome};
use crate::program::{Entity, Role};
use ebb_syntax::Span;
use ebb_syntax::ast::{self, Boxity, Expr, ExprKind, Ident};
use ebb_syntax::fixity::{self, Element, Node};

impl Renamer<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Outcome<Term> {
        crate::with_stack(|| {
            self.scoped(|this| {
                this.descend(1, expr.span)?;
                this.unscoped_expression(expr)
            })
        })
    }

    pub(super) fn literal(&self, literal: &ast::Literal, span: Span) -> Outcome<Term> {
        let primitive = |name| {
            let tycon = self.program.library_tycon("GHC.Prim", name);
            tycon.map(LiteralType::Exactly).ok_or_else(|| LoadError::lacking(name, span))
        };
        let fraction = |numerator: &num_bigint::BigInt, denominator: &num_bigint::BigInt| {
            Literal::Fraction(numerator.clone(), denominator.clone())
        };
        let string = |text: &str| Literal::String(text.chars().map(u32::from).collect());
        let (literal, ty) = match literal {
            ast::Literal::Integer(value) => (Literal::Integer(value.clone()), LiteralType::Num),
            ast::Literal::Fraction(above, below) => (fraction(above, below), LiteralType::Fractional),
            ast::Literal::Char(it) => (Literal::Char(u32::from(*it)), LiteralType::Exactly(self.program.known().char)),
            ast::Literal::String(text) if self.has("OverloadedStrings") => (string(text), LiteralType::IsString),
            ast::Literal::String(text) => (string(text), LiteralType::String),
            ast::Literal::PrimInt(value) => (Literal::Integer(value.clone()), primitive("Int#")?),
            ast::Literal::PrimWord(value) => (Literal::Integer(value.clone()), primitive("Word#")?),
            ast::Literal::PrimFloat(above, below) => (fraction(above, below), primitive("Float#")?),
            ast::Literal::PrimDouble(above, below) => (fraction(above, below), primitive("Double#")?),
            ast::Literal::PrimChar(it) => (Literal::Char(u32::from(*it)), primitive("Char#")?),
            ast::Literal::PrimString(text) => (string(text), primitive("Addr#")?),
        };
        Ok(Term::new(TermKind::Literal(literal, ty), span))
    }

    fn unscoped_expression(&mut self, expr: &Expr) -> Outcome<Term> {
        let span = expr.span;
        Ok(match &expr.kind {
            ExprKind::Var(name) | ExprKind::Con(name) => self.variable(*name)?,
            ExprKind::Literal(literal) => self.literal(literal, span)?,
            ExprKind::Apply(function, arguments) => {
                self.descend(arguments.len(), span)?;
                let (function, arguments) = (self.expression(function)?, self.expressions(arguments)?);
                self.application(function, arguments, span)
            }
            ExprKind::TypeApply(function, ty) => {
                Term::new(TermKind::TypeApply(Box::new(self.expression(function)?), self.types.convert(ty)?), span)
            }
            ExprKind::Infix(elements) => self.infix(elements, span)?,
            ExprKind::LeftSection(left, operator) => {
                let (operator, left) = (self.variable(*operator)?, self.expression(left)?);
                operator.apply(vec![left], span)
            }
            ExprKind::RightSection(operator, right) => {
                let (operator, right, left) = (self.variable(*operator)?, self.expression(right)?, self.fresh(span));
                let body = self.application(operator, vec![Term::local(left, span), right], span);
                Term::lambda(vec![Pattern::variable(left, span)], body, span)
            }
            ExprKind::Paren(inner) => self.expression(inner)?,
            ExprKind::Lambda(patterns, body) => {
                self.descend(patterns.len(), span)?;
                Term::lambda(self.patterns(patterns)?, self.expression(body)?, span)
            }
            ExprKind::LambdaCase(clauses) => self.function(clauses, span)?,
            ExprKind::Let(declarations, body) => {
                let groups = self.block(declarations)?;
                self.expression(body)?.within(groups, span)
            }
            ExprKind::If(test, yes, no) => Term::new(
                TermKind::If(Box::new([self.expression(test)?, self.expression(yes)?, self.expression(no)?])),
                span,
            ),
            ExprKind::MultiIf(bodies) => {
                let clause = Clause { patterns: Vec::new(), groups: Vec::new(), bodies: self.bodies(bodies)?, span };
                Term::function(0, vec![clause], span)
            }
            ExprKind::Case(scrutinee, clauses) => {
                Term::case(self.expression(scrutinee)?, self.clauses(clauses, span)?, span)
            }
            ExprKind::Do(statements) => self.do_block(statements, span)?,
            ExprKind::Tuple(boxity, parts) => self.tuple_section(*boxity, parts, span)?,
            ExprKind::List(elements) => self.list(elements, span)?,
            ExprKind::Range { from, then, to } => {
                let name = match (then, to) {
                    (None, None) => "enumFrom",
                    (Some(_), None) => "enumFromThen",
                    (None, Some(_)) => "enumFromTo",
                    (Some(_), Some(_)) => "enumFromThenTo",
                };
                let bounds = self.expressions([from].into_iter().chain(then).chain(to).map(|bound| &**bound))?;
                self.call(name, bounds, span)?
            }
            ExprKind::Comprehension(element, statements) => self.comprehension(element, statements, span)?,
            ExprKind::Record { constructor, fields, wildcard } => self.record(*constructor, fields, *wildcard, span)?,
            ExprKind::Update(record, fields) => self.update(record, fields, span)?,
            ExprKind::Typed(inner, ty) => self.typed(inner, ty, span)?,
        })
    }

    fn expressions<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Outcome<Vec<Term>> {
        exprs.into_iter().map(|expr| self.expression(expr)).collect()
    }

    /// Gives `$`, `$!` and `seq` their meaning where they have both operands.
    fn application(&mut self, function: Term, arguments: Vec<Term>, span: Span) -> Term {
        let mut applied = function.apply(arguments, span);
        let TermKind::Apply(function, arguments) = &mut applied.kind else { return applied };
        let TermKind::Variable(Variable::Global(id), _) = function.kind else { return applied };
        let name = self.program.name(Entity::Global(id));
        if arguments.len() < 2 || !matches!(name, "$" | "$!" | "seq") || self.prelude_global(name) != Some(id) {
            return applied;
        }
        let (first, second, rest) = (arguments.remove(0), arguments.remove(0), std::mem::take(arguments));
        let result = match name {
            "$" => self.application(first, vec![second], span),
            "$!" => {
                let (value, at) = (self.fresh(second.span), second.span);
                let body = self.application(first, vec![Term::local(value, at)], span);
                Term::case(second, vec![Clause::plain(vec![Pattern::variable(value, at).banged()], body)], span)
            }
            _ => Term::case(first, vec![Clause::plain(vec![Pattern::wildcard(span).banged()], second)], span),
        };
        if rest.is_empty() { result } else { self.application(result, rest, span) }
    }

    fn infix(&mut self, elements: &[Element<Expr>], span: Span) -> Outcome<Term> {
        self.descend(elements.len() / 2, span)?;
        let fixities = self.fixities_in(elements);
        // An operand's own span leaves out its parentheses.
        let build = |node: Node<Expr, (Term, Span)>| match node {
            Node::Operand(operand) => Ok((self.expression(operand)?, operand.span)),
            Node::Binary((left, start), operator, (right, end)) => {
                let operator = self.variable(operator)?;
                Ok((self.application(operator, vec![left, right], start.to(end)), start.to(end)))
            }
            Node::Negate(start, (operand, end)) => self.negation(operand, start.to(end)).map(|it| (it, start.to(end))),
        };
        fixity::resolve(elements, |operator| fixities[&operator.name], build).map(|(term, _)| term)
    }

    fn negation(&mut self, mut operand: Term, span: Span) -> Outcome<Term> {
        match &mut operand.kind {
            // The negation of zero may be a value of its own.
            TermKind::Literal(Literal::Integer(value) | Literal::Fraction(value, _), _) if value.bits() > 0 => {
                *value = -&*value;
                Ok(Term { span, ..operand })
            }
            _ => self.call("negate", vec![operand], span),
        }
    }

    fn tuple_section(&mut self, boxity: Boxity, parts: &[Option<Expr>], span: Span) -> Outcome<Term> {
        let (mut parameters, mut components) = (Vec::new(), Vec::new());
        self.descend(parts.len(), span)?;
        for part in parts {
            components.push(match part {
                Some(part) => self.expression(part)?,
                None => {
                    let local = self.fresh(span);
                    parameters.push(Pattern::variable(local, span));
                    Term::local(local, span)
                }
            });
        }
        let tuple = Term::construct(self.tuple(boxity, parts.len()), components, span);
        Ok(if parameters.is_empty() { tuple } else { Term::lambda(parameters, tuple, span) })
    }

    fn list(&mut self, elements: &[Expr], span: Span) -> Outcome<Term> {
        self.descend(elements.len(), span)?;
        let known = self.program.known();
        let empty = Term::construct(known.nil, Vec::new(), span);
        let list = self.expressions(elements)?.into_iter().rfold(empty, |tail, head| {
            let span = Span { start: head.span.start.min(span.end), ..span };
            Term::construct(known.cons, vec![head, tail], span)
        });
        Ok(Term { span, ..list })
    }

    fn record(&mut self, name: Ident, written: &[(Ident, Expr)], wildcard: bool, span: Span) -> Outcome<Term> {
        let id = self.program.resolve_constructor(self.module, name)?;
        let constructor = self.program.constructor(id);
        let mut values: Vec<_> = constructor.fields.iter().map(|_| None).collect();
        for (label, value) in written {
            if values[self.field_place(id, *label)?].replace(self.expression(value)?).is_some() {
                return Err(given_twice(*label));
            }
        }
        for label in other_labels(self.program, self.module, id, written, span) {
            if wildcard && self.local_named(label.name).is_some() {
                values[self.field_place(id, label)?] = Some(self.variable(label)?);
            }
        }
        let arguments = constructor.fields.iter().zip(values).map(|(field, value)| {
            let label = field.label.unwrap_or(constructor.origin.name);
            match value {
                Some(value) => Ok(value),
                None if field.strict => Err(LoadError::typing(span, format!("the strict field `{label}` is missing"))),
                None => Ok(Term::new(TermKind::Missing(Missing::Field(label)), span)),
            }
        });
        Ok(Term::construct(id, Vec::new(), name.span).apply(arguments.collect::<Outcome<_>>()?, span))
    }

    /// A `case` that builds the value again, for each constructor that has all the fields.
    fn update(&mut self, record: &Expr, written: &[(Ident, Expr)], span: Span) -> Outcome<Term> {
        let program = self.program;
        let (first, _) = written.first().ok_or_else(|| LoadError::typing(span, "a record update needs a field"))?;
        let selector = program.resolve_global(self.module, *first)?;
        let role = program.parent(Entity::Global(selector)).map(|_| program.global(selector).role);
        let Some(Role::Selector(tycon)) = role else {
            return Err(LoadError::typing(first.span, format!("`{}` is not a record field", first.name)));
        };
        let places =
            |id| written.iter().map(|(label, _)| self.field_place(id, *label).ok()).collect::<Option<Vec<_>>>();
        let fitting: Vec<_> = program.constructors_of(tycon).iter().filter_map(|&id| Some((id, places(id)?))).collect();
        let Some((_, places)) = fitting.first() else {
            return Err(LoadError::typing(span, "no constructor has all of these fields"));
        };
        if let Some(again) = (1..places.len()).find(|&index| places[..index].contains(&places[index])) {
            return Err(given_twice(written[again].0));
        }
        let record = self.expression(record)?;
        let mut values = self.expressions(written.iter().map(|(_, value)| value))?;
        let (mut shared, mut groups) = (Vec::new(), Vec::new());
        if fitting.len() > 1 {
            for value in values.drain(..) {
                let local = self.fresh(value.span);
                shared.push((local, value.span));
                groups.push(Group::single(local, None, value));
            }
        }
        let mut clauses = Vec::new();
        for (id, places) in fitting {
            let old: Vec<_> = program.constructor(id).fields.iter().map(|_| self.fresh(span)).collect();
            let mut new: Vec<_> = old.iter().map(|&local| Term::local(local, span)).collect();
            let given = values.drain(..).chain(shared.iter().map(|&(local, span)| Term::local(local, span)));
            places.into_iter().zip(given).for_each(|(place, value)| new[place] = value);
            let fields = old.into_iter().map(|local| Pattern::variable(local, span)).collect();
            clauses.push(Clause::plain(vec![Pattern::constructor(id, fields, span)], Term::construct(id, new, span)));
        }
        let matches = Matches { arity: 1, clauses, missing: Missing::Update };
        Ok(Term::new(TermKind::Case(Box::new(record), matches), span).within(groups, span))
    }

    /// A polymorphic annotation is the signature of a new variable.
    fn typed(&mut self, inner: &Expr, ty: &ast::Type, span: Span) -> Outcome<Term> {
        let signature = self.signature(ty)?;
        self.scope_type_variables(&signature.scoped);
        let (inner, scheme) = (self.expression(inner)?, signature.scheme);
        if scheme.variables.is_empty() && scheme.context.is_empty() {
            return Ok(Term::new(TermKind::Typed(Box::new(inner), scheme.body), span));
        }
        let local = self.fresh(span);
        Ok(Term::local(local, span).within(vec![Group::single(local, Some(scheme), inner)], span))
    }
}

fn given_twice(label: Ident) -> LoadError {
    LoadError::typing(label.span, format!("the field `{}` is given twice", label.name))
}
