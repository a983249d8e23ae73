//! Refinement types, and the sorts of `.hquals` files.

use super::Parser;
use super::cursor::{name, tuple_name};
use crate::annotation::{Expr, ExprKind, PredicateArgument, PredicateBinder, Type, TypeKind};
use crate::error::Result;
use crate::lexer::characters::length_while;
use crate::lexer::literal::starts_character;
use crate::{Error, Name, Symbol};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Result<Type> {
        self.nested(|parser| {
            let start = parser.at;
            let kind = if parser.eat_word("forall") || parser.eat("∀") {
                parser.universal()?
            } else if parser.word() == "exists" && parser.looks_like(|parser| parser.eat("exists") && parser.sees("["))
            {
                parser.existential()?
            } else {
                return parser.function();
            };
            Ok(Type { kind, span: parser.since(start) })
        })
    }

    /// `a` or `(a :: Kind)`
    pub(super) fn eat_type_parameter(&mut self) -> Result<Option<Symbol>> {
        if !self.sees("(") {
            return Ok(self.eat_symbol());
        }
        self.between("(", ")", |parser| {
            let parameter = parser.symbol()?;
            parser.expect_double_colon()?;
            parser.ty().map(|_| Some(parameter))
        })
    }

    /// `<p :: a -> Bool, q :: …>`
    pub(super) fn predicate_binders(&mut self) -> Result<Vec<PredicateBinder>> {
        self.list("<", ">", |parser| {
            let name = parser.symbol()?;
            parser.expect_double_colon()?;
            let mut rest = parser.ty()?;
            let mut parameters = Vec::new();
            while let TypeKind::Function { binder, parameter, result } = rest.kind {
                parameters.push((binder, *parameter));
                rest = *result;
            }
            match rest.kind {
                TypeKind::Con { name: result, .. }
                    if matches!(result.base.as_str(), "Bool" | "Prop") && !parameters.is_empty() =>
                {
                    Ok(PredicateBinder { name, parameters })
                }
                _ => Err(Error::parse(rest.span, "an abstract refinement is a function to `Bool`")),
            }
        })
    }

    fn universal(&mut self) -> Result<TypeKind> {
        let mut variables = Vec::new();
        while let Some(variable) = self.eat_type_parameter()? {
            variables.push(variable);
        }
        let predicates = if self.sees("<") { self.predicate_binders()? } else { Vec::new() };
        self.expect(".")?;
        Ok(TypeKind::Forall { variables, predicates, body: Box::new(self.ty()?) })
    }

    fn existential(&mut self) -> Result<TypeKind> {
        self.eat("exists");
        let binders = self.list("[", "]", |parser| {
            let binder = parser.symbol()?;
            parser.expect(":")?;
            Ok((binder, parser.ty()?))
        })?;
        self.expect(".")?;
        Ok(TypeKind::Exists(binders, Box::new(self.ty()?)))
    }

    fn function(&mut self) -> Result<Type> {
        let start = self.at;
        let binder = self.eat_binder();
        let left = self.operator_type()?;
        let kind = if self.eat_arrow() {
            let binder = binder.filter(|binder| *binder != "_");
            TypeKind::Function { binder, parameter: Box::new(left), result: Box::new(self.ty()?) }
        } else if self.sees("~>") {
            return Err(self.unsupported("~>"));
        } else if self.sees("<:") || self.sees("|-") {
            return Err(self.unsupported("bound"));
        } else if let Some(binder) = binder {
            TypeKind::Named(binder, Box::new(left))
        } else if self.eat("=>") || self.eat("⇒") {
            let constraints = match left.kind {
                TypeKind::Con { name, arguments, .. } if name == tuple_name(arguments.len()) => arguments,
                _ => vec![left],
            };
            TypeKind::Context(constraints, Box::new(self.ty()?))
        } else {
            return Ok(left);
        };
        Ok(Type { kind, span: self.since(start) })
    }

    /// `x:`
    fn eat_binder(&mut self) -> Option<Symbol> {
        self.optional(|parser| {
            let binder = parser.eat_symbol()?;
            (matches!(parser.operator(), ":" | ":!" | ":@") && parser.eat(":")).then_some(binder)
        })
    }

    /// Type operators associate to the right, all at one level.
    fn operator_type(&mut self) -> Result<Type> {
        let start = self.at;
        let left = self.applied_type()?;
        let operator = self.operator();
        // Any other operator may be one of the logic's, in an alias's argument.
        let is_long_arrow = operator.len() > 2 && operator.ends_with('>') && !operator.starts_with(['<', '>']);
        let is_operator = is_long_arrow
            || operator == "~"
            || (operator.starts_with(':') && operator.len() > 1 && !operator.starts_with("::"));
        if !is_operator || self.at_boundary() {
            return Ok(left);
        }
        self.advance(operator.len());
        let arguments = vec![left, self.nested(Self::operator_type)?];
        Ok(Type { kind: constructor(name(operator), arguments), span: self.since(start) })
    }

    pub(super) fn applied_type(&mut self) -> Result<Type> {
        let start = self.at;
        let mut head = self.type_argument()?;
        if let TypeKind::Var(_, arguments) | TypeKind::Con { arguments, .. } = &mut head.kind {
            while self.starts_type_argument() {
                arguments.push(self.type_argument()?);
            }
            head.span = self.since(start);
        }
        if !self.sees("<<") {
            return Ok(head);
        }
        let predicates = self.list("<<", ">>", Self::predicate_argument)?;
        Ok(Type { kind: TypeKind::Satisfying(Box::new(head), predicates), span: self.since(start) })
    }

    pub(super) fn starts_type_argument(&mut self) -> bool {
        let starts = match self.word() {
            "" => {
                self.rest().starts_with(|next: char| next.is_ascii_digit() || "([{\"'".contains(next))
                    || self.sees("@(")
                    || self.operator() == "!"
            }
            word => !matches!(word, "where" | "as" | "forall"),
        };
        starts && !self.at_boundary()
    }

    /// An atom with its abstract refinements.
    pub(super) fn type_argument(&mut self) -> Result<Type> {
        self.eat("!");
        let start = self.at;
        let is_parenthesised = self.sees("(");
        let mut kind = self.type_atom()?;
        if self.sees("<") && !self.sees("<<") && !self.sees("<:") && !self.sees("<=") && !self.at_boundary() {
            let span = self.since(start);
            let given = self.list("<", ">", Self::predicate_argument)?;
            match &mut kind {
                TypeKind::Con { name, predicates, arguments }
                    if predicates.is_empty()
                        && (!is_parenthesised || *name == tuple_name(arguments.len()) || arguments.is_empty()) =>
                {
                    *predicates = given;
                }
                _ => kind = TypeKind::Satisfying(Box::new(Type { kind, span }), given),
            }
        }
        Ok(Type { kind, span: self.since(start) })
    }

    fn type_atom(&mut self) -> Result<TypeKind> {
        if self.sees("func(") {
            return self.function_sort();
        }
        if let Some(name) = self.eat_name() {
            return Ok(match name.base.as_str() {
                "_" => TypeKind::Hole,
                _ if name.is_constructor() || name.qualifier.is_some() || name.base == "->" => {
                    constructor(name, Vec::new())
                }
                _ => TypeKind::Var(name.base, Vec::new()),
            });
        }
        let value = |parser: &mut Self| parser.nested(Self::atom).map(TypeKind::Value);
        match self.rest().chars().next() {
            Some('{') => self.between("{", "}", Self::refined),
            Some('(') if self.sees("(#") => self.unboxed_tuple(),
            Some('(') => self.either(Self::parenthesised_type, value),
            Some('[') => {
                self.either(|parser| Ok(constructor(name("[]"), vec![parser.between("[", "]", Self::ty)?])), value)
            }
            Some('@') => self.sort_variable(),
            Some('\'') if !starts_character(self.rest()) => {
                self.advance(1);
                self.nested(Self::type_atom)
            }
            Some('0'..='9' | '"' | '\'') => value(self),
            Some('*') => Ok(constructor(name(self.advance(1)), Vec::new())),
            _ => Err(self.expected("a type")),
        }
    }

    fn parenthesised_type(&mut self) -> Result<TypeKind> {
        let mut components = self.list("(", ")", |parser| {
            // In a pair, `x::T` names a component as `x:T` does.
            let start = parser.at;
            let label = parser.optional(|parser| parser.eat_symbol().filter(|_| parser.eat_double_colon()));
            let ty = parser.ty()?;
            Ok(match label {
                Some(label) => Type { kind: TypeKind::Named(label, Box::new(ty)), span: parser.since(start) },
                None => ty,
            })
        })?;
        Ok(if components.len() == 1 {
            components.remove(0).kind
        } else {
            constructor(tuple_name(components.len()), components)
        })
    }

    fn unboxed_tuple(&mut self) -> Result<TypeKind> {
        let components = self.list("(#", "#)", Self::ty)?;
        let inside =
            if components.len() == 1 { "_".to_owned() } else { ",".repeat(components.len().saturating_sub(1)) };
        Ok(constructor(name(&format!("(#{inside}#)")), components))
    }

    /// Between the braces.
    fn refined(&mut self) -> Result<TypeKind> {
        if self.starts_signature() {
            return Err(self.unsupported("bound"));
        }
        let with_base = |parser: &mut Self| {
            let binder = parser.eat_binder();
            let base = Box::new(parser.ty()?);
            let predicate = if binder.is_some() && parser.sees("}") {
                Expr { kind: ExprKind::Bool(true), span: base.span }
            } else if !parser.sees("||") && parser.eat("|") {
                parser.expression()?
            } else {
                return Err(parser.expected("`|`"));
            };
            Ok(TypeKind::Refined { binder, base, predicate })
        };
        self.either(with_base, |parser| {
            let predicate = parser.expression()?;
            if !parser.sees("}") {
                return Err(parser.expected("`}`"));
            }
            Ok(TypeKind::Refined {
                binder: None,
                base: Box::new(Type { kind: TypeKind::Hole, span: predicate.span }),
                predicate,
            })
        })
    }

    fn predicate_argument(&mut self) -> Result<PredicateArgument> {
        if self.looks_like(|parser| parser.eat("{") && parser.sees("\\")) {
            return self.between("{", "}", |parser| {
                let parameters = parser.lambda_parameters()?;
                Ok(if parser.sees("{") {
                    PredicateArgument::Typed(parameters, parser.ty()?)
                } else {
                    PredicateArgument::Lambda(parameters, parser.expression()?)
                })
            });
        }
        if self.sees("\\") {
            return Ok(PredicateArgument::Typed(self.lambda_parameters()?, self.ty()?));
        }
        if self.sees("(") {
            let parenthesised =
                |parser: &mut Self| parser.between("(", ")", |parser| parser.nested(Self::predicate_argument));
            return self.either(parenthesised, |parser| Ok(PredicateArgument::Typed(Vec::new(), parser.ty()?)));
        }
        if self.word().is_empty() || self.word().starts_with(char::is_uppercase) {
            return Ok(PredicateArgument::Typed(Vec::new(), self.ty()?));
        }
        Ok(PredicateArgument::Apply(self.symbol()?, self.arguments()?))
    }

    /// `\x y ->`
    fn lambda_parameters(&mut self) -> Result<Vec<Symbol>> {
        self.expect("\\")?;
        let mut parameters = Vec::new();
        while let Some(parameter) = self.eat_type_parameter()? {
            parameters.push(parameter);
        }
        if self.eat_arrow() && !parameters.is_empty() {
            Ok(parameters)
        } else {
            Err(self.expected("parameters and `->`"))
        }
    }

    /// `@(0)` is the type variable `@0`.
    fn sort_variable(&mut self) -> Result<TypeKind> {
        let index = self.between("@(", ")", Self::digits)?;
        Ok(TypeKind::Var(Symbol::new(&format!("@{index}")), Vec::new()))
    }

    /// `func(2, [a; b; c])` is `a -> b -> c`.
    fn function_sort(&mut self) -> Result<TypeKind> {
        let mut sorts = self.between("func(", ")", |parser| {
            parser.digits()?;
            parser.expect(",")?;
            parser.between("[", "]", |parser| parser.separated(";", Self::ty))
        })?;
        let mut result = sorts.remove(sorts.len() - 1);
        while let Some(parameter) = sorts.pop() {
            let span = parameter.span.to(result.span);
            self.depth.wrap(span)?;
            result = Type {
                kind: TypeKind::Function { binder: None, parameter: Box::new(parameter), result: Box::new(result) },
                span,
            };
        }
        Ok(result.kind)
    }

    fn digits(&mut self) -> Result<Symbol> {
        match length_while(self.rest(), |next| next.is_ascii_digit()) {
            0 => Err(self.expected("a number")),
            length => Ok(Symbol::new(self.advance(length))),
        }
    }
}

fn constructor(name: Name, arguments: Vec<Type>) -> TypeKind {
    TypeKind::Con { name, predicates: Vec::new(), arguments }
}
