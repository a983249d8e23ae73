//! Measures and their equations.

use super::Parser;
use super::cursor::tuple_name;
use crate::annotation::{AnnotationKind, Equation, Measure, MeasureRole};
use crate::error::Result;
use crate::{Error, Name, Symbol};

impl Parser<'_> {
    pub(super) fn measure(&mut self, role: MeasureRole) -> Result<AnnotationKind> {
        let name = self.subject()?;
        if role == MeasureRole::Plain && !self.sees("::") && !self.sees("∷") {
            return Ok(AnnotationKind::LiftMeasure(name));
        }
        self.expect_double_colon()?;
        self.measure = Some(name.base);
        let ty = self.ty()?;
        self.eat_word("where");
        let mut equations = Vec::new();
        loop {
            let separated = self.optional(|parser| (parser.eat(";") && parser.starts_equation()).then_some(()));
            if separated.is_none()
                && !self.starts_equation()
                && (self.word() != name.base.as_str() || self.starts_signature())
            {
                return Ok(AnnotationKind::Measure(Measure { name, role, ty, equations }));
            }
            equations.push(self.equation(name)?);
        }
    }

    /// `constant c : func(0, [int; bool])`
    pub(super) fn constant(&mut self) -> Result<AnnotationKind> {
        let name = self.subject()?;
        if !self.eat_double_colon() {
            self.expect(":")?;
        }
        Ok(AnnotationKind::Measure(Measure { name, role: MeasureRole::Plain, ty: self.ty()?, equations: Vec::new() }))
    }

    pub(super) fn starts_equation(&mut self) -> bool {
        self.keyword().is_none_or(|keyword| self.measure.is_some_and(|measure| measure == keyword))
            && self.looks_like(|parser| {
                parser.eat_name().is_some()
                    && parser.eat_pattern().is_some()
                    && parser.sees("=")
                    && !parser.sees("==")
                    && !parser.sees("=>")
            })
    }

    fn equation(&mut self, measure: Name) -> Result<Equation> {
        let start = self.at;
        if self.subject()?.base != measure.base {
            return Err(Error::parse(self.since(start), format!("expected an equation of the measure `{measure}`")));
        }
        let (constructor, fields) =
            self.optional(Self::eat_pattern).ok_or_else(|| self.expected("one constructor applied to variables"))?;
        self.expect("=")?;
        let (binder, body) = if self.sees("{") {
            self.between("{", "}", |parser| {
                let binder = parser.optional(|parser| {
                    let binder = parser.eat_symbol()?;
                    (!parser.sees("||") && parser.eat("|")).then_some(binder)
                });
                Ok((binder, parser.expression()?))
            })?
        } else {
            (None, self.expression()?)
        };
        Ok(Equation { constructor, fields, binder, body, span: self.since(start) })
    }

    /// `C`, `(C x y)`, `(x : xs)` or `(x, y)`
    fn eat_pattern(&mut self) -> Option<(Name, Vec<Symbol>)> {
        let is_constructor = |name: &Name| name.is_constructor();
        if let Some(constructor) = self.eat_name() {
            return Some((Some(constructor).filter(is_constructor)?, self.symbols()));
        }
        self.eat("(").then_some(())?;
        let first = self.eat_name()?;
        let pattern = if first.is_constructor() {
            (first, self.symbols())
        } else if self.sees(",") {
            let mut fields = vec![first.base];
            while self.eat(",") {
                fields.push(self.eat_symbol()?);
            }
            (tuple_name(fields.len()), fields)
        } else {
            let constructor =
                if self.eat("`") { self.eat_name().filter(|_| self.eat("`")) } else { self.eat_operator_name() };
            (constructor.filter(is_constructor)?, vec![first.base, self.eat_symbol()?])
        };
        self.eat(")").then_some(pattern)
    }
}
