//! `data`, `newtype` and `type` declarations.

use super::types::{apply, constraints, split_application};
use super::{Parser, unqualified};
use crate::Error;
use crate::ast::{Constructor, Data, DeclarationKind, Deriving, Field, Head, Strategy, Strictness, Type, TypeKind};
use crate::error::Result;
use crate::lexer::Kind;

impl Parser<'_> {
    pub(super) fn synonym(&mut self) -> Result<DeclarationKind> {
        self.advance();
        let head = self.head()?;
        if head.parameters.is_empty() && self.eat(Kind::DoubleColon) {
            return Ok(DeclarationKind::KindSignature(head.name, self.ty()?));
        }
        self.expect(Kind::Equals)?;
        Ok(DeclarationKind::Synonym(head, self.kinded_type()?))
    }

    pub(super) fn data(&mut self) -> Result<DeclarationKind> {
        let newtype = self.peek() == Kind::Newtype;
        self.advance();
        let context = self.context()?;
        let head = self.head()?;
        self.data_body(newtype, context, head).map(DeclarationKind::Data)
    }

    pub(super) fn data_instance(&mut self) -> Result<DeclarationKind> {
        let newtype = self.peek() == Kind::Newtype;
        self.advance();
        self.eat(Kind::Instance);
        self.quantifier()?;
        let context = self.context()?;
        let ty = self.operator_type()?;
        let head = Head { name: split_application(ty.clone())?.0, parameters: Vec::new() };
        Ok(DeclarationKind::DataInstance(ty, self.data_body(newtype, context, head)?))
    }

    pub(super) fn eat_strategy(&mut self) -> Result<Option<Strategy>> {
        Ok(if self.eat(Kind::Newtype) {
            Some(Strategy::Newtype)
        } else if self.eat_word("stock") {
            Some(Strategy::Stock)
        } else if self.eat_word("anyclass") {
            Some(Strategy::Anyclass)
        } else if self.eat_word("via") {
            Some(Strategy::Via(self.ty()?))
        } else {
            None
        })
    }

    fn data_body(&mut self, newtype: bool, context: Vec<Type>, head: Head) -> Result<Box<Data>> {
        let kind = self.after(Kind::DoubleColon, Self::ty)?;
        let mut deriving = Vec::new();
        let mut constructors = Vec::new();
        if self.eat(Kind::Equals) {
            constructors = self.separated(Kind::Bar, Self::plain_constructor)?;
        } else if self.eat(Kind::Where) {
            // `deriving` may stand in the constructors' column.
            self.block(|parser| match parser.peek() {
                Kind::Deriving => parser.deriving_clauses(&mut deriving),
                _ => parser.gadt_constructors().map(|more| constructors.extend(more)),
            })?;
        }
        self.deriving_clauses(&mut deriving)?;
        if newtype && !matches!(constructors.as_slice(), [only] if only.fields.len() == 1) {
            return Err(Error::parse(head.name.span, "a newtype has exactly one constructor, with exactly one field"));
        }
        Ok(Box::new(Data { newtype, context, head, kind, constructors, deriving }))
    }

    fn deriving_clauses(&mut self, deriving: &mut Vec<Deriving>) -> Result<()> {
        while self.eat(Kind::Deriving) {
            let before = if self.peek().is("via") { None } else { self.eat_strategy()? };
            let classes = constraints(self.atomic_type()?);
            let first = self.at;
            let strategy = if self.peek().is("via") { self.eat_strategy()? } else { before };
            self.share(classes.len(), first)?;
            deriving.extend(classes.into_iter().map(|class| Deriving { strategy: strategy.clone(), class }));
        }
        Ok(())
    }

    fn plain_constructor(&mut self) -> Result<Constructor> {
        let start = self.span();
        let variables = self.quantifier()?;
        let context = self.context()?;
        let mut before_end = self.ahead().take_while(|(_, kind)| !matches!(kind, Kind::Bar | Kind::Deriving));
        let is_infix = before_end.any(|(_, kind)| matches!(kind, Kind::ConOperator(_)));
        drop(before_end);
        let (name, fields) = if is_infix {
            let left = self.operand_field()?;
            let name = self.eat_operator().ok_or_else(|| self.expected("a constructor"))?;
            (name, vec![left, self.operand_field()?])
        } else {
            let name = self.constructor()?;
            let is_record = self.peek() == Kind::OpenBrace;
            (
                name,
                if is_record {
                    self.labelled_fields()?
                } else {
                    self.repeat_while(Self::starts_field, Self::atomic_field)?
                },
            )
        };
        Ok(Constructor { name: unqualified(name)?, variables, context, fields, result: None, span: self.since(start) })
    }

    /// `A, B :: forall a. C a => !a -> T a`
    fn gadt_constructors(&mut self) -> Result<Vec<Constructor>> {
        let start = self.span();
        let names = self.separated(Kind::Comma, |parser| unqualified(parser.constructor()?))?;
        self.expect(Kind::DoubleColon)?;
        let shared = self.at;
        let variables = self.quantifier()?;
        let mut context = Vec::new();
        while let more = self.context()?
            && !more.is_empty()
        {
            context.extend(more);
        }
        let mut fields = Vec::new();
        if self.peek() == Kind::OpenBrace {
            fields = self.labelled_fields()?;
            self.expect(Kind::Arrow)?;
        }
        let mut result = loop {
            let field = Field { label: None, strictness: self.strictness(), ty: self.operator_type()? };
            if !self.eat(Kind::Arrow) {
                break field.ty;
            }
            fields.push(field);
        };
        // The arrows may stand in parentheses.
        while let TypeKind::Function(parameter, rest) = result.kind {
            fields.push(Field { label: None, strictness: Strictness::Unmarked, ty: *parameter });
            result = *rest;
        }
        self.share(names.len(), shared)?;
        let first =
            Constructor { name: names[0], variables, context, fields, result: Some(result), span: self.since(start) };
        Ok(names.into_iter().map(|name| Constructor { name, ..first.clone() }).collect())
    }

    fn labelled_fields(&mut self) -> Result<Vec<Field>> {
        let groups = self.braced_list(|parser| {
            let labels = parser.separated(Kind::Comma, |parser| unqualified(parser.variable()?))?;
            parser.expect(Kind::DoubleColon)?;
            let (first, strictness, ty) = (parser.at, parser.strictness(), parser.ty()?);
            parser.share(labels.len(), first)?;
            Ok(labels.into_iter().map(move |label| Field { label: Some(label), strictness, ty: ty.clone() }))
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    fn starts_field(&self) -> bool {
        self.starts_atomic_type() || self.peek().is("!") || self.peek().is("~")
    }

    fn atomic_field(&mut self) -> Result<Field> {
        Ok(Field { label: None, strictness: self.strictness(), ty: self.atomic_type()? })
    }

    /// One side of an infix constructor.
    fn operand_field(&mut self) -> Result<Field> {
        let field = self.atomic_field()?;
        let arguments = self.repeat_while(Self::starts_atomic_type, Self::atomic_type)?;
        Ok(Field { ty: apply(field.ty, arguments), ..field })
    }

    fn strictness(&mut self) -> Strictness {
        if self.eat_word("!") {
            Strictness::Strict
        } else if self.eat_word("~") {
            Strictness::Lazy
        } else {
            Strictness::Unmarked
        }
    }
}
