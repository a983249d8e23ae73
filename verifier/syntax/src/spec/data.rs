//! Refined data types.

use super::Parser;
use crate::annotation::{AnnotationKind, Constructor, Data, Type, TypeKind, Variance};
use crate::error::Result;
use crate::{Name, Symbol};

type Fields = Vec<(Option<Symbol>, Type)>;

const VARIANCES: &[(&str, Variance)] = &[
    ("covariant", Variance::Covariant),
    ("contravariant", Variance::Contravariant),
    ("invariant", Variance::Invariant),
    ("bivariant", Variance::Bivariant),
];

impl Parser<'_> {
    pub(super) fn data(&mut self) -> Result<AnnotationKind> {
        if self.eat_word("variance") {
            return self.variances();
        }
        if self.word() == "size" {
            return Err(self.unsupported("data size"));
        }
        let name = self.subject()?;
        let mut data =
            Data { name, size: None, parameters: Vec::new(), predicates: Vec::new(), constructors: Vec::new() };
        while self.word() != "where" && !self.at_boundary() {
            if let Some(parameter) = self.eat_type_parameter()? {
                data.parameters.push(parameter);
            } else if self.sees("[") && data.size.is_none() {
                data.size = Some(self.between("[", "]", Self::subject)?);
            } else if self.sees("<") && data.predicates.is_empty() {
                data.predicates = self.predicate_binders()?;
            } else {
                break;
            }
        }
        if self.eat_double_colon() {
            self.ty()?;
        }
        data.constructors =
            if self.eat("=") { self.separated("|", Self::constructor)? } else { self.members(Self::gadt_constructor)? };
        Ok(AnnotationKind::Data(data))
    }

    fn variances(&mut self) -> Result<AnnotationKind> {
        let name = self.subject()?;
        let mut variances = Vec::new();
        while !self.at_margin()
            && let Some((_, variance)) = VARIANCES.iter().find(|(word, _)| self.eat_word(word))
        {
            variances.push(*variance);
        }
        Ok(AnnotationKind::Variance { name, variances })
    }

    fn constructor(&mut self) -> Result<Constructor> {
        let start = self.at;
        self.skip_constructor_context()?;
        let (name, fields) = self.either(Self::prefix_constructor, Self::infix_constructor)?;
        Ok(Constructor { name, fields, result: None, span: self.since(start) })
    }

    /// The Haskell declaration has the `forall` and the context too.
    fn skip_constructor_context(&mut self) -> Result<()> {
        if self.eat_word("forall") {
            while self.eat_type_parameter()?.is_some() {}
            self.expect(".")?;
        }
        self.optional(|parser| (parser.applied_type().is_ok() && parser.eat("=>")).then_some(()));
        Ok(())
    }

    fn prefix_constructor(&mut self) -> Result<(Name, Fields)> {
        let name = self.optional(|parser| parser.eat_name().filter(|name| name.is_constructor()));
        let name = name.ok_or_else(|| self.expected("a constructor"))?;
        if self.starts_record() {
            return Ok((name, self.record()?));
        }
        let mut fields = Vec::new();
        while self.starts_type_argument() {
            fields.push(self.field(Self::type_argument)?);
        }
        if self.sees(":") || self.sees("`") { Err(self.expected("a field")) } else { Ok((name, fields)) }
    }

    fn infix_constructor(&mut self) -> Result<(Name, Fields)> {
        let left = self.field(Self::applied_type)?;
        let name = if self.sees(":") { self.subject()? } else { self.between("`", "`", Self::subject)? };
        Ok((name, vec![left, self.field(Self::applied_type)?]))
    }

    /// `(x :: T)`, or else a type alone.
    fn field(&mut self, unnamed: fn(&mut Self) -> Result<Type>) -> Result<(Option<Symbol>, Type)> {
        if !self.looks_like(|parser| parser.eat("(") && parser.eat_symbol().is_some() && parser.eat_double_colon()) {
            return Ok((None, unnamed(self)?));
        }
        self.between("(", ")", |parser| {
            let label = parser.symbol()?;
            parser.expect_double_colon()?;
            Ok((Some(label), parser.ty()?))
        })
    }

    fn starts_record(&mut self) -> bool {
        self.looks_like(|parser| parser.eat("{") && (parser.sees("}") || parser.starts_signature()))
    }

    fn record(&mut self) -> Result<Fields> {
        let groups = self.list("{", "}", |parser| {
            let labels = parser.separated(",", Self::subject)?;
            parser.expect_double_colon()?;
            let (first, ty) = (parser.at, parser.ty()?);
            parser.module.sharing.add(labels.len(), parser.previous_end - first, ty.span)?;
            Ok(labels.into_iter().map(move |label| (Some(label.base), ty.clone())))
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    fn gadt_constructor(&mut self) -> Result<Constructor> {
        let start = self.at;
        let name = self.subject()?;
        self.expect_double_colon()?;
        let mut fields = Vec::new();
        if self.starts_record() {
            fields = self.record()?;
            self.expect("->")?;
        }
        let mut rest = self.ty()?;
        loop {
            rest = match rest.kind {
                TypeKind::Forall { predicates, .. } if !predicates.is_empty() => {
                    return Err(self.unsupported("forall <…> in a constructor"));
                }
                TypeKind::Forall { body, .. } | TypeKind::Context(_, body) => *body,
                TypeKind::Function { binder, parameter, result } => {
                    fields.push((binder, *parameter));
                    *result
                }
                _ => return Ok(Constructor { name, fields, result: Some(rest), span: self.since(start) }),
            };
        }
    }
}
