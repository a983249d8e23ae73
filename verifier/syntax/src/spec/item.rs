//! The items of an annotation or a file, and where one ends and the next starts.

use super::Parser;
use super::logic::Template;
use crate::annotation::{Annotation, AnnotationKind, Expr, MeasureRole, Signature, Type, TypeKind};
use crate::error::Result;
use crate::fixity::{Associativity, Fixity};
use crate::lexer::characters::{length_while, line_length};
use crate::lexer::literal::LiteralReader;
use crate::{Error, ErrorKind, Name, Symbol, limits};

type Rule = fn(&mut Parser) -> Result<AnnotationKind>;

const RULES: &[(&str, Rule)] = &[
    ("assume", |parser| parser.assumption()),
    ("assert", |parser| parser.signature().map(AnnotationKind::Signature)),
    ("local", |parser| parser.signature().map(AnnotationKind::Signature)),
    ("type", |parser| parser.type_alias()),
    ("predicate", |parser| parser.expression_alias()),
    ("expression", |parser| parser.expression_alias()),
    ("measure", |parser| parser.measure(MeasureRole::Plain)),
    ("constant", |parser| parser.constant()),
    ("inline", |parser| parser.subject().map(AnnotationKind::Inline)),
    ("reflect", |parser| parser.subject().map(AnnotationKind::Reflect)),
    ("data", |parser| parser.data()),
    ("newtype", |parser| parser.data()),
    ("class", |parser| parser.class()),
    ("instance", |parser| parser.instance()),
    ("invariant", |parser| parser.ty().map(AnnotationKind::Invariant)),
    ("using", |parser| parser.using()),
    ("Decrease", |parser| parser.decrease()),
    ("decrease", |parser| parser.decrease()),
    ("lazy", |parser| parser.subject().map(AnnotationKind::Lazy)),
    ("Lazy", |parser| parser.subject().map(AnnotationKind::Lazy)),
    ("Strict", |parser| parser.subject().map(AnnotationKind::Lazy)),
    ("lazyvar", |parser| parser.subject().map(AnnotationKind::LazyVar)),
    ("LAZYVAR", |parser| parser.subject().map(AnnotationKind::LazyVar)),
    ("fail", |parser| parser.subject().map(AnnotationKind::Fail)),
    ("ignore", |parser| parser.subject().map(AnnotationKind::Ignore)),
    ("autosize", |parser| parser.subject().map(AnnotationKind::AutoSize)),
    ("embed", |parser| parser.embed()),
    ("include", |parser| parser.include()),
    ("import", |parser| parser.module_name().map(AnnotationKind::Import)),
    ("LIQUID", |parser| parser.options()),
    ("behaviour", |parser| parser.behaviour()),
];

const UNSUPPORTED: &[&str] = &[
    "opaque-reflect",
    "private-reflect",
    "axiomatize",
    "ple",
    "automatic-instances",
    "bound",
    "rewrite",
    "rewriteWith",
    "relational",
    "define",
    "stratified",
];

const FIXITIES: &[(&str, Associativity)] =
    &[("infixl", Associativity::Left), ("infixr", Associativity::Right), ("infix", Associativity::None)];

