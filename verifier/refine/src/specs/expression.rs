//! Turns the expressions of annotations into terms.

use super::scope::Bound;
use super::types::Elaborator;
use super::{Provenance, Result, Scope, Typed};
use crate::Finding;
use crate::primitive::{GENERIC_ARITHMETIC, GENERIC_ORDER};
use crate::theory::Embedding;
use ebb_haskell::Era;
use ebb_haskell::program::{GlobalId, TyConId};
use ebb_haskell::types::Type;
use ebb_logic::{Binary, Representation, Term, TermKind, Unary};
use ebb_syntax::annotation::{self as syntax, AnnotationKind, Expr, ExprKind, Operator, TypeKind};
use ebb_syntax::{Name, Span};

impl<'p> Elaborator<'_, 'p> {
    pub fn predicate(&mut self, expr: &'p Expr, scope: &Scope<'p>) -> Result<Term> {
        let typed = self.expression(expr, scope)?;
        match self.representation(&typed) {
            None | Some(Representation::Bool) => Ok(typed.term),
            Some(_) => {
                Err(Finding::spec(expr.span, format!("a predicate is needed here, not {}", self.describe(&typed))))
            }
        }
    }

    fn describe(&self, typed: &Typed) -> String {
        typed
            .ty
            .as_ref()
            .map_or("this".to_owned(), |ty| format!("a value of type `{}`", self.specs.program.show_type(ty)))
    }

    /// `None` if the type is unknown or a variable.
    fn representation(&mut self, typed: &Typed) -> Option<Representation> {
        typed.ty.as_ref().filter(|ty| ty.as_var().is_none()).map(|ty| self.specs.theory.representation(ty))
    }

    /// Integers, reals and other values convert into each other in the logic, but truths and sets into nothing.
    pub fn expect(&mut self, wanted: &Type, found: &Typed, span: Span) -> Result<()> {
        let wanted = Typed { term: found.term.clone(), ty: Some(wanted.clone()) };
        self.agree(&wanted, found, span)
    }

    pub fn expect_all<'a>(&mut self, mut pairs: impl Iterator<Item = (&'a Type, &'a Typed)>, span: Span) -> Result<()> {
        pairs.try_for_each(|(wanted, found)| self.expect(wanted, found, span))
    }

    fn agree(&mut self, wanted: &Typed, found: &Typed, span: Span) -> Result<()> {
        match [self.representation(wanted), self.representation(found)] {
            [Some(a), Some(b)]
                if a != b && [a, b].iter().any(|kind| matches!(kind, Representation::Bool | Representation::Set)) =>
            {
                Err(Finding::spec(
                    span,
                    format!("{} is needed here, not {}", self.describe(wanted), self.describe(found)),
                ))
            }
            _ => Ok(()),
        }
    }

    fn of_type(&self, term: Term, tycon: TyConId) -> Typed {
        Typed { term, ty: Some(Type::con(tycon, [])) }
    }

    fn truth(&self, term: Term) -> Typed {
        self.of_type(term, self.specs.program.known().bool)
    }

    pub fn unboxed(&mut self, term: Term, ty: Option<Type>) -> Typed {
        Typed { term: ty.iter().fold(term, |term, ty| self.specs.unboxed(term, ty)), ty }
    }

    /// The logic takes a value of a variable's type for an integer. A built-in spec is trusted as a whole.
    fn trust_variables(&mut self, operator: Operator, operands: [&Typed; 2], scope: &Scope<'p>) {
        let is_variable = |typed: &Typed| typed.ty.as_ref().is_some_and(|ty| ty.as_var().is_some());
        if !operands.into_iter().any(is_variable) || self.specs.unit(scope.unit).provenance == Provenance::Builtin {
            return;
        }
        let meets_number = operands
            .into_iter()
            .any(|typed| matches!(self.representation(typed), Some(Representation::Int | Representation::Real)));
        let what = match operator {
            _ if meets_number => GENERIC_ARITHMETIC,
            Operator::Equal | Operator::NotEqual => return,
            Operator::Less | Operator::LessOrEqual | Operator::Greater | Operator::GreaterOrEqual => GENERIC_ORDER,
            _ => GENERIC_ARITHMETIC,
        };
        self.specs.trust("logic", what, None);
    }

    pub fn expression(&mut self, expr: &'p Expr, scope: &Scope<'p>) -> Result<Typed> {
        self.count_part(expr.span)?;
        let known = *self.specs.program.known();
        Ok(match &expr.kind {
            ExprKind::Name(name) => self.call(*name, Vec::new(), expr.span, scope)?,
            ExprKind::Apply(name, arguments) => {
                let arguments =
                    arguments.iter().map(|argument| self.expression(argument, scope)).collect::<Result<_>>()?;
                let called = self.call(*name, arguments, expr.span, scope);
                called.or_else(|error| self.spread_call(expr, scope).ok_or(error))?
            }
            ExprKind::Bool(value) => self.truth(Term::bool(*value)),
            ExprKind::Integer(value) => self.of_type(Term::int(value.clone()), known.int),
            ExprKind::Decimal(above, below) => {
                self.of_type(Term::new(TermKind::Real(above.clone(), below.clone())), known.double)
            }
            ExprKind::Char(character) => self.of_type(Term::int(*character as u32), known.char),
            ExprKind::String(text) => {
                let constant = self.specs.theory.string(&text.chars().map(u32::from).collect::<Vec<_>>());
                Typed { term: Term::var(constant), ty: Some(Type::con(known.list, [Type::con(known.char, [])])) }
            }
            ExprKind::Not(inner) => {
                let inner = self.predicate(inner, scope)?;
                self.truth(Term::negation(inner))
            }
            ExprKind::Negate(inner) => {
                let inner = self.expression(inner, scope)?;
                self.expect(&Type::con(known.int, []), &inner, expr.span)?;
                self.trust_variables(Operator::Subtract, [&inner, &inner], scope);
                Typed { term: Term::difference(Term::int(0), inner.term), ty: inner.ty }
            }
            ExprKind::Binary(
                operator @ (Operator::And | Operator::Or | Operator::Implies | Operator::Iff),
                left,
                right,
            ) => {
                let (left, right) = (self.predicate(left, scope)?, self.predicate(right, scope)?);
                self.truth(match operator {
                    Operator::And => Term::and([left, right]),
                    Operator::Or => Term::or([left, right]),
                    Operator::Implies => Term::implies(left, right),
                    _ => Term::equal(left, right),
                })
            }
            ExprKind::Binary(operator, left, right) => {
                let (left, right) = (self.expression(left, scope)?, self.expression(right, scope)?);
                self.trust_variables(*operator, [&left, &right], scope);
                self.binary(*operator, left, right, expr.span)?
            }
            ExprKind::If(condition, then, otherwise) => {
                let condition = self.predicate(condition, scope)?;
                let (then, otherwise) = (self.expression(then, scope)?, self.expression(otherwise, scope)?);
                self.agree(&then, &otherwise, expr.span)?;
                Typed { term: Term::ite(condition, then.term, otherwise.term), ty: then.ty.or(otherwise.ty) }
            }
            ExprKind::Cast(inner, _) => Typed { term: self.expression(inner, scope)?.term, ty: None },
        })
    }

    /// `P (x, y)` for a name that takes two arguments, and not a pair.
    fn spread_call(&mut self, call: &'p Expr, scope: &Scope<'p>) -> Option<Typed> {
        let ExprKind::Apply(name, arguments) = &call.kind else { return None };
        let [Expr { kind: ExprKind::Apply(tuple, parts), .. }] = &arguments[..] else { return None };
        let parts = Some(parts).filter(|_| tuple.base.as_str().starts_with("(,"))?;
        let parts = parts.iter().map(|part| self.expression(part, scope).ok()).collect::<Option<_>>()?;
        self.call(*name, parts, call.span, scope).ok()
    }

    fn binary(&mut self, operator: Operator, left: Typed, right: Typed, span: Span) -> Result<Typed> {
        use Representation::{Bool, Boxed, Real, Set};
        let kinds = [self.representation(&left), self.representation(&right)];
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        let is_order =
            matches!(operator, Operator::Less | Operator::LessOrEqual | Operator::Greater | Operator::GreaterOrEqual);
        let is_modern = self.specs.settings.era == Era::Modern;
        let clash = match kinds {
            [Some(a), Some(b)] if a != b && [a, b].iter().any(|kind| matches!(kind, Bool | Set)) => true,
            [Some(a), Some(b)] if (a == Boxed) != (b == Boxed) && is_modern => {
                [&left, &right].iter().flat_map(|typed| &typed.ty).any(|ty| {
                    self.specs.theory.representation(ty) == Boxed
                        && self.specs.theory.embedding_of(ty) == Embedding::Data
                        && ty.as_con().is_some()
                })
            }
            _ => !is_equality && (kinds.contains(&Some(Set)) || !is_order && kinds.contains(&Some(Bool))),
        };
        if clash {
            let (left, right) = (self.describe(&left), self.describe(&right));
            return Err(Finding::spec(span, format!("this operator cannot join {left} and {right}")));
        }
        let ty = if kinds[1] == Some(Real) { right.ty } else { left.ty.or(right.ty) };
        let ordinal = |term| {
            if is_order && kinds.contains(&Some(Bool)) { Term::ite(term, Term::int(1), Term::int(0)) } else { term }
        };
        let (a, b) = (ordinal(left.term), ordinal(right.term));
        let arithmetic = |operator| Typed { term: Term::binary(operator, a.clone(), b.clone()), ty: ty.clone() };
        Ok(match operator {
            Operator::Add => arithmetic(Binary::Add),
            Operator::Subtract => arithmetic(Binary::Subtract),
            Operator::Multiply => arithmetic(Binary::Multiply),
            Operator::Divide => arithmetic(Binary::Divide),
            Operator::Modulo => arithmetic(Binary::Modulo),
            Operator::NotEqual => self.truth(Term::negation(Term::equal(a, b))),
            Operator::Less => self.truth(Term::less(a, b)),
            Operator::LessOrEqual => self.truth(Term::at_most(a, b)),
            Operator::Greater => self.truth(Term::less(b, a)),
            Operator::GreaterOrEqual => self.truth(Term::at_most(b, a)),
            _ => self.truth(Term::equal(a, b)),
        })
    }

    /// An alias's argument that was parsed as a type, and is used as a value.
    fn value_of(&mut self, written: &'p syntax::Type, scope: &Scope<'p>) -> Result<Typed> {
        let (name, arguments) = match &written.kind {
            TypeKind::Value(expr) | TypeKind::Refined { binder: None, predicate: expr, .. } => {
                return self.expression(expr, scope);
            }
            TypeKind::Var(name, arguments) => (Name::unqualified(*name), arguments),
            TypeKind::Con { name, arguments, .. } => (*name, arguments),
            _ => return Err(Finding::spec(written.span, "a value is needed here, not a type")),
        };
        let mut arguments =
            arguments.iter().map(|argument| self.value_of(argument, scope)).collect::<Result<Vec<_>>>()?;
        if name.base == "[]" && arguments.len() == 1 {
            arguments.push(self.call(name, Vec::new(), written.span, scope)?);
            return self.call(Name::unqualified(ebb_syntax::Symbol::new(":")), arguments, written.span, scope);
        }
        self.call(name, arguments, written.span, scope)
    }

    pub fn call(&mut self, name: Name, arguments: Vec<Typed>, span: Span, scope: &Scope<'p>) -> Result<Typed> {
        let terms = |arguments: Vec<Typed>| arguments.into_iter().map(|argument| argument.term).collect::<Vec<_>>();
        for bound in scope.find(name.base).filter(|_| name.qualifier.is_none()) {
            match bound {
                Bound::Value(typed) if arguments.is_empty() => return Ok(typed.clone()),
                Bound::Argument(written, outer) if arguments.is_empty() => return self.value_of(written, outer),
                Bound::Argument(syntax::Type { kind: TypeKind::Var(function, given), .. }, outer)
                    if given.is_empty() && name.is_constructor() =>
                {
                    return self.call(Name::unqualified(*function), arguments, span, outer);
                }
                Bound::Predicate(function, binder) if binder.parameters.len() == arguments.len() => {
                    return Ok(self.truth(Term::apply(*function, terms(arguments))));
                }
                _ => {}
            }
        }
        if let Some(builtin) = self.builtin_call(name, &arguments, span)? {
            return Ok(builtin);
        }
        let aliases = self.specs.definitions(scope.unit, name, |kind| matches!(kind, AnnotationKind::ExprAlias { .. }));
        for alias in &aliases {
            if let AnnotationKind::ExprAlias { parameters, body, .. } = &alias.annotation.kind
                && parameters.len() == arguments.len()
            {
                let bind = |scope: Scope<'p>, (&name, typed): (_, Typed)| scope.with(name, Bound::Value(typed));
                let inner = parameters.iter().zip(arguments).fold(scope.moved_to(alias.unit), bind);
                return self.inside_alias(name, span, |this| this.expression(body, &inner));
            }
        }
        if name.is_constructor()
            && let Some(constructor) = self.specs.constructor_named(scope.unit, name)
        {
            let declared = self.specs.program.constructor(constructor);
            if declared.fields.len() != arguments.len() {
                return Err(Finding::spec(span, format!("`{name}` takes {} arguments", declared.fields.len())));
            }
            let fields: Vec<Type> = declared.fields.iter().map(|field| field.ty.clone()).collect();
            self.expect_all(fields.iter().zip(&arguments), span)?;
            let ty = result_type(&fields, &declared.result, &arguments);
            return Ok(Typed { term: self.specs.theory.construction(constructor, terms(arguments)), ty: Some(ty) });
        }
        if let Some((term, ty)) = self.specs.measure_call(scope.unit, name, &arguments, span)? {
            return Ok(self.unboxed(term, Some(ty)));
        }
        match self.specs.program.lookup_value(self.specs.unit(scope.unit).module, name) {
            Some(global) => self.global_call(global, &arguments, span),
            None if !aliases.is_empty() => {
                Err(Finding::spec(span, format!("the alias `{name}` is given the wrong number of arguments")))
            }
            None if scope.find(name.base).next().is_some() => {
                Err(Finding::unsupported(span, &format!("applying the variable `{name}` in a refinement")))
            }
            None => {
                let field = match &arguments[..] {
                    [Typed { term, ty: Some(ty) }] => {
                        self.specs.theory.undeclared_measure(name.base.as_str(), ty, term)
                    }
                    _ => None,
                };
                let (term, ty) = field.ok_or_else(|| Finding::spec(span, format!("`{name}` is not in scope")))?;
                Ok(self.unboxed(term, Some(ty)))
            }
        }
    }

    fn global_call(&mut self, global: GlobalId, arguments: &[Typed], span: Span) -> Result<Typed> {
        let (mut parameters, mut result) = (Vec::new(), &self.specs.program.global(global).scheme.body);
        while let Type::Function(parameter, rest) = result
            && parameters.len() < arguments.len()
        {
            parameters.push((**parameter).clone());
            result = rest;
        }
        self.expect_all(parameters.iter().zip(arguments), span)?;
        let result = result_type(&parameters, result, arguments);
        let known = |(parameter, argument): (&Type, &Typed)| argument.ty.clone().unwrap_or_else(|| parameter.clone());
        let ty = parameters
            .iter()
            .zip(arguments)
            .map(known)
            .rev()
            .fold(result.clone(), |result, parameter| Type::function(parameter, result));
        let terms: Vec<Term> = arguments.iter().map(|argument| argument.term.clone()).collect();
        let term = self.specs.lifted_call(global, &ty, &terms, span)?;
        Ok(self.unboxed(term, Some(result)))
    }

    fn builtin_call(&mut self, name: Name, arguments: &[Typed], span: Span) -> Result<Option<Typed>> {
        let sets = match name.base.as_str() {
            "Set_cup" | "Set_cap" | "Set_dif" | "Set_sub" | "Set_emp" => arguments,
            "Set_add" => arguments.get(..1).unwrap_or_default(),
            "Set_mem" => arguments.get(1..).unwrap_or_default(),
            _ => &[],
        };
        for set in sets {
            if self.representation(set).is_some_and(|kind| kind != Representation::Set) {
                return Err(Finding::spec(span, format!("`{name}` needs a set, not {}", self.describe(set))));
            }
        }
        let set_of =
            |element: Option<Type>| Some(Type::con(self.specs.program.library_tycon("Data.Set", "Set")?, [element?]));
        let empty = || Term::new(TermKind::EmptySet);
        let join = |operator, a: &Typed, b: &Typed| Term::binary(operator, a.term.clone(), b.term.clone());
        let set =
            |operator, a: &Typed, b: &Typed| Typed { term: join(operator, a, b), ty: a.ty.clone().or(b.ty.clone()) };
        let singleton = |element: &Typed| Term::new(TermKind::Unary(Unary::Singleton, element.term.clone()));
        let known = self.specs.program.known();
        Ok(Some(match (name.base.as_str(), arguments) {
            ("Prop", [truth]) => self.truth(truth.term.clone()),
            ("Set_cup", [a, b]) => set(Binary::Union, a, b),
            ("Set_cap", [a, b]) => set(Binary::Intersection, a, b),
            ("Set_dif", [a, b]) => set(Binary::Difference, a, b),
            ("Set_add", [a, element]) => {
                Typed { term: Term::binary(Binary::Union, a.term.clone(), singleton(element)), ty: a.ty.clone() }
            }
            ("Set_mem", [a, b]) => self.truth(join(Binary::Member, a, b)),
            ("Set_sub", [a, b]) => self.truth(join(Binary::Subset, a, b)),
            ("Set_emp", [a]) => self.truth(Term::equal(a.term.clone(), empty())),
            ("Set_sng", [element]) => Typed { term: singleton(element), ty: set_of(element.ty.clone()) },
            ("Set_empty", [] | [_]) => Typed { term: empty(), ty: None },
            ("autolen", [value]) => {
                let size = value.ty.as_ref().and_then(|ty| self.specs.theory.automatic_size(ty, &value.term));
                let size =
                    size.ok_or_else(|| Finding::spec(span, format!("{} has no automatic size", self.describe(value))))?;
                self.specs.note_automatic_sizes();
                self.of_type(size, known.int)
            }
            ("constructorRank", [value]) if self.representation(value) == Some(Representation::Bool) => {
                self.of_type(Term::ite(value.term.clone(), Term::int(1), Term::int(0)), known.int)
            }
            ("constructorRank", [value]) if self.representation(value) == Some(Representation::Boxed) => {
                let rank = self.specs.theory.tag(&value.term);
                self.of_type(rank, known.int)
            }
            ("constructorRank", [value]) => self.of_type(value.term.clone(), known.int),
            _ => return Ok(None),
        }))
    }
}

/// The result's type, as far as the arguments' types determine it.
pub(super) fn result_type(parameters: &[Type], result: &Type, arguments: &[Typed]) -> Type {
    let (mut variables, mut found) = (Vec::new(), Default::default());
    parameters.iter().for_each(|parameter| parameter.free_variables(&mut variables));
    for (parameter, argument) in parameters.iter().zip(arguments) {
        argument.ty.as_ref().map(|ty| parameter.matches(ty, &variables, &mut found));
    }
    result.substitute(&found)
}
