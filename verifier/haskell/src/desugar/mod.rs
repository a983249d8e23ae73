//! Turns typed terms into core.

mod binding;
mod coverage;
mod matching;

use crate::core::{Arm, Code, Definition, Expr, ExprKind, Literal, Local, LocalId, Missing, Owner};
use crate::infer::{Inference, Ty};
use crate::input::{LoadError, Outcome};
use crate::program::{Entity, GlobalId, Program, Role};
use crate::rename::tree::{Item, LocalName, Term, TermKind, Variable};
use crate::types::{ClassConstraint, Scheme, Type};
use ebb_syntax::Span;
use num_bigint::Sign;
use rustc_hash::FxHashSet;

struct Desugarer<'a, 'b> {
    program: &'a Program,
    inference: &'b mut Inference<'a>,
    /// The locals that desugaring makes, which are numbered after the renamer's.
    made: Vec<Made>,
    equals: Option<GlobalId>,
    otherwise: Option<GlobalId>,
}

struct Made {
    ty: Type,
    span: Span,
    uses: usize,
}

pub(crate) fn code<'a>(
    program: &'a Program,
    inference: &mut Inference<'a>,
    items: &[Item],
    names: &[LocalName],
) -> Outcome<Code> {
    let [equals, otherwise] = ["==", "otherwise"].map(|name| program.library_global("Prelude", name));
    let mut desugarer = Desugarer { program, inference, made: Vec::new(), equals, otherwise };
    let definitions = items.iter().map(|item| desugarer.definition(item)).collect::<Outcome<_>>()?;
    let Desugarer { inference: Inference { store, locals, givens, .. }, made, .. } = desugarer;
    let named =
        names.iter().zip(&*locals).map(|(it, &ty)| Local { name: it.name, ty: store.finish(ty), span: it.span });
    let locals = named.chain(made.into_iter().map(|Made { ty, span, .. }| Local { name: None, ty, span })).collect();
    // A binding that was given one type has left constraints that instances solve.
    let mut seen = FxHashSet::default();
    let givens = givens.iter().map(|given| store.finish_predicate(given)).filter(|given| {
        let mut variables = Vec::new();
        given.arguments.iter().for_each(|ty| ty.free_variables(&mut variables));
        !variables.is_empty() && seen.insert(given.clone())
    });
    Ok(Code { definitions, locals, givens: givens.collect() })
}

impl Desugarer<'_, '_> {
    fn definition(&mut self, item: &Item) -> Outcome<Definition> {
        let body = self.term(&item.value);
        let scheme = match (&item.signature, item.owner) {
            (None, Owner::Value(id)) => Scheme::of(&self.finish(self.inference.globals[&id])),
            (signature, _) => signature.clone().unwrap_or_else(|| Scheme::of(&body.ty)),
        };
        if self.inference.store.overflowed {
            return Err(LoadError::type_too_large(item.span));
        }
        Ok(Definition { owner: item.owner, scheme, body, span: item.span })
    }

    fn term(&mut self, term: &Term) -> Expr {
        let (ty, span) = (self.finish(term.ty), term.span);
        let kind = crate::with_stack(|| match &term.kind {
            TermKind::Variable(Variable::Global(id), _) if Some(*id) == self.otherwise => {
                ExprKind::Constructor(self.program.known().true_)
            }
            TermKind::Variable(Variable::Local(local), evidence) => {
                let Inference { store, locals, .. } = self.inference;
                ExprKind::Local(*local, store.finish_evidence(locals[local.0 as usize], evidence.as_deref()))
            }
            TermKind::Variable(Variable::Global(id), evidence) => {
                let Inference { store, globals, .. } = self.inference;
                let constraints = match evidence {
                    Some(evidence) => evidence.iter().map(|it| store.finish_predicate(it)).collect(),
                    None => globals.get(id).map(|&own| store.finish_evidence(own, None)).unwrap_or_default(),
                };
                ExprKind::Global(*id, constraints)
            }
            TermKind::Constructor(id) => ExprKind::Constructor(*id),
            TermKind::Literal(literal, _) => self.literal(literal.clone(), &ty, span),
            TermKind::Apply(function, arguments) => {
                let function = self.term(function);
                application(function, arguments.iter().map(|argument| self.term(argument)).collect())
            }
            TermKind::TypeApply(inner, _) | TermKind::Typed(inner, _) => self.term(inner).kind,
            TermKind::Function(matches) => self.function(matches, &ty, span).kind,
            TermKind::Case(scrutinee, matches) => self.case(scrutinee, matches, &ty, span).kind,
            TermKind::If(parts) => {
                let [test, yes, no] = parts.each_ref().map(|part| self.term(part));
                self.branch(test, yes, no).kind
            }
            TermKind::Let(groups, body) => {
                let body = self.term(body);
                self.groups(groups, body).kind
            }
            TermKind::Missing(missing) => ExprKind::Missing(missing.clone()),
        });
        // Only a missing field can have a polymorphic type.
        let ty = if let Type::Forall(scheme) = &ty { scheme.body.clone() } else { ty };
        Expr { kind, ty, span }
    }