impl Parser<'_> {
    pub(super) fn item(&mut self, annotations: &mut Vec<Annotation>) -> Result<()> {
        self.check_budget()?;
        let start = self.at;
        let kinds = match self.item_kinds() {
            Err(error) if error.kind == ErrorKind::Unsupported => {
                self.skip_item();
                vec![AnnotationKind::Unsupported(Symbol::new(&error.message))]
            }
            result => result?,
        };
        (self.measure, self.template) = (None, Template::default());
        let span = self.since(start);
        annotations.extend(kinds.into_iter().map(|kind| Annotation { kind, span }));
        if self.eat(";") || self.rest().is_empty() || self.starts_line() {
            Ok(())
        } else {
            Err(self.expected("the end of the annotation"))
        }
    }

    /// Whether the next token starts an item, a method or an equation, and so is no further argument or operator.
    pub(super) fn at_boundary(&mut self) -> bool {
        if self.enclosed {
            return false;
        }
        if self.budget == 0 {
            // The annotation will be refused, so look no further.
            return true;
        }
        let starts_line = self.starts_line();
        (self.measure.is_some_and(|measure| starts_line || measure == self.word()) && self.starts_equation())
            || (starts_line && (self.keyword().is_some() || self.starts_signature()))
    }

    pub(super) fn starts_signature(&mut self) -> bool {
        self.looks_like(|parser| {
            while parser.eat_subject().is_some() {
                if !parser.eat(",") {
                    return parser.eat_double_colon();
                }
            }
            false
        })
    }

    pub(super) fn keyword(&self) -> Option<&'static str> {
        let word = &self.rest()[..length_while(self.rest(), |next| next.is_alphanumeric() || "-_'#.".contains(next))];
        let supported = RULES.iter().map(|(keyword, _)| keyword).chain(FIXITIES.iter().map(|(keyword, _)| keyword));
        supported.chain(UNSUPPORTED).chain(&["qualif"]).copied().find(|keyword| *keyword == word)
    }

    fn item_kinds(&mut self) -> Result<Vec<AnnotationKind>> {
        let keyword = if self.starts_signature() { None } else { self.keyword() };
        let Some(keyword) = keyword else { return Ok(vec![AnnotationKind::Signature(self.signature()?)]) };
        self.eat(keyword);
        if let Some((_, rule)) = RULES.iter().find(|(known, _)| *known == keyword) {
            Ok(vec![rule(self)?])
        } else if let Some((_, associativity)) = FIXITIES.iter().find(|(known, _)| *known == keyword) {
            self.fixity(*associativity).map(|()| Vec::new())
        } else if keyword == "qualif" {
            self.qualifiers()
        } else {
            Err(self.unsupported(keyword))
        }
    }

    fn skip_item(&mut self) {
        while !self.rest().is_empty() && !self.at_margin() {
            self.advance(line_length(self.rest()));
        }
    }

    fn signature(&mut self) -> Result<Signature> {
        let start = self.at;
        let names = self.separated(",", Self::subject)?;
        if !self.eat_double_colon() {
            return Err(self.expected(&format!("`::` after `{}`, which is no keyword of annotations", names[0])));
        }
        let ty = self.ty()?;
        let metric = self.metric()?;
        Ok(Signature { names, assumed: false, ty, metric, span: self.since(start) })
    }

    fn metric(&mut self) -> Result<Option<Vec<Expr>>> {
        if self.at_boundary() || !self.eat("/") {
            return Ok(None);
        }
        self.between("[", "]", |parser| parser.separated(",", Self::expression)).map(Some)
    }

    fn assumption(&mut self) -> Result<AnnotationKind> {
        if matches!(self.word(), "reflect" | "relational") && !self.starts_signature() {
            return Err(self.unsupported(self.word()));
        }
        Ok(AnnotationKind::Signature(Signature { assumed: true, ..self.signature()? }))
    }

    fn type_alias(&mut self) -> Result<AnnotationKind> {
        let (name, parameters) = self.alias_head()?;
        Ok(AnnotationKind::TypeAlias { name, parameters, body: self.ty()? })
    }

    fn expression_alias(&mut self) -> Result<AnnotationKind> {
        let (name, parameters) = self.alias_head()?;
        Ok(AnnotationKind::ExprAlias { name, parameters, body: self.expression()? })
    }

    fn alias_head(&mut self) -> Result<(Symbol, Vec<Symbol>)> {
        let head = (self.subject()?.base, self.symbols());
        self.expect("=").map(|()| head)
    }

    fn class(&mut self) -> Result<AnnotationKind> {
        if self.eat_word("measure") {
            return self.measure(MeasureRole::Class);
        }
        let (name, arguments) = self.class_head()?;
        let parameters = arguments.into_iter().map(|argument| match argument.kind {
            TypeKind::Var(variable, arguments) if arguments.is_empty() => Ok(variable),
            _ => Err(Error::parse(argument.span, "expected a type variable")),
        });
        Ok(AnnotationKind::Class { name, parameters: parameters.collect::<Result<_>>()?, methods: self.methods()? })
    }

    fn instance(&mut self) -> Result<AnnotationKind> {
        if self.eat_word("measure") {
            return self.measure(MeasureRole::Instance);
        }
        let (class, arguments) = self.class_head()?;
        Ok(AnnotationKind::Instance { class, arguments, methods: self.methods()? })
    }

    /// The context is dropped: the Haskell declaration has it too.
    fn class_head(&mut self) -> Result<(Name, Vec<Type>)> {
        if self.word() == "laws" {
            return Err(self.unsupported("laws"));
        }
        let mut head = self.ty()?;
        loop {
            head = match head.kind {
                TypeKind::Context(_, body) | TypeKind::Forall { body, .. } => *body,
                TypeKind::Con { name, arguments, .. } => return Ok((name, arguments)),
                _ => return Err(Error::parse(head.span, "expected a class and its arguments")),
            };
        }
    }

    fn methods(&mut self) -> Result<Vec<Signature>> {
        self.members(|parser| {
            let assumed = parser.eat_assume();
            Ok(Signature { assumed, ..parser.signature()? })
        })
    }

    fn eat_assume(&mut self) -> bool {
        !self.starts_signature() && self.eat_word("assume")
    }

    /// The `name :: …` entries after a `where`, if one comes.
    pub(super) fn members<T>(&mut self, mut member: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut members = Vec::new();
        if !self.eat_word("where") {
            return Ok(members);
        }
        let braced = self.eat("{");
        let starts_member = |parser: &mut Self| {
            parser.eat_assume();
            parser.starts_signature()
        };
        while (braced || !self.at_margin()) && self.looks_like(starts_member) {
            members.push(member(self)?);
            let _ = self.eat(";") || self.eat("|");
        }
        if braced {
            self.expect("}")?;
        }
        Ok(members)
    }

    fn using(&mut self) -> Result<AnnotationKind> {
        let target = self.ty()?;
        self.expect_word("as")?;
        Ok(AnnotationKind::Using { target, refined: self.ty()? })
    }

    fn decrease(&mut self) -> Result<AnnotationKind> {
        let name = self.subject()?;
        if let Some(metric) = self.metric()? {
            return Ok(AnnotationKind::Metric { name, metric });
        }
        match self.positions()? {
            positions if positions.is_empty() => Err(self.expected("a parameter's position or `/ [..]`")),
            positions => Ok(AnnotationKind::Decrease { name, positions }),
        }
    }

    fn positions(&mut self) -> Result<Vec<usize>> {
        let mut positions = Vec::new();
        while let digits @ 1.. = length_while(self.rest(), |next| next.is_ascii_digit()) {
            let position = self.rest()[..digits].parse().ok().filter(|position| *position > 0);
            positions.push(position.ok_or_else(|| self.expected("a position, counted from 1"))?);
            self.advance(digits);
        }
        Ok(positions)
    }

    fn embed(&mut self) -> Result<AnnotationKind> {
        let name = self.subject()?;
        self.eat("*");
        self.expect_word("as")?;
        let sort = self.ty()?;
        match sort.kind {
            TypeKind::Var(sort, _) | TypeKind::Con { name: Name { base: sort, .. }, .. } => {
                Ok(AnnotationKind::Embed { name, sort })
            }
            _ => Err(Error::parse(sort.span, "expected the name of a sort")),
        }
    }

    fn include(&mut self) -> Result<AnnotationKind> {
        let inside = self.rest().strip_prefix('<').unwrap_or_default();
        let (file, after) = inside.split_at(length_while(inside, |next| next != '>' && next != '\n'));
        if !after.starts_with('>') {
            return Err(self.expected("`<file>`"));
        }
        self.advance(file.len() + 2);
        Ok(AnnotationKind::Include(file.trim().to_owned()))
    }

    fn options(&mut self) -> Result<AnnotationKind> {
        if !self.sees("\"") {
            return Err(self.expected("options in double quotes"));
        }
        self.literal(LiteralReader::string).map(AnnotationKind::Options)
    }

    fn behaviour(&mut self) -> Result<AnnotationKind> {
        let names = self.separated(",", Self::subject)?;
        self.expect(":")?;
        let (word, positions) = (self.symbol()?, self.positions()?);
        let mut callees = Vec::new();
        while !self.at_margin()
            && !self.at_boundary()
            && let Some(callee) = self.eat_name()
        {
            callees.push(callee);
            self.eat(",");
        }
        Ok(AnnotationKind::Behaviour { names, word, positions, callees })
    }

    /// It changes only how later annotations are read.
    fn fixity(&mut self, associativity: Associativity) -> Result<()> {
        let precedence = match self.rest().bytes().next() {
            Some(digit @ b'0'..=b'9') if !self.advance(1).is_empty() => digit - b'0',
            _ => Fixity::DEFAULT.precedence,
        };
        let operator = if self.sees("`") { self.between("`", "`", Self::subject)? } else { self.subject()? };
        self.module.fixities.insert(operator.base, Fixity { associativity, precedence });
        Ok(())
    }

    /// One qualifier for each choice among the body's `[ < ; > ]` alternatives.
    fn qualifiers(&mut self) -> Result<Vec<AnnotationKind>> {
        let first = self.at;
        let name = self.symbol()?;
        let parameters = self.between("(", ")", |parser| {
            parser.separated(",", |parser| {
                let wildcard = parser.eat("~");
                let parameter = parser.symbol()?;
                parser.template.wildcards.extend(wildcard.then_some(parameter));
                if !parser.eat_double_colon() {
                    parser.expect(":")?;
                }
                Ok((parameter, parser.ty()?))
            })
        })?;
        let start = self.checkpoint();
        let mut qualifiers = Vec::new();
        loop {
            (self.template.choice, self.template.choices) = (qualifiers.len(), 1);
            let body = if self.eat(":") { self.expression()? } else { self.between("{", "}", Self::expression)? };
            qualifiers.push(AnnotationKind::Qualifier { name, parameters: parameters.clone(), body });
            if self.template.choices > limits::ALTERNATIVES {
                let message = format!("`{name}` stands for more than {} qualifiers", limits::ALTERNATIVES);
                return Err(Error::limit(self.since(first), message));
            }
            if qualifiers.len() >= self.template.choices {
                return Ok(qualifiers);
            }
            self.module.sharing.add(2, self.previous_end - first, self.since(first))?;
            self.rewind(start);
        }
    }
}