    /// At a type of the user's, a minus sign calls the user's `negate`.
    fn literal(&self, mut literal: Literal, ty: &Type, span: Span) -> ExprKind {
        let is_users = |tycon| self.program.sources.contains_key(&self.program.origin(Entity::Type(tycon)).module);
        if let Literal::Integer(value) | Literal::Fraction(value, _) = &mut literal
            && value.sign() == Sign::Minus
            && ty.head_tycon().is_some_and(is_users)
        {
            *value = -&*value;
            let operand = Expr { kind: ExprKind::Literal(literal), ty: ty.clone(), span };
            return self.call_method(self.program.library_global("Prelude", "negate"), vec![operand], ty, span);
        }
        ExprKind::Literal(literal)
    }

    /// Calls a method whose class is at the type of the first operand.
    fn call_method(&self, method: Option<GlobalId>, operands: Vec<Expr>, result: &Type, span: Span) -> ExprKind {
        let Some((id, Role::Method(class))) = method.map(|id| (id, self.program.global(id).role)) else {
            return ExprKind::Missing(Missing::Pattern(None));
        };
        let kind = ExprKind::Global(id, vec![ClassConstraint { class, arguments: vec![operands[0].ty.clone()] }]);
        let ty = operands.iter().rfold(result.clone(), |ty, operand| Type::function(operand.ty.clone(), ty));
        application(Expr { kind, ty, span }, operands)
    }

    /// A match on `False` and `True`. A test that is constant, or forces something first, is taken apart.
    fn branch(&self, test: Expr, yes: Expr, no: Expr) -> Expr {
        let known = self.program.known();
        let (ty, span) = (yes.ty.clone(), test.span.to(yes.span));
        let kind = match test.kind {
            ExprKind::Constructor(id) => return if id == known.true_ { yes } else { no },
            ExprKind::Case { scrutinee, arms, default: Some(rest) } if arms.is_empty() => {
                let rest = crate::with_stack(|| self.branch(*rest, yes, no));
                ExprKind::Case { scrutinee, arms, default: Some(Box::new(rest)) }
            }
            kind => {
                let arm = |constructor, body| Arm { constructor, fields: Vec::new(), body };
                let arms = vec![arm(known.true_, yes), arm(known.false_, no)];
                ExprKind::Case { scrutinee: Box::new(Expr { kind, ..test }), arms, default: None }
            }
        };
        Expr { kind, ty, span }
    }

    fn finish(&mut self, ty: Ty) -> Type {
        self.inference.store.finish(ty)
    }

    fn fresh(&mut self, ty: Type, span: Span) -> LocalId {
        self.made.push(Made { ty, span, uses: 0 });
        LocalId((self.inference.locals.len() + self.made.len() - 1) as u32)
    }

    fn made(&mut self, local: LocalId) -> Option<&mut Made> {
        self.made.get_mut((local.0 as usize).checked_sub(self.inference.locals.len())?)
    }

    fn type_of(&mut self, local: LocalId) -> Type {
        match self.made(local) {
            Some(made) => made.ty.clone(),
            None => self.finish(self.inference.locals[local.0 as usize]),
        }
    }

    /// A polymorphic local is used at its own variables.
    fn local(&mut self, local: LocalId, span: Span) -> Expr {
        self.made(local).into_iter().for_each(|made| made.uses += 1);
        let Scheme { context, body, .. } = Scheme::of(&self.type_of(local));
        Expr { kind: ExprKind::Local(local, context), ty: body, span }
    }
}

fn application(function: Expr, mut arguments: Vec<Expr>) -> ExprKind {
    match function.kind {
        ExprKind::Apply(function, mut earlier) => {
            earlier.append(&mut arguments);
            ExprKind::Apply(function, earlier)
        }
        _ => ExprKind::Apply(Box::new(function), arguments),
    }
}

/// `scrutinee `seq` body`
fn force(scrutinee: Expr, body: Expr) -> Expr {
    let (ty, span) = (body.ty.clone(), body.span);
    Expr {
        kind: ExprKind::Case { scrutinee: Box::new(scrutinee), arms: Vec::new(), default: Some(Box::new(body)) },
        ty,
        span,
    }
}
